//! How other services tell the user something. Android: `NotificationManagerInternal`.

use interfaces::Notification;

/// These notifications are the package `android`'s, and every user sees them.
pub trait NotificationManagerInternal: Send + Sync {
    /// Posts a notification, or updates the one with this id.
    fn post(&self, id: i32, notification: Notification);

    /// Takes it away, if it is there.
    fn cancel(&self, id: i32);
}
