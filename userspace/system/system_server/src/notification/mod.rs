//! The service `notification`. Android: `NotificationManagerService`.
//!
//! It keeps the list, and draws nothing: SystemUI listens, and shows the icons and the shade.
//!
//! Differs from Android: there are no channels, tags, actions, sounds or ranking.

mod list;

use crate::am::activity_manager;
use crate::am::internal::ActivityObserver;
use crate::am::model::NotificationChange;
use crate::common::permission::enforce_calling;
use crate::common::{Listeners, SystemService, stub};
use crate::pm::package_manager;
use alloc::{format, string::String, vec::Vec};
use content::user_handle::{self, SYSTEM_UID};
use content::{permission::STATUS_BAR_SERVICE, pm::PLATFORM_PACKAGE};
use core::fmt::Write;
use interfaces::StatusBarNotification;
use interfaces::notification::{FLAG_AUTO_CANCEL, FLAG_FOREGROUND_SERVICE, FLAG_ONGOING_EVENT};
use interfaces::{INotificationListener, INotificationManager, Notification};
use list::{NotificationList, Owner};
use parcel::{Binder, Error, Interface, Result, Shell, Strong};
use sys::sync::{Arc, Mutex};
use sys::time::Duration;

const TAG: &str = "NotificationService";

/// Where the ids of what `cmd notification post` posts come from.
const SHELL_ID: i32 = 2020;
/// For how long after a tap the app may start services, as if it were in the foreground.
const WHITELIST_DURATION: Duration = Duration::from_secs(30);

/// The notification manager. It calls no other service while it holds its lock.
#[derive(Default)]
pub struct NotificationManagerService {
    list: Mutex<NotificationList>,
    listeners: Listeners<dyn INotificationListener>,
}

impl NotificationManagerService {
    /// Posts or updates a notification of the package `android`, which every user sees.
    /// Android: `NotificationManagerInternal`.
    pub fn post(&self, id: i32, notification: Notification) {
        if let Err(error) = self.enqueue(SYSTEM, id, &notification) {
            log::error!(target: TAG, "Cannot post the system's notification {id}: {error}");
        }
    }

    /// Takes it away, if it is there.
    pub fn cancel(&self, id: i32) {
        self.cancel_if(|posted| SYSTEM.owns(posted) && posted.id == id);
    }

    /// For the activity manager, which alone says what is a foreground service's notification.
    pub fn change_for_service(
        &self,
        package: &str,
        uid: u32,
        id: i32,
        change: NotificationChange,
    ) -> Result<()> {
        let owner = Owner { package, uid };
        match change {
            NotificationChange::Post(mut notification) => {
                notification.flags |= FLAG_FOREGROUND_SERVICE;
                self.enqueue(owner, id, &notification)?;
            }
            NotificationChange::Release => {
                self.list.lock().release(owner, id);
                self.tell_listeners();
            }
            NotificationChange::Cancel => self.cancel_if(|it| owner.owns(it) && it.id == id),
        }
        Ok(())
    }

    fn enqueue(&self, owner: Owner, id: i32, notification: &Notification) -> Result<()> {
        let user_id = user_handle::user_id(owner.uid);
        let app = package_manager().application_info(owner.package, user_id);
        let label = app.map(|app| app.label).unwrap_or_default();
        let now = sys::time::since_epoch().as_millis() as i64;
        self.list
            .lock()
            .post(owner, id, notification, (&label, now))?;
        self.tell_listeners();
        Ok(())
    }

    fn cancel_if(&self, test: impl Fn(&StatusBarNotification) -> bool) {
        if self.list.lock().remove(test) {
            self.tell_listeners();
        }
    }

    fn tell_listeners(&self) {
        self.listeners
            .broadcast(|listener, ()| listener.on_notifications_changed());
    }
}

const SYSTEM: Owner = Owner {
    package: PLATFORM_PACKAGE,
    uid: SYSTEM_UID,
};

/// Fails unless the package is the caller's. Android: `checkCallerIsSameApp`.
fn calling_owner(package: &str) -> Result<Owner<'_>> {
    let uid = binder::calling_uid();
    let packages = package_manager().packages_for_uid(uid);
    if packages.iter().any(|own| own == package) {
        return Ok(Owner { package, uid });
    }
    Err(Error::Security(format!(
        "Calling uid {uid} gave package {package}, which is not its own"
    )))
}

fn is_clearable(posted: &StatusBarNotification) -> bool {
    posted.notification.flags & (FLAG_ONGOING_EVENT | FLAG_FOREGROUND_SERVICE) == 0
}

fn is_of_service(posted: &StatusBarNotification) -> bool {
    posted.notification.flags & FLAG_FOREGROUND_SERVICE != 0
}

impl ActivityObserver for NotificationManagerService {
    fn on_force_stop(&self, package: &str, user_id: i32) {
        self.cancel_if(|posted| posted.package_name == package && list::user_of(posted) == user_id);
    }
}

impl Interface for NotificationManagerService {}

