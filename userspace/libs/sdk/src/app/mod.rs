//! The four kinds of component, and their contexts. Android: `android.app`.

mod activity;
mod base_context;
mod broadcast;
mod components;
mod context;
pub mod memory;
mod pending_intent;
mod preferences;
mod process;
mod provider;
mod service;
mod toast;
mod window;

pub use activity::{Activity, KEYCODE_BACK, RESULT_CANCELED, RESULT_OK};
pub use base_context::BaseContext;
pub use broadcast::{Received, Registration};
pub use components::{Application, Components};
pub use context::Context;
pub use pending_intent::PendingIntent;
pub use provider::{ContentProvider, ContentResolver};
pub use service::{
    BIND_ABOVE_CLIENT, BIND_ADJUST_WITH_ACTIVITY, BIND_ALLOW_OOM_MANAGEMENT, BIND_AUTO_CREATE,
    BIND_EXTERNAL_SERVICE, BIND_IMPORTANT, BIND_NOT_FOREGROUND, BIND_WAIVE_PRIORITY,
};
pub use service::{Connection, Restart, Service, ServiceEvent, StopForeground};
pub use window::{Window, WindowBuilder};
