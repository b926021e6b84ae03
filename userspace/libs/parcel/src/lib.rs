//! What a binder call is made of, with no word on how it travels.
//! Android: `Parcel`, `IBinder`, `IInterface` and `Status` in libbinder.
//!
//! A call is a code and a [`Parcel`], sent to a [`Binder`]. The code that the
//! AIDL compiler generates needs only this crate, so it runs unchanged over
//! the driver, over an app's table of the runtime, and in a host test.
//!
//! ```
//! use parcel::{Parcel, parcelable};
//!
//! parcelable! {
//!     #[derive(Debug, PartialEq)]
//!     pub struct Score {
//!         pub player: String,
//!         pub points: i32,
//!     }
//! }
//!
//! let score = Score { player: "Ada".into(), points: 7 };
//! let mut parcel = Parcel::new();
//! parcel.write(&score);
//! assert_eq!(parcel.reader().read(), Ok(score));
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod binder;
mod error;
mod file;
mod interface;
mod parcel;
mod parcelable;
mod reader;
mod shell;
mod tagged;
mod values;

pub use binder::*;
pub use error::{Error, Result};
pub use file::{FileDescriptor, ParcelFileDescriptor};
pub use interface::{Aidl, Interface, Strong};
pub use parcel::{OBJECT_SIZE, Object, Parcel};
pub use parcelable::Parcelable;
pub use reader::{MAX_DEPTH, Reader};
pub use shell::{RESULT_RECEIVER, Shell};
pub use tagged::{Value, ValueMap};
pub use values::{Deserialize, Serialize};

/// The interfaces that binder itself needs, as in `libs/binder/aidl` on Android. They lie here,
/// below both `binder` and `interfaces`, and apps know them from the latter.
#[doc(hidden)]
pub mod service_manager {
    include!(concat!(env!("OUT_DIR"), "/aidl.rs"));
}

/// The names that generated code uses, whether or not its crate has `std`.
#[doc(hidden)]
pub mod generated {
    pub use crate::interface::method_name;
    pub use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
}
