//! A service's life: when it runs, and what follows its death. Android: `Service`.
//!
//! ```text
//!            start                  stop, restart
//! stopped ──────────▶ running ───────────────────▶ stopping
//!    ▲                 │    ▲                         │
//!    ├──── oneshot ────┤    │ 5 s after               │
//!    │                 ▼    │ the last start          │
//!    │               restarting ◀──── restart ────────┤
//!    └─────────────────────────────── stop ───────────┘
//! ```
//!
//! Android keeps all this in bits, `SVC_RUNNING`, `SVC_RESTART` and so on. Each is named below
//! beside what stands for it.
//!
//! This is only the policy. [`spawn`] makes the process, and the supervisor joins the two.

pub mod spawn;

use crate::rc::Definition;
use sys::process::Pid;
use sys::time::{Duration, Instant};

/// The least time from one start to the next, so that a service that dies at once cannot spin.
const RESTART_PERIOD: Duration = Duration::from_secs(5);
/// A `critical` service may die [`TOLERATED_CRASHES`] times in this long.
const CRASH_WINDOW: Duration = Duration::from_secs(4 * 60);
const TOLERATED_CRASHES: u32 = 4;

/// What `init.svc.NAME` shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Stopped,
    /// `SVC_RUNNING`.
    Running(Pid),
    /// It has been sent a signal, and has not been reaped yet.
    Stopping {
        pid: Pid,
        then: Then,
    },
    /// `SVC_RESTARTING`: it has no process, and waits for its [`Service::restart_time`].
    Restarting,
}

/// What is to follow when init itself ends a service.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Then {
    /// `SVC_DISABLED` or `SVC_RESET`.
    StayDown,
    /// `SVC_RESTART`.
    Restart,
}

/// What init does about a death.
#[derive(Debug, PartialEq)]
#[must_use]
pub enum AfterExit {
    StayDown,
    /// Runs the `onrestart` commands, and starts it at its [`Service::restart_time`].
    Restart,
    /// The system cannot do without it, and it will not stay up.
    Reboot,
}

pub struct Service {
    pub definition: Definition,
    pub state: State,
    /// `SVC_DISABLED`: `class_start` passes it by.
    pub disabled: bool,
    /// `SVC_DISABLED_START`: `class_start` has passed it by, so `enable` starts it.
    pub was_skipped: bool,
    /// `SVC_TEMPORARY`: it is an `exec` command, and is forgotten when it ends.
    pub is_temporary: bool,
    started: Instant,
    crashes: Option<Crashes>,
}

/// The deaths of a `critical` service that still count.
struct Crashes {
    first: Instant,
    count: u32,
}

impl Service {
    pub fn new(definition: Definition) -> Self {
        Self {
            disabled: definition.disabled,
            definition,
            state: State::Stopped,
            was_skipped: false,
            is_temporary: false,
            started: Instant::default(),
            crashes: None,
        }
    }

    pub fn pid(&self) -> Option<Pid> {
        match self.state {
            State::Running(pid) | State::Stopping { pid, .. } => Some(pid),
            State::Stopped | State::Restarting => None,
        }
    }