impl SystemService for NotificationManagerService {
    const NAME: &str = "notification";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn INotificationManager>(self)
    }

    fn on_start(&'static self) {
        activity_manager().add_observer(self);
    }

    fn on_switch_user(&self, _user_id: i32) {
        self.tell_listeners();
    }

    fn on_remove_user(&self, user_id: i32) {
        self.cancel_if(|posted| list::user_of(posted) == user_id);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        writeln!(
            out,
            "Current Notification Manager state:\n  Notification List:"
        )?;
        for posted in self.list.lock().newest_first() {
            let (key, package, uid, id) = (posted.key, &posted.package_name, posted.uid, posted.id);
            let Notification { title, text, .. } = &posted.notification;
            let flags = posted.notification.flags;
            let has_intent = posted.notification.content_intent.is_some();
            write!(out, "    NotificationRecord(key={key} pkg={package}")?;
            writeln!(out, " uid={uid} id={id})")?;
            writeln!(out, "      title={title:?} text={text:?}")?;
            writeln!(out, "      flags={flags:#x} contentIntent={has_intent}")?;
        }
        Ok(writeln!(out, "  Listeners: {}", self.listeners.len())?)
    }

    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        let words: Vec<_> = args.iter().map(String::as_str).collect();
        let (title, tag, text) = match words[..] {
            ["post", "-t", title, tag, text] => (title.into(), tag, text.into()),
            ["post", tag, text] => (tag.into(), tag, text.into()),
            _ => {
                writeln!(
                    shell.err,
                    "usage: cmd notification post [-t TITLE] TAG TEXT"
                )?;
                return Ok(1);
            }
        };
        let notification = Notification {
            title,
            text,
            ..Default::default()
        };
        // Notifications have no tags here, so each tag gets an id of its own.
        let mix = |id: i32, byte| id.wrapping_mul(31).wrapping_add(i32::from(byte));
        let id = tag.bytes().fold(SHELL_ID, mix);
        self.enqueue(SYSTEM, id, &notification).map(|()| 0)
    }
}

impl INotificationManager for NotificationManagerService {
    fn enqueue_notification(
        &self,
        package: &str,
        id: i32,
        notification: &Notification,
    ) -> Result<()> {
        // A tap must never have system_server call an object of the app's.
        if let Some(sender) = &notification.content_intent
            && activity_manager().uid_of_intent_sender(sender).is_none()
        {
            let why = "The content intent has been cancelled, or is no pending intent";
            return Err(Error::IllegalArgument(why.into()));
        }
        let mut notification = notification.clone();
        notification.flags &= !FLAG_FOREGROUND_SERVICE;
        self.enqueue(calling_owner(package)?, id, &notification)
    }

    fn cancel_notification(&self, package: &str, id: i32) -> Result<()> {
        let owner = calling_owner(package)?;
        self.cancel_if(|posted| owner.owns(posted) && posted.id == id && !is_of_service(posted));
        Ok(())
    }

    fn cancel_all_notifications(&self, package: &str) -> Result<()> {
        let owner = calling_owner(package)?;
        self.cancel_if(|posted| owner.owns(posted) && !is_of_service(posted));
        Ok(())
    }

    fn get_app_active_notifications(&self, package: &str) -> Result<Vec<StatusBarNotification>> {
        let (owner, list) = (calling_owner(package)?, self.list.lock());
        let own = list.newest_first().filter(|posted| owner.owns(posted));
        Ok(own.cloned().collect())
    }

    fn register_listener(&self, listener: &Strong<dyn INotificationListener>) -> Result<()> {
        enforce_calling(STATUS_BAR_SERVICE, "registerListener()")?;
        self.listeners.register(listener, binder::calling_uid(), ())
    }

    fn get_visible_notifications(&self) -> Result<Vec<StatusBarNotification>> {
        enforce_calling(STATUS_BAR_SERVICE, "getVisibleNotifications()")?;
        let user_id = activity_manager().current_user();
        Ok(self.list.lock().visible_to(user_id))
    }

    #[inline(never)]
    fn on_notification_click(&self, key: i32) -> Result<()> {
        enforce_calling(STATUS_BAR_SERVICE, "onNotificationClick()")?;
        let list = self.list.lock();
        let Some(tapped) = list.newest_first().find(|posted| posted.key == key) else {
            return Ok(());
        };
        let Notification { flags, .. } = tapped.notification;
        let content_intent = tapped.notification.content_intent.clone();
        drop(list);
        let goes = flags & (FLAG_AUTO_CANCEL | FLAG_FOREGROUND_SERVICE) == FLAG_AUTO_CANCEL;
        self.cancel_if(|posted| posted.key == key && goes);
        let Some(sender) = content_intent else {
            return Ok(());
        };
        if let Some(uid) = activity_manager().uid_of_intent_sender(&sender) {
            activity_manager().temp_whitelist_uid(uid, WHITELIST_DURATION);
        }
        sender.send(0, None).map(drop)
    }

    fn on_notification_clear(&self, key: i32) -> Result<()> {
        enforce_calling(STATUS_BAR_SERVICE, "onNotificationClear()")?;
        self.cancel_if(|posted| posted.key == key && is_clearable(posted));
        Ok(())
    }

    fn on_clear_all_notifications(&self) -> Result<()> {
        enforce_calling(STATUS_BAR_SERVICE, "onClearAllNotifications()")?;
        let user_id = activity_manager().current_user();
        self.cancel_if(|posted| list::is_visible(posted, user_id) && is_clearable(posted));
        Ok(())
    }
}
