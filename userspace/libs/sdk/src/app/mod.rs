//! The four kinds of component, and their contexts. Android: `android.app`.

mod activity;
mod base_context;
mod broadcast;
mod components;
mod context;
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
pub use service::{BIND_AUTO_CREATE, Connection, Restart, Service};
pub use window::{Window, WindowBuilder};
