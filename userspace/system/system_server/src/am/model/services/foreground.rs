//! Services that the user knows about. Android: `setServiceForegroundInnerLocked` and
//! `serviceForegroundTimeout`.
//!
//! It is a bargain. The service shows a notification that nobody can take away, and in return its
//! process counts as perceptible and its uid never goes idle.

use alloc::format;
use content::permission::FOREGROUND_SERVICE;
use interfaces::Notification;
use parcel::{Binder, Error, Result};
use sys::process::Pid;

use super::{ServiceId, ServiceRecord};
use crate::am::model::processes::is_held_to;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, NotificationChange, TAG, am, limits};

/// Android 9, from which on it takes a permission.
const FOREGROUND_PERMISSION_SDK: i32 = 28;

const BROKEN_PROMISE: &str =
    "Context.startForegroundService() did not then call Service.startForeground()";

impl ActivityManager {
    /// `Service.startForeground`.
    #[inline(never)]
    pub fn start_foreground(
        &mut self,
        caller: Caller,
        token: &Binder,
        notification_id: i32,
        notification: &Notification,
    ) -> Result<()> {
        let Some(id) = self.service_of(caller, token) else {
            return Ok(());
        };
        let app = &self.services[&id].info.application;
        if is_held_to(app, FOREGROUND_PERMISSION_SDK)
            && !self.holds(app.uid, Some(FOREGROUND_SERVICE))
        {
            let why = format_args!("requires {FOREGROUND_SERVICE}");
            return Err(caller.denial("startForeground", why));
        }
        limits::shared::check_notification(notification)?;
        // A tap must never have system_server call an object of the app's.
        if let Some(sender) = &notification.content_intent
            && self.creator_of(sender.as_binder()).is_none()
        {
            let why = "The content intent has been cancelled, or is no pending intent";
            return Err(Error::IllegalArgument(why.into()));
        }
        if self.services[&id].foreground_id != notification_id {
            self.cancel_foreground_notification(id);
        }
        self.timeouts.cancel(Timeout::StartForeground(id));
        let service = self.service_mut(id);
        service.foreground_required = false;
        service.is_foreground = true;
        service.foreground_id = notification_id;
        service.notification = Some(notification.clone());
        self.change_notification(id, NotificationChange::Post(notification.clone()));
        Ok(())
    }

    /// `Service.stopForeground`, with STOP_FOREGROUND_* flags. The service itself runs on.
    pub fn stop_foreground(&mut self, caller: Caller, token: &Binder, flags: i32) {
        let Some(id) = self.service_of(caller, token) else {
            return;
        };
        self.service_mut(id).is_foreground = false;
        self.update_lru_process(caller.pid, false, None);
        if flags & am::STOP_FOREGROUND_REMOVE != 0 {
            return self.cancel_foreground_notification(id);
        }
        self.change_notification(id, NotificationChange::Release);
        if flags & am::STOP_FOREGROUND_DETACH != 0 {
            self.service_mut(id).foreground_id = 0;
        }
    }

    /// The instance has died. A service in the foreground stays there, but shows nothing for now.
    pub(super) fn suspend_foreground(&mut self, id: ServiceId) {
        self.timeouts.cancel(Timeout::StartForeground(id));
        if self.services[&id].is_foreground {
            self.hide_notification(id);
        } else {
            self.cancel_foreground_notification(id);
        }
    }

    /// There is a new instance. If the last one died in the foreground, its notification is back.
    pub(super) fn resume_foreground(&self, id: ServiceId) {
        if let Some(notification) = &self.services[&id].notification {
            self.change_notification(id, NotificationChange::Post(notification.clone()));
        }
    }

    /// The instance is going. If it lives and still owes its startForeground, that is a crash.
    pub(super) fn end_foreground(&mut self, id: ServiceId) {
        self.timeouts.cancel(Timeout::StartForeground(id));
        self.cancel_foreground_notification(id);
        let service = self.service_mut(id);
        service.is_foreground = false;
        if let Some(pid) = service.pid().filter(|_| service.foreground_required) {
            let service = self.describe_service(id);
            let warning = "Bringing down service while still waiting for start foreground";
            log::warn!(target: TAG, "{warning}: {service}");
            let message = format!("{BROKEN_PROMISE}: {service}");
            self.schedule(pid, |app| app.schedule_crash(&message));
        }
    }

    /// A service that was started for the foreground has its first intent: its time runs from now.
    pub(super) fn schedule_service_foreground_transition_timeout(&mut self, id: ServiceId) {
        let service = self.service_mut(id);
        service.foreground_required &= !service.is_foreground;
        if service.foreground_required && !self.timeouts.is_set(Timeout::StartForeground(id)) {
            self.set_timeout(Timeout::StartForeground(id));
        }
    }

    pub(crate) fn service_foreground_timeout(&mut self, id: ServiceId) {
        let service = self.services.get(&id).filter(|it| it.foreground_required);
        let Some(pid) = service.and_then(ServiceRecord::pid) else {
            return;
        };
        let reason = format!("{BROKEN_PROMISE}: {}", self.describe_service(id));
        self.stop_started_service(id);
        // The broken promise must not make the process one that the user would be asked about.
        let mut own = self.services.values().filter(|it| it.pid() == Some(pid));
        if let Some(process) = self.processes.get_mut(pid) {
            process.foreground_services = own.any(ServiceRecord::counts_as_foreground);
        }
        self.app_not_responding(pid, &reason);
    }

    /// The notification manager has refused a foreground service's notification.
    pub fn bad_notification(&mut self, pid: Pid, why: &str) {
        let message = format!("Bad notification for startForeground: {why}");
        self.schedule(pid, |app| app.schedule_crash(&message));
    }

    fn cancel_foreground_notification(&mut self, id: ServiceId) {
        self.hide_notification(id);
        let service = self.service_mut(id);
        (service.foreground_id, service.notification) = (0, None);
    }

    /// Two services of a package may share a notification, which then goes with the last of them.
    fn hide_notification(&self, id: ServiceId) {
        let service = &self.services[&id];
        let shares_it = |(&other_id, other): (&ServiceId, &ServiceRecord)| {
            other.foreground_id == service.foreground_id
                && other_id != id
                && other.instance.is_some()
                && other.info.name.package == service.info.name.package
                && other.info.application.uid == service.info.application.uid
        };
        if service.foreground_id != 0 && !self.services.iter().any(shares_it) {
            self.change_notification(id, NotificationChange::Cancel);
        }
    }

    fn change_notification(&self, id: ServiceId, change: NotificationChange) {
        let service = &self.services[&id];
        let (pid, app) = (service.pid().unwrap_or(0), &service.info.application);
        if service.foreground_id != 0 {
            (self.system).change_notification(pid, app, service.foreground_id, change);
        }
    }
}
