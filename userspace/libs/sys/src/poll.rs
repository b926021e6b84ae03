//! Waiting for several descriptors at once, and descriptors that exist to be waited for.

use crate::abi::*;
use crate::backtrace::remote;
use crate::fd::{Fd, OwnedFd, descriptor};
use crate::time::{Duration, Timespec};
use crate::{Errno, Result, calls, raw};
use alloc::vec::Vec;
use zerocopy::{FromBytes, FromZeros, Immutable};

/// There is something to read, or a connection to accept.
pub const READABLE: u32 = EPOLLIN;
/// There is room to write.
pub const WRITABLE: u32 = EPOLLOUT;
/// The other end is gone or broken. This is reported without being asked for.
pub const CLOSED: u32 = EPOLLHUP | EPOLLERR;

/// A descriptor that is ready: arm64's `struct epoll_event`.
#[derive(Clone, Copy, Debug, FromBytes, Immutable)]
#[repr(C)]
pub struct Event {
    /// What it is ready for: [`READABLE`], [`WRITABLE`], [`CLOSED`].
    pub events: u32,
    /// The number that it was added with.
    pub token: u64,
}

descriptor! {
    /// A set of descriptors to wait for.
    Epoll
}

impl Epoll {
    /// An empty set.
    pub fn new() -> Result<Self> {
        calls::epoll_create1(O_CLOEXEC).map(|fd| Self(OwnedFd::from_result(fd)))
    }

    /// Reports `token` whenever `fd` is ready for one of `events`.
    pub fn add(&self, fd: Fd, events: u32, token: u64) -> Result<()> {
        self.control(EPOLL_CTL_ADD, fd, Event { events, token })
    }

    /// Stops watching `fd`. Closing it is enough only if no other process has it open.
    pub fn remove(&self, fd: Fd) -> Result<()> {
        self.control(EPOLL_CTL_DEL, fd, Event::new_zeroed())
    }

    fn control(&self, operation: u32, fd: Fd, event: Event) -> Result<()> {
        calls::epoll_ctl(**self, operation, fd, &event).map(drop)
    }

    /// Waits for events. It returns none after a time-out or a signal.
    pub fn wait(&self, timeout: Option<Duration>) -> Result<Vec<Event>> {
        // Rounded up, or the caller would spin through the last millisecond.
        let in_millis = |time: Duration| time.as_nanos().div_ceil(1_000_000).min(i32::MAX as u128);
        let timeout = timeout.map_or(-1, |time| in_millis(time) as i32);
        let mut events = [Event::new_zeroed(); 16];
        match calls::epoll_pwait(**self, &mut events, timeout) {
            Err(Errno::EINTR) => Ok(Vec::new()),
            count => Ok(events[..count?].to_vec()),
        }
    }
}

/// One descriptor for [`poll`]: `struct pollfd`.
#[derive(Clone, Copy, Debug, FromBytes)]
#[repr(C)]
pub struct PollFd {
    fd: i32,
    wanted: u16,
    ready: u16,
}

impl PollFd {
    /// Asks whether `fd` is ready for one of `events`.
    pub fn new(fd: Fd, events: u32) -> Self {
        Self {
            fd: fd.0,
            wanted: events as u16,
            ready: 0,
        }
    }

    /// What the last [`poll`] found it ready for.
    pub fn ready(&self) -> u32 {
        self.ready.into()
    }
}

/// Waits until one of `fds` is ready, and returns how many are: 0 after a time-out.
pub fn poll(fds: &mut [PollFd], timeout: Option<Duration>) -> Result<usize> {
    let mut timeout = timeout.map(Timespec::from);
    loop {
        let answers = remote::answer_count();
        match calls::ppoll(fds, timeout.as_mut()) {
            // Being asked for its stack must not change what a thread does.
            Err(Errno::EINTR) if remote::answer_count() != answers => {}
            result => return result,
        }
    }
}

impl Fd {
    /// Waits until this is ready for one of `events`, or closed. False if the time ran out.
    pub fn wait_for(self, events: u32, timeout: Option<Duration>) -> Result<bool> {
        poll(&mut [PollFd::new(self, events)], timeout).map(|ready| ready > 0)
    }
}

/// Takes the count of an [`EventFd`] or a [`TimerFd`].
fn take_count(fd: Fd) -> u64 {
    let mut count = [0; 8];
    fd.read(&mut count).map_or(0, |_| u64::from_ne_bytes(count))
}

descriptor! {
    /// A bell with which one thread wakes another from its [`Epoll`].
    EventFd
}

impl EventFd {
    /// One that has not been rung.
    pub fn new() -> Result<Self> {
        calls::eventfd2(0, O_CLOEXEC | O_NONBLOCK).map(|fd| Self(OwnedFd::from_result(fd)))
    }

    /// Makes it readable.
    pub fn notify(&self) {
        // It fails only when the counter is full, and then it is readable already.
        let _ = self.write(&1_u64.to_ne_bytes());
    }

    /// How often it was notified since the last call. This does not wait.
    pub fn take(&self) -> u64 {
        take_count(**self)
    }
}

descriptor! {
    /// A timer that becomes readable when it expires.
    TimerFd
}

impl TimerFd {
    /// One that is not running.
    pub fn new() -> Result<Self> {
        let fd = calls::timerfd_create(CLOCK_MONOTONIC, O_CLOEXEC | O_NONBLOCK)?;
        Ok(Self(OwnedFd::from_result(fd)))
    }

    /// Has it expire after `delay`, and then every `interval` if there is one.
    pub fn start(&self, delay: Duration, interval: Option<Duration>) -> Result<()> {
        self.set(
            interval.unwrap_or_default(),
            delay.max(Duration::from_nanos(1)),
        )
    }

    /// Stops it.
    pub fn cancel(&self) -> Result<()> {
        self.set(Duration::ZERO, Duration::ZERO)
    }

    fn set(&self, interval: Duration, delay: Duration) -> Result<()> {
        let setting = [interval, delay].map(Timespec::from);
        calls::timerfd_settime(**self, 0, &setting).map(drop)
    }

    /// How often it expired since the last call. This does not wait.
    pub fn take(&self) -> u64 {
        take_count(**self)
    }
}

descriptor! {
    /// Any process, as a file that becomes readable when the process has ended.
    PidFd
}

impl PidFd {
    /// Fails with `ESRCH` if the process has been reaped already.
    pub fn open(pid: crate::process::Pid) -> Result<Self> {
        calls::pidfd_open(pid, 0).map(|fd| Self(OwnedFd::from_result(fd)))
    }

    /// Whether the process has ended. This does not wait.
    pub fn has_ended(&self) -> bool {
        raw::retry(|| self.wait_for(READABLE, Some(Duration::ZERO))) == Ok(true)
    }
}
