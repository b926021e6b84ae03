//! The one place where init waits. Android: the end of `main` in `init.cpp`.
//!
//! Each turn does a little work and then sleeps in `epoll`, until a child dies, a request or a key
//! comes, or some work is due. With none due it sleeps with no time-out, and uses no CPU.
//!
//! Differs from Android: services are restarted even while a [`Hold`] lasts.

use crate::keychords::Keychords;
use crate::property::PropertyService;
use crate::{Init, logger};
use alloc::string::String;
use sys::fd::Fd;
use sys::poll::{Epoll, READABLE};
use sys::process::Pid;
use sys::signal::{Signal, SignalFd};
use sys::time::{Duration, Instant};

/// How soon init looks again at what no descriptor reports: a file's arrival, or a busy logd.
const LOOK_AGAIN: Duration = Duration::from_millis(10);

/// What keeps the next command from running. init goes on reaping and serving properties.
#[derive(PartialEq)]
pub enum Hold {
    /// `exec`: the end of a process.
    Process(Pid),
    /// `wait_for_prop`: a property's taking a value.
    Property { name: String, value: String },
    /// `wait`: a file, or else a time.
    File { path: String, deadline: Instant },
}

impl Hold {
    pub fn ends_with_property(&self, changed: &str, to: &str) -> bool {
        matches!(self, Self::Property { name, value } if name == changed && value == to)
    }
}

impl Init {
    /// Returns only if it cannot begin. Each descriptor's token is its number.
    pub(crate) fn run(&mut self) -> sys::Result<()> {
        // The daemons inherit this, and the kernel then spares them when memory runs out.
        let _ = sys::proc::Process::own().set_oom_score_adj(-1000);
        let epoll = Epoll::new()?;
        // A death arrives as input like any other, so no handler runs in the middle of a command.
        let signals = SignalFd::new(&[Signal::CHLD])?;
        epoll.add(*signals, READABLE, signals.as_raw_fd() as u64)?;
        let mut property_service = PropertyService::start(&epoll)?;
        let mut keychords = Keychords::open(&self.services, &epoll);
        loop {
            let wake_at = self.do_what_is_due();
            let events = epoll.wait(wake_at.map(|time| time - Instant::now()));
            for event in events.unwrap_or_default() {
                let fd = Fd(event.token as i32);
                if fd == *signals {
                    // Taken first, so that a death during the reaping raises it anew.
                    signals.take();
                    self.reap_children();
                } else if let Some(request) = property_service.read(fd, &epoll) {
                    // A whole request is in. `start NAME` comes this way too, as `ctl.start`.
                    let result = self.handle_property_set(&request);
                    request.reply(result);
                } else {
                    // Keys, if `fd` is a keyboard. If not, it was a request that is still coming.
                    for index in keychords.read(fd, &self.services) {
                        log::info!("Keychord for '{}'", self.services[index].definition.name);
                        self.start_service(index);
                    }
                }
            }
        }
    }

    /// Does one turn's work, and returns when there will be more, if that is known.
    fn do_what_is_due(&mut self) -> Option<Instant> {
        self.execute_one_command();
        let file_check = self.look_for_awaited_file();
        let shutdown_stage = self.continue_shutdown();
        let restart = self.restart_processes();
        // Any of the above may have queued commands. Then `epoll` only looks, and does not sleep.
        let next_command = self.has_commands().then(Instant::now);
        let log_retry = logger::flush().then(|| Instant::now() + LOOK_AGAIN);
        let times = [file_check, shutdown_stage, restart, next_command, log_retry];
        times.into_iter().flatten().min()
    }

    pub(crate) fn has_commands(&self) -> bool {
        self.hold.is_none() && !self.actions.is_empty()
    }

    /// Runs only one, so that deaths and requests are seen between any two.
    ///
    /// AOSP: `ActionManager.ExecuteOneCommand`.
    #[inline(never)]
    fn execute_one_command(&mut self) {
        if self.hold.is_some() {
            return;
        }
        let Some(next) = self.actions.next(&properties::get) else {
            return;
        };
        if let Some(action) = next.begins {
            let (trigger, origin) = (action.trigger(), &action.origin);
            log::info!("processing action ({trigger}) from ({origin})");
        }
        let command = next.command;
        self.execute(&command);
    }

    /// Ends a `wait` whose file has come or whose time is up. Otherwise returns when to look again.
    fn look_for_awaited_file(&mut self) -> Option<Instant> {
        let Some(Hold::File { path, deadline }) = &self.hold else {
            return None;
        };
        if !sys::fs::exists(path) {
            if Instant::now() < *deadline {
                return Some(Instant::now() + LOOK_AGAIN);
            }
            // Like any command that fails, this stops nothing.
            log::warn!("wait for '{path}' timed out");
        }
        self.hold = None;
        None
    }
}
