//! How long the manager waits for an app, and what it does then.
//! Android: the `*_TIMEOUT_MSG` messages of its handlers.

use alloc::collections::BTreeMap;
use core::time::Duration;
use sys::process::Pid;

use crate::am::model::activities::ActivityId;
use crate::am::model::broadcasts::Queue;
use crate::am::model::services::ServiceId;
use crate::am::model::{ActivityManager, TAG};

/// Something that is due unless it is cancelled first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timeout {
    Pause(ActivityId),
    Idle(ActivityId),
    Stop(ActivityId),
    Destroy(ActivityId),
    Attach(Pid),
    PublishProviders(Pid),
    ExecuteService { pid: Pid, foreground: bool },
    Broadcast(Queue),
    Boot,
    AllowAppSwitches,
    RestartHome,
    CrashDialog(Pid),
    RestartPersistent,
    RestartService(ServiceId),
    StartForeground(ServiceId),
    IdleUid(u32),
    TempWhitelist(u32),
}

impl Timeout {
    pub fn duration(self) -> Duration {
        Duration::from_millis(match self {
            Self::Pause(_) => 500,
            Self::RestartHome | Self::RestartPersistent | Self::RestartService(_) => 1_000,
            Self::AllowAppSwitches => 5_000,
            Self::Idle(_) | Self::Destroy(_) | Self::Attach(_) => 10_000,
            Self::PublishProviders(_) | Self::Broadcast(Queue::Foreground) => 10_000,
            Self::StartForeground(_) | Self::TempWhitelist(_) => 10_000,
            Self::Stop(_) => 11_000,
            Self::ExecuteService { foreground, .. } if foreground => 20_000,
            Self::Boot => 30_000,
            Self::CrashDialog(_) => 300_000,
            Self::Broadcast(Queue::Background) | Self::IdleUid(_) => 60_000,
            Self::ExecuteService { .. } => 200_000,
        })
    }
}

/// When each is due.
#[derive(Default)]
pub(crate) struct Timeouts(BTreeMap<Timeout, Duration>);

impl Timeouts {
    pub fn cancel(&mut self, timeout: Timeout) {
        self.0.remove(&timeout);
    }

    pub fn is_set(&self, timeout: Timeout) -> bool {
        self.0.contains_key(&timeout)
    }

    pub fn due(&self, timeout: Timeout) -> Option<Duration> {
        self.0.get(&timeout).copied()
    }

    pub fn set(&mut self, timeout: Timeout, due: Duration) {
        self.0.insert(timeout, due);
    }

    fn first(&self) -> Option<(Duration, Timeout)> {
        self.0.iter().map(|(&timeout, &due)| (due, timeout)).min()
    }
}

impl ActivityManager {
    /// Starts to wait for an app, for longer on a slow machine.
    pub(crate) fn set_timeout(&mut self, timeout: Timeout) {
        let due = self.system.uptime() + self.system.scale(timeout.duration());
        self.timeouts.0.insert(timeout, due);
    }

    /// Starts a pause of the manager's own, which is `times` its usual length on any machine.
    pub(crate) fn set_delay(&mut self, timeout: Timeout, times: u32) {
        let due = self.system.uptime() + timeout.duration() * times;
        self.timeouts.0.insert(timeout, due);
    }

    /// The uptime at which to call [`run_timeouts`](Self::run_timeouts).
    pub fn next_deadline(&self) -> Option<Duration> {
        self.timeouts.first().map(|(due, _)| due)
    }

    /// Acts on each time-out that is due.
    pub fn run_timeouts(&mut self) {
        let now = self.system.uptime();
        while let Some((_, timeout)) = self.timeouts.first().filter(|first| first.0 <= now) {
            self.timeouts.cancel(timeout);
            self.on_timeout(timeout);
        }
    }

    fn on_timeout(&mut self, timeout: Timeout) {
        let late = |step, id| {
            log::warn!(target: TAG, "Activity {step} timeout for {}", self.stack.describe(id));
        };
        match timeout {
            Timeout::Pause(id) => {
                late("pause", id);
                self.complete_pause(id);
            }
            Timeout::Idle(id) => {
                late("idle", id);
                self.mark_idle(id);
            }
            Timeout::Stop(id) => {
                late("stop", id);
                self.complete_stop(id);
            }
            Timeout::Destroy(id) => {
                late("destroy", id);
                self.remove_activity(id);
            }
            Timeout::Attach(pid) => self.process_start_timed_out(pid),
            Timeout::PublishProviders(pid) => {
                self.kill_process(pid, "timeout publishing content providers");
            }
            Timeout::ExecuteService { pid, .. } => self.service_timeout(pid),
            Timeout::Broadcast(queue) => self.broadcast_timeout(queue),
            Timeout::Boot => self.boot_timeout(),
            Timeout::AllowAppSwitches => self.start_held_activities(),
            Timeout::CrashDialog(pid) => self.cancel_crash_dialogs(|crash| crash.pid == pid),
            Timeout::RestartHome => self.retry_home(),
            Timeout::RestartPersistent => self.start_persistent_apps(),
            Timeout::RestartService(id) => self.update_service(id),
            Timeout::StartForeground(id) => self.service_foreground_timeout(id),
            Timeout::IdleUid(uid) => self.idle_uid(uid),
            // The uid is on the list for as long as this is due.
            Timeout::TempWhitelist(_) => {}
        }
    }
}
