//! Android: `NotificationManager` and `Notification.Builder`.

use alloc::vec::Vec;
use interfaces::INotificationManager;
use interfaces::notification::{FLAG_AUTO_CANCEL, FLAG_ONGOING_EVENT};

use crate::view::icons::Icon;
use crate::{BaseContext, PendingIntent, Result, Strong};

/// An icon in the status bar, and a card in the shade. Each text may have 512 bytes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Notification(pub(crate) interfaces::Notification);

impl Notification {
    /// One that a tap does nothing to.
    pub fn new(icon: Icon, title: &str, text: &str) -> Self {
        Self(interfaces::Notification {
            icon: icon.0.into(),
            title: title.into(),
            text: text.into(),
            ..Default::default()
        })
    }

    /// A tap sends `intent` and, unless the notification is ongoing, dismisses it.
    pub fn on_tap(mut self, intent: &PendingIntent) -> Self {
        self.0.content_intent = Some(intent.0.clone());
        if self.0.flags != FLAG_ONGOING_EVENT {
            self.0.flags = FLAG_AUTO_CANCEL;
        }
        self
    }

    /// Only the app can take it away.
    pub fn ongoing(mut self) -> Self {
        self.0.flags = FLAG_ONGOING_EVENT;
        self
    }
}

/// Posts this app's notifications, of which it may have 50.
///
/// ```no_run
/// use sdk::{Notification, NotificationManager, PendingIntent, prelude::*};
///
/// fn tea_is_ready(cx: &BaseContext) -> Result<()> {
///     let open = PendingIntent::activity(0, &cx.intent_for(".Main"))?;
///     let notification = Notification::new(icons::BELL, "Tea", "It is ready").on_tap(&open);
///     NotificationManager::new(cx)?.notify(1, &notification)
/// }
/// ```
pub struct NotificationManager {
    service: Strong<dyn INotificationManager>,
    package: &'static str,
}

impl NotificationManager {
    /// Reaches the service `notification`.
    pub fn new(cx: &BaseContext) -> Result<Self> {
        let (service, package) = (cx.system_service("notification")?, cx.package_name());
        Ok(Self { service, package })
    }

    /// Posts a notification, or updates the one with this id.
    pub fn notify(&self, id: i32, notification: &Notification) -> Result<()> {
        self.service
            .enqueue_notification(self.package, id, &notification.0)
    }

    /// Takes one away.
    pub fn cancel(&self, id: i32) -> Result<()> {
        self.service.cancel_notification(self.package, id)
    }

    /// Takes them all away.
    pub fn cancel_all(&self) -> Result<()> {
        self.service.cancel_all_notifications(self.package)
    }

    /// The ids of those that still show, newest first.
    pub fn active_ids(&self) -> Result<Vec<i32>> {
        let active = self.service.get_app_active_notifications(self.package)?;
        Ok(active.iter().map(|posted| posted.id).collect())
    }
}
