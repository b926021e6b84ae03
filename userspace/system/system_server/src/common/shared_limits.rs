//! Limits for all apps together. Android has none, and its system_server can run out.
//!
//! Much of what system_server holds for an app counts against the system's own uid in the kernel.
//! Each app has a limit, but there may be any number of apps. So once all together have reached
//! a `total`, only an app that has less than its `assured` few gets more: greedy apps are refused,
//! while Home and the next app to start are not.
//!
//! | the system's uid has | which go to |
//! | --- | --- |
//! | 16,384 binder nodes | [`ACTIVITIES`], [`PENDING_INTENTS`], [`SERVICES`] |
//! | 65,536 handles | [`WINDOWS`], [`RECEIVERS`], [`BINDINGS`], each list of [`LISTENERS`] |
//! | 4,096 open files | two for each of the [`INPUT_CHANNELS`] |
//! | 4,096 mappings in surfaceflinger | up to four for each of the [`SURFACES`] |

use alloc::format;
use interfaces::{Notification, i_notification_manager::MAX_FIELD_LENGTH};
use parcel::{Error, Result};

/// How many of one thing all apps together may have.
pub struct SharedLimit {
    what: &'static str,
    /// From this many on, an app gets only what is assured.
    pub total: usize,
    /// So many an app can always have.
    pub assured: usize,
}

/// Each has a token.
pub const ACTIVITIES: SharedLimit = limit("activities", 4096, 8);
/// Each is an object.
pub const PENDING_INTENTS: SharedLimit = limit("pending intents", 6144, 16);
/// Each that runs has a token.
pub const SERVICES: SharedLimit = limit("running services", 2048, 8);
/// Each has a client.
pub const WINDOWS: SharedLimit = limit("windows", 8192, 16);
/// Counted by process.
pub const RECEIVERS: SharedLimit = limit("registered receivers", 8192, 8);
/// Counted by process.
pub const BINDINGS: SharedLimit = limit("bindings", 8192, 8);
/// Counted by list.
pub const LISTENERS: SharedLimit = limit("listeners of this kind", 1024, 4);
/// A window has one unless it has been hidden.
pub const INPUT_CHANNELS: SharedLimit = limit("windows that take input", 1024, 16);
/// All their layers also go to surfaceflinger in one call.
pub const SURFACES: SharedLimit = limit("windows with a surface", 128, 8);

const fn limit(what: &'static str, total: usize, assured: usize) -> SharedLimit {
    SharedLimit {
        what,
        total,
        assured,
    }
}

impl SharedLimit {
    /// Fails if an app that has `own` of `all` may not have one more.
    pub fn check(&self, own: usize, all: usize) -> Result<()> {
        if all < self.total || own < self.assured {
            return Ok(());
        }
        let Self { what, total, .. } = self;
        Err(Error::IllegalState(format!(
            "Too many {what}: all apps together may have {total}, and this one has {own}"
        )))
    }
}

/// Fails if one of a notification's texts is too long, for `notify` and `startForeground` alike.
pub fn check_notification(notification: &Notification) -> Result<()> {
    let Notification {
        icon, title, text, ..
    } = notification;
    for (name, field) in [("icon", icon), ("title", title), ("text", text)] {
        if field.len() > MAX_FIELD_LENGTH as usize {
            let why = format!("A notification's {name} may have at most {MAX_FIELD_LENGTH} bytes");
            return Err(Error::IllegalArgument(why));
        }
    }
    Ok(())
}
