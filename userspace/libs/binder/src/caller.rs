//! Waits that end when the caller dies, so that no call outlives the interest in it.
//!
//! A service may wait on its caller's behalf: for a pipe that the caller has lent it, for a frame,
//! or between the steps of a gesture. Then Ctrl-C kills the caller, and the service must let go.
//! Outside a call, and in a one-way call, these are plain waits.
//!
//! A pidfd tells of the death. But a lent descriptor cannot be made non-blocking, as that flag is
//! shared with its owner, so the thread may be asleep in `write`. One watcher thread therefore
//! wakes it with a signal. Android: libcore's `AsynchronousCloseMonitor` does so for closed files,
//! but a service there goes on when its caller has died.

use alloc::{collections::BTreeSet, rc::Rc, sync::Arc};
use core::cell::{Cell, RefCell};

use parcel::{Error, Result};
use sys::poll::{Epoll, PidFd, PollFd, READABLE};
use sys::process::Pid;
use sys::signal::{self, Action, Signal};
use sys::sync::{Condvar, Mutex, MutexGuard};
use sys::thread::LocalKey;
use sys::time::Duration;
use sys::{Errno, fd::Fd};

use crate::file::status;

/// Nothing else uses this signal, and by default it does no harm.
const NUDGE: Signal = Signal::URG;
/// A nudge that comes just before the thread falls asleep is lost, so it is repeated.
const NUDGE_AGAIN: Duration = Duration::from_millis(5);

/// Whom this thread serves.
#[derive(Default)]
struct Served {
    /// 0 if nobody waits for an answer.
    pid: Cell<Pid>,
    /// Opened by the first wait, as most calls have none.
    process: RefCell<Option<Rc<PidFd>>>,
}

static SERVED: LocalKey<Served> = LocalKey::new(Served::default);

/// Runs a call that the process `pid` waits for.
pub(crate) fn serve<T>(pid: Pid, call: impl FnOnce() -> T) -> T {
    SERVED.with(|served| {
        let (outer_pid, outer_process) = (served.pid.replace(pid), served.process.take());
        let result = call();
        served.pid.set(outer_pid);
        served.process.replace(outer_process);
        result
    })
}

/// Whether this thread is serving a call that the process `pid` waits for.
pub(crate) fn is_served(pid: Pid) -> bool {
    pid != 0 && SERVED.with(|served| served.pid.get() == pid)
}

fn process() -> Result<Option<Rc<PidFd>>> {
    SERVED.with(|served| {
        let mut process = served.process.borrow_mut();
        if process.is_none() && served.pid.get() != 0 {
            *process = match PidFd::open(served.pid.get()) {
                Err(Errno::ESRCH) => return Err(Error::DeadObject),
                opened => Some(Rc::new(opened.map_err(status)?)),
            };
        }
        Ok(process.clone())
    })
}

/// Fails with [`Error::DeadObject`] if the caller has died. A long loop calls this in each round.
pub fn check() -> Result<()> {
    match process()? {
        Some(process) if process.has_ended() => Err(Error::DeadObject),
        _ => Ok(()),
    }
}

/// Waits for `time`, unless the caller dies first.
pub fn sleep(time: Duration) -> Result<()> {
    let nothing = Mutex::new(());
    wait_while(&Condvar::new(), nothing.lock(), Some(time), |()| true).map(drop)
}

/// Like [`Condvar::wait_timeout`], but it also wakes when the caller dies.
pub fn wait<'a, T>(
    changed: &Condvar,
    guard: MutexGuard<'a, T>,
    time: Duration,
) -> MutexGuard<'a, T> {
    // If the caller cannot be watched, it is still worth waiting for what it asked.
    let _watch = Watch::begin();
    changed.wait_timeout(guard, time).0
}

/// Like [`Condvar::wait_timeout_while`], but it fails as soon as the caller has died.
pub fn wait_while<'a, T>(
    changed: &Condvar,
    guard: MutexGuard<'a, T>,
    timeout: Option<Duration>,
    mut condition: impl FnMut(&mut T) -> bool,
) -> Result<MutexGuard<'a, T>> {
    let _watch = Watch::begin()?;
    let goes_on = |state: &mut T| condition(state) && check().is_ok();
    let guard = match timeout {
        Some(timeout) => changed.wait_timeout_while(guard, timeout, goes_on).0,
        None => changed.wait_while(guard, goes_on),
    };
    check().map(|()| guard)
}

/// Waits until `file` is ready for `events`, unless the caller dies first.
pub(crate) fn wait_for(file: Fd, events: u32) -> Result<()> {
    let caller = process()?.map_or(Fd(-1), |process| **process);
    let mut both = [PollFd::new(file, events), PollFd::new(caller, READABLE)];
    sys::raw::retry(|| sys::poll::poll(&mut both, None)).map_err(status)?;
    check()
}

/// The threads that have a [`Watch`], and their callers' pidfds.
struct Watcher {
    callers: Option<Arc<Epoll>>,
    threads: BTreeSet<Pid>,
}

static WATCHER: Mutex<Watcher> = Mutex::new(Watcher {
    callers: None,
    threads: BTreeSet::new(),
});

/// While this lives, the thread's system calls fail with `EINTR` once its caller has died.
pub(crate) struct Watch {
    thread: Pid,
    caller: Rc<PidFd>,
    callers: Arc<Epoll>,
}

impl Watch {
    /// `None` if there is no caller to watch.
    pub(crate) fn begin() -> Result<Option<Self>> {
        let Some(caller) = process()? else {
            return Ok(None);
        };
        let thread = sys::thread::id();
        let callers = WATCHER.lock().add(thread, &caller).map_err(status)?;
        Ok(Some(Self {
            thread,
            caller,
            callers,
        }))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        // In this order: a nudge that was sent already arrives by the end of the system call, and
        // so interrupts nothing that comes later.
        WATCHER.lock().threads.remove(&self.thread);
        let _ = self.callers.remove(**self.caller);
    }
}

impl Watcher {
    fn add(&mut self, thread: Pid, caller: &PidFd) -> sys::Result<Arc<Epoll>> {
        let callers = match &self.callers {
            Some(callers) => callers,
            None => self.callers.insert(start_watching()?),
        };
        callers.add(**caller, READABLE, thread as u64)?;
        self.threads.insert(thread);
        Ok(callers.clone())
    }
}

fn start_watching() -> sys::Result<Arc<Epoll>> {
    signal::set_action(NUDGE, Action::Note)?;
    let callers = Arc::new(Epoll::new()?);
    let watched = callers.clone();
    sys::thread::spawn_named("BinderCallers", move || nudge_forever(&watched))?;
    Ok(callers)
}

fn nudge_forever(callers: &Epoll) {
    loop {
        let deaths = callers.wait(None).unwrap_or_default();
        let watcher = WATCHER.lock();
        for thread in deaths.iter().map(|death| death.token as Pid) {
            if watcher.threads.contains(&thread) {
                let _ = signal::send_to_thread(thread, NUDGE);
            }
        }
        drop(watcher);
        sys::thread::sleep(NUDGE_AGAIN);
    }
}
