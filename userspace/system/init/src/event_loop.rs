//! The one place where init waits. Android: the end of `main` in `init.cpp`.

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
    Property(String, String),
    /// `wait`: a file, or else a time.
    File(String, Instant),
}

impl Hold {
    pub fn ends_with_property(&self, name: &str, value: &str) -> bool {
        matches!(self, Self::Property(awaited, wanted) if awaited == name && wanted == value)
    }
}

impl Init {
    /// Returns only if it cannot begin. Each descriptor's token is its number.
    pub(crate) fn run(&mut self) -> sys::Result<()> {
        // The daemons inherit this, and the kernel then spares them when memory runs out.
        let _ = sys::proc::Process::own().set_oom_score_adj(-1000);
        let epoll = Epoll::new()?;
        let signals = SignalFd::new(&[Signal::CHLD])?;
        epoll.add(*signals, READABLE, signals.as_raw_fd() as u64)?;
        let mut property_service = PropertyService::start(&epoll)?;
        let mut keychords = Keychords::open(&self.services, &epoll);
        loop {
            let times = [
                self.execute_one_command(),
                self.continue_shutdown(),
                self.restart_processes(),
                self.has_commands().then(Instant::now),
                logger::flush().then(|| Instant::now() + LOOK_AGAIN),
            ];
            let wake = times.into_iter().flatten().min();
            let events = epoll.wait(wake.map(|time| time - Instant::now()));
            for event in events.unwrap_or_default() {
                let fd = Fd(event.token as i32);
                if fd == *signals {
                    signals.take();
                    self.reap_children();
                } else if let Some(request) = property_service.read(fd, &epoll) {
                    let result = self.handle_property_set(&request);
                    request.reply(result);
                } else {
                    for index in keychords.read(fd, &self.services) {
                        log::info!("Keychord for '{}'", self.services[index].definition.name);
                        self.start_service(index);
                    }
                }
            }
        }
    }

    pub(crate) fn has_commands(&self) -> bool {
        self.hold.is_none() && !self.actions.is_empty()
    }

    /// Runs one command, so that deaths and requests are seen between any two. Returns when to
    /// look again for a file that is awaited.
    #[inline(never)]
    fn execute_one_command(&mut self) -> Option<Instant> {
        if self.hold.is_none()
            && let Some((command, begun)) = self.actions.next(&properties::get)
        {
            if let Some(action) = begun {
                log::info!(
                    "processing action ({}) from ({})",
                    action.trigger(),
                    action.origin
                );
            }
            self.execute(&command);
        }
        let Some(Hold::File(path, deadline)) = &self.hold else {
            return None;
        };
        if !sys::fs::exists(path) {
            if Instant::now() < *deadline {
                return Some(Instant::now() + LOOK_AGAIN);
            }
            log::warn!("wait for '{path}' timed out");
        }
        self.hold = None;
        None
    }
}
