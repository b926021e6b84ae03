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
//! This is only the policy. [`spawn`] makes the process, and the supervisor joins the two.

pub mod spawn;

use crate::rc::Definition;
use sys::process::Pid;
use sys::time::{Duration, Instant};

const RESTART_PERIOD: Duration = Duration::from_secs(5);
const CRASH_WINDOW: Duration = Duration::from_secs(4 * 60);
const TOLERATED_CRASHES: u32 = 4;

/// What `init.svc.NAME` shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Stopped,
    Running(Pid),
    /// It has been killed, and is to run `again` or not.
    Stopping {
        pid: Pid,
        again: bool,
    },
    Restarting,
}

/// What init does about a death.
#[derive(Debug, PartialEq)]
#[must_use]
pub enum AfterExit {
    StayDown,
    /// Runs the `onrestart` commands, and starts it at its [`Service::restart_time`].
    Restart,
    Reboot,
}

pub struct Service {
    pub definition: Definition,
    pub state: State,
    /// `class_start` passes it by.
    pub disabled: bool,
    /// `class_start` has passed it by, so `enable` starts it.
    pub was_skipped: bool,
    /// It is an `exec` command, and is forgotten when it ends.
    pub is_temporary: bool,
    started: Instant,
    /// When the first crash that still counts was, and how many there have been since.
    crashes: Option<(Instant, u32)>,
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

    /// Takes an order to run. True if a process is to be made now.
    pub fn wants_process(&mut self) -> bool {
        (self.disabled, self.was_skipped) = (false, false);
        if let State::Stopping { again, .. } = &mut self.state {
            *again = true;
        }
        self.pid().is_none()
    }

    pub fn started(&mut self, pid: Pid, now: Instant) {
        (self.state, self.started) = (State::Running(pid), now);
    }

    /// No process could be made, for a reason that may pass.
    pub fn try_again_later(&mut self, now: Instant) {
        (self.state, self.started) = (State::Restarting, now);
    }

    /// Takes an order to end, and returns the process to kill.
    pub fn stop(&mut self, again: bool) -> Option<Pid> {
        self.was_skipped = false;
        let pid = self.pid();
        self.state = pid.map_or(State::Stopped, |pid| State::Stopping { pid, again });
        pid
    }

    pub fn restart_time(&self) -> Option<Instant> {
        (self.state == State::Restarting).then(|| self.started + RESTART_PERIOD)
    }

    pub fn exited(&mut self, now: Instant) -> AfterExit {
        let after = match self.state {
            State::Stopping { again: true, .. } => AfterExit::Restart,
            State::Stopping { again: false, .. } => AfterExit::StayDown,
            _ if self.definition.oneshot => {
                self.disabled = true;
                AfterExit::StayDown
            }
            _ if self.definition.critical => match self.count_crash(now) {
                ..=TOLERATED_CRASHES => AfterExit::Restart,
                _ => AfterExit::Reboot,
            },
            _ => AfterExit::Restart,
        };
        self.state = match after {
            AfterExit::Restart => State::Restarting,
            _ => State::Stopped,
        };
        after
    }

    fn count_crash(&mut self, now: Instant) -> u32 {
        let recent = self
            .crashes
            .filter(|crashes| now - crashes.0 < CRASH_WINDOW);
        let (first, count) = recent.unwrap_or((now, 0));
        self.crashes = Some((first, count + 1));
        count + 1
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
        let mut service = running(|it| it.oneshot = true);
        assert_eq!(
            (service.exited(at(101)), service.disabled),
            (StayDown, true)
        );
        service.started(8, at(102));
        assert_eq!(service.stop(true), Some(8));
        assert_eq!(service.exited(at(103)), Restart);
    }

    #[test]
    fn a_start_overtakes_a_stop_that_is_under_way() {
        let mut service = running(|_| {});
        service.stop(false);
        assert!(!service.wants_process());
        assert_eq!(service.exited(at(101)), Restart);
        assert_eq!((service.stop(false), service.restart_time()), (None, None));
    }

    #[test]
    fn the_fifth_crash_in_four_minutes_is_fatal_and_orders_do_not_count() {
        let last_of = |times: &[u64], is_ordered| {
            let mut service = running(|it| it.critical = true);
            let deaths = times.iter().map(|&time| {
                service.started(7, at(time));
                if is_ordered {
                    service.stop(true);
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