    pub fn state_name(&self) -> &'static str {
        match self.state {
            State::Stopped => "stopped",
            State::Running(_) => "running",
            State::Stopping { .. } => "stopping",
            State::Restarting => "restarting",
        }
    }

    /// Takes an order to run. True if a process is to be made now. Android: the top of `Start`.
    pub fn wants_process(&mut self) -> bool {
        // An order by name outranks `disabled`, and leaves nothing for `enable` to catch up on.
        self.disabled = false;
        self.was_skipped = false;
        match &mut self.state {
            State::Running(_) => false,
            // Two processes must not run at once, so the new one waits for the old one's end.
            State::Stopping { then, .. } => {
                *then = Then::Restart;
                false
            }
            // An order does not wait for the restart time.
            State::Stopped | State::Restarting => true,
        }
    }

    pub fn started(&mut self, pid: Pid, now: Instant) {
        self.state = State::Running(pid);
        self.started = now;
    }

    /// No process could be made, for a reason that may pass.
    pub fn try_again_later(&mut self, now: Instant) {
        self.state = State::Restarting;
        self.started = now;
    }

    /// Takes an order to end, and returns the process to kill. Android: `StopOrReset`.
    pub fn stop(&mut self, then: Then) -> Option<Pid> {
        self.was_skipped = false;
        let pid = self.pid();
        self.state = match pid {
            // The rest follows when the process is reaped.
            Some(pid) => State::Stopping { pid, then },
            // If a restart was to come, this calls it off.
            None => State::Stopped,
        };
        pid
    }

    /// It counts from the last start, so a service that has run for long comes back at once.
    pub fn restart_time(&self) -> Option<Instant> {
        (self.state == State::Restarting).then(|| self.started + RESTART_PERIOD)
    }

    /// Takes the news that the process has ended. Android: the second half of `Reap`.
    ///
    /// The exit status has no say: a daemon that exits with 0 is as dead as one that crashes.
    pub fn exited(&mut self, now: Instant) -> AfterExit {
        let after = match self.state {
            // init asked for this, so it is no crash, and the order holds even for a oneshot.
            State::Stopping { then, .. } => match then {
                Then::Restart => AfterExit::Restart,
                Then::StayDown => AfterExit::StayDown,
            },
            // It has done its work, which the next `class_start` must not repeat.
            _ if self.definition.oneshot => {
                self.disabled = true;
                AfterExit::StayDown
            }
            _ if self.definition.critical => match self.count_crash(now) {
                ..=TOLERATED_CRASHES => AfterExit::Restart,
                _ => AfterExit::Reboot,
            },
            // Any other is started again, however often it dies.
            _ => AfterExit::Restart,
        };
        self.state = match after {
            AfterExit::Restart => State::Restarting,
            AfterExit::StayDown | AfterExit::Reboot => State::Stopped,
        };
        after
    }

    /// Returns how many crashes count, with this one.
    fn count_crash(&mut self, now: Instant) -> u32 {
        // The window does not slide. A crash opens it, and the first after its end opens the next.
        self.crashes
            .take_if(|crashes| now - crashes.first >= CRASH_WINDOW);
        let crashes = self.crashes.get_or_insert(Crashes {
            first: now,
            count: 0,
        });
        crashes.count += 1;
        crashes.count
    }
}

#[cfg(test)]
mod tests {
    use super::AfterExit::*;
    use super::*;

    fn at(seconds: u64) -> Instant {
        Instant(Duration::from_secs(seconds))
    }

    fn running(change: fn(&mut Definition)) -> Service {
        let mut service = Service::new(Definition::default());
        change(&mut service.definition);
        service.started(7, at(100));
        service
    }

    #[test]
    fn a_restart_comes_five_seconds_after_the_last_start() {
        let mut service = running(|_| {});
        assert_eq!(service.exited(at(101)), Restart);
        assert_eq!(service.restart_time(), Some(at(105)));
        assert!(service.wants_process(), "an order does not wait");
    }

    #[test]
    fn a_oneshot_runs_again_only_on_request() {
        let mut service = running(|definition| definition.oneshot = true);
        assert_eq!(
            (service.exited(at(101)), service.disabled),
            (StayDown, true)
        );
        service.started(8, at(102));
        assert_eq!(service.stop(Then::Restart), Some(8));
        assert_eq!(service.exited(at(103)), Restart);
    }

    #[test]
    fn a_start_overtakes_a_stop_that_is_under_way() {
        let mut service = running(|_| {});
        service.stop(Then::StayDown);
        assert!(!service.wants_process());
        assert_eq!(service.exited(at(101)), Restart);
        assert_eq!(
            (service.stop(Then::StayDown), service.restart_time()),
            (None, None)
        );
    }

    #[test]
    fn the_fifth_crash_in_four_minutes_is_fatal_and_orders_do_not_count() {
        let last_of = |times: &[u64], is_ordered| {
            let mut service = running(|definition| definition.critical = true);
            let deaths = times.iter().map(|&time| {
                service.started(7, at(time));
                if is_ordered {
                    service.stop(Then::Restart);
                }
                service.exited(at(time))
            });
            Vec::from_iter(deaths).pop().unwrap()
        };
        assert_eq!(last_of(&[0, 1, 2, 3], false), Restart);
        assert_eq!(last_of(&[0, 1, 2, 3, 239], false), Reboot);
        assert_eq!(last_of(&[0, 1, 2, 3, 240], false), Restart);
        assert_eq!(last_of(&[0, 1, 2, 3, 4], true), Restart);
    }
}
