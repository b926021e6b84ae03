//! The real world behind the model's [`System`]: zygote, lmkd, the kernel and the other services.

use crate::am::model::{
    Choice, ErrorDialog, Notice, NotificationChange, PendingNotifications, System,
    settings::Setting,
};
use crate::am::{ActivityManagerService, TAG};
use crate::common::{local, permission};
use crate::display::DisplayManagerService;
use crate::notification::NotificationManagerService;
use crate::pm::internal::PackageManagerInternal;
use crate::pm::package_manager;
use crate::settings::SettingsProvider;
use crate::wm::internal::{Alert, AlertContent, AppToken};
use crate::wm::window_manager;
use alloc::{boxed::Box, format, vec::Vec};
use content::{ApplicationInfo, Intent, user_handle};
use interfaces::{Configuration, IIntentSender};
use liblog::events::{Field, Tag};
use parcel::{Binder, DeathLink, Interface, Result, Strong};
use sys::net::{Kind, Socket};
use sys::sync::{Arc, Mutex};
use sys::{process::Pid, signal::Signal, time::Duration};
use zygote_protocol::{Arguments, ZygoteProcess};

/// The group that all apps of one user share.
const EVERYBODY_GID: u32 = 9997;
/// The group that sees all of `/proc`, which comes with the permission DUMP.
const READPROC_GID: u32 = 3009;
/// lmkd's command that sets a score.
const LMK_PROCPRIO: i32 = 1;

fn service() -> &'static ActivityManagerService {
    local::get()
}

#[derive(Default)]
pub struct RealSystem {
    zygote: Mutex<ZygoteProcess>,
    lmkd: Mutex<Option<Socket>>,
    notifications: Arc<Mutex<PendingNotifications>>,
}

impl RealSystem {
    /// Never waits, and connects again if lmkd has been restarted.
    fn write_lmkd(&self, packet: &[u8]) -> sys::Result<()> {
        let mut lmkd = self.lmkd.lock();
        if lmkd
            .as_ref()
            .is_some_and(|socket| socket.send(packet).is_ok())
        {
            return Ok(());
        }
        let socket = Socket::connect("/dev/socket/lmkd", Kind::SeqPacket)?;
        socket.set_nonblocking(true)?;
        lmkd.insert(socket).send(packet).map(drop)
    }
}

impl System for RealSystem {
    fn uptime(&self) -> Duration {
        sys::time::uptime()
    }

    fn scale(&self, timeout: Duration) -> Duration {
        crate::common::scaled_timeout(timeout)
    }

    fn packages(&self) -> &dyn PackageManagerInternal {
        package_manager()
    }

    fn check_permission(&self, permission: &str, uid: u32) -> bool {
        permission::check(permission, uid)
    }

    /// AOSP: `Process.start`, `ZygoteProcess.start`.
    #[inline(never)]
    fn fork(&self, process_name: &str, app: &ApplicationInfo, start_seq: i64) -> sys::Result<Pid> {
        let everybody = user_handle::uid(user_handle::user_id(app.uid), EVERYBODY_GID);
        let may_dump = permission::check(content::permission::DUMP, app.uid);
        let mut groups = Vec::from_iter((!user_handle::is_isolated(app.uid)).then_some(everybody));
        groups.extend(may_dump.then_some(READPROC_GID));
        let mut arguments = Arguments::for_app(process_name, app.uid, &groups, start_seq);
        arguments.app_data_dir = Some(app.data_dir.clone()).filter(|path| !path.is_empty());
        self.zygote.lock().start(&arguments)
    }

    fn link_to_death(&self, thread: &Binder, pid: Pid, start_seq: i64) -> Result<DeathLink> {
        thread.link_to_death(move || service().update(|manager| manager.app_died(pid, start_seq)))
    }

    fn kill(&self, pid: Pid) {
        if let Err(error) = sys::signal::kill(pid, Signal::KILL) {
            log::debug!(target: TAG, "Cannot kill {pid}, which may have died: {error}");
        }
    }

    fn kill_strays(&self, uid: u32) {
        crate::am::strays::kill(uid);
    }

    fn set_oom_adj(&self, pid: Pid, uid: u32, adj: i32) {
        let words = [LMK_PROCPRIO, pid, uid as i32, adj];
        let packet: Vec<_> = words.into_iter().flat_map(i32::to_be_bytes).collect();
        if let Err(error) = self.write_lmkd(&packet) {
            log::debug!(target: TAG, "Error writing to lowmemorykiller socket: {error}");
        }
    }

    fn total_memory(&self) -> usize {
        sys::system::total_memory().expect("sysinfo cannot fail")
    }

    fn available_memory_kb(&self) -> Option<u64> {
        Some(sys::proc::meminfo().ok()?.available_kb)
    }

    fn set_app_tokens(&self, tokens: &[AppToken]) {
        window_manager().set_app_tokens(tokens);
    }

    fn request_orientation(&self, orientation: i32) -> Configuration {
        local::get::<DisplayManagerService>().set_requested_orientation(orientation);
        window_manager().configuration()
    }

    fn new_intent_sender(&self, id: u32) -> Strong<dyn IIntentSender> {
        Strong::<dyn IIntentSender>::new(Arc::new(IntentSender { id }))
    }

    fn event(&self, tag: Tag, fields: &[&dyn Field]) {
        liblog::events::write(tag, fields);
    }

    fn notify(&self, notice: Notice) {
        service().post(Duration::ZERO, move |service| service.dispatch(notice));
    }

    fn change_notification(
        &self,
        pid: Pid,
        app: &ApplicationInfo,
        id: i32,
        to: NotificationChange,
    ) {
        if !self.notifications.lock().add(pid, app, id, to) {
            return;
        }
        let pending = self.notifications.clone();
        service().post(Duration::ZERO, move |service| {
            let notifications = local::get::<NotificationManagerService>();
            let changes = pending.lock().take();
            for ((uid, package, id), pid, to) in changes {
                if let Err(error) = notifications.change_for_service(&package, uid, id, to) {
                    service.update(|manager| manager.bad_notification(pid, &format!("{error}")));
                }
            }
        });
    }

    fn setting(&self, (table, name): Setting) -> Option<i32> {
        local::get::<SettingsProvider>().number(table, name)
    }

    fn show_error_dialog(&self, dialog: ErrorDialog) -> Alert {
        let label = |choice: &Choice| match choice {
            Choice::Close => "Close app",
            Choice::Wait => "Wait",
            Choice::AppInfo => "App info",
            Choice::Restart => "Open app again",
        };
        let ErrorDialog {
            pid,
            start_seq,
            choices,
            ..
        } = dialog;
        let content = AlertContent {
            window_title: dialog.window_title,
            title: dialog.title,
            buttons: choices.iter().map(label).collect(),
            on_cancel: choices
                .iter()
                .position(|&choice| Some(choice) == dialog.on_cancel),
        };
        let on_choice = Box::new(move |button: usize| {
            service()
                .update(|manager| manager.answer_error_dialog(pid, start_seq, choices[button]));
        });
        window_manager().show_alert(content, on_choice)
    }
}

/// What an app holds as a `PendingIntent`.
struct IntentSender {
    id: u32,
}

impl Interface for IntentSender {}

impl IIntentSender for IntentSender {
    fn send(&self, code: i32, fill_in: Option<&Intent>) -> Result<i32> {
        service().update(|manager| manager.send_pending_intent(self.id, code, fill_in))
    }
}
