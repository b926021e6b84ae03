//! What apps and the system say to each other about components: `android.content`.
//!
//! An [`Intent`] describes what is wanted, an [`IntentFilter`] what a component offers, and the
//! records in [`pm`] what a manifest declared. All are plain values that fit in a parcel.
//!
//! ```
//! use content::{Intent, IntentFilter};
//!
//! let filter = IntentFilter::new(Intent::ACTION_VIEW).with_scheme("https");
//! let intent = Intent::new(Intent::ACTION_VIEW).with_data("https://example.org/");
//! assert!(filter.matches(&intent).is_ok());
//! assert_eq!(
//!     intent.to_string(),
//!     "Intent { act=android.intent.action.VIEW dat=https://example.org/ }"
//! );
//! ```

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod bundle;
mod component_name;
mod drawable;
mod envelope;
mod geometry;
mod intent;
mod intent_args;
mod intent_filter;
mod intent_names;
mod intent_uri;
mod parcelling;
mod pattern_matcher;
pub mod permission;
pub mod pm;
mod uri;
pub mod user_handle;

pub use bundle::{Bundle, Value};
pub use component_name::ComponentName;
pub use drawable::{Drawable, VectorPath};
pub use geometry::{Insets, Rect};
pub use intent::Intent;
pub use intent_args::{ArgumentError, Arguments};
pub use intent_filter::{Authority, IntentFilter, NoMatch};
pub use pattern_matcher::PatternMatcher;
pub use pm::{
    ActivityInfo, ApplicationInfo, ComponentInfo, LaunchMode, PackageInfo, PermissionGroupInfo,
    PermissionInfo, ProviderInfo, ResolveInfo, ServiceInfo,
};
pub use uri::Uri;
