//! Ends a system_server that is stuck, so that init starts the framework again.
//! Android: `Watchdog`.
//!
//! Twice in each [`TIMEOUT`] it posts a closure to every service's thread, and has a thread of
//! its own take every service's lock and wait for a free binder thread. Whatever has not answered
//! after [`TIMEOUT`] is stuck.

use super::scaled_timeout;
use alloc::{format, string::String, vec::Vec};
use sys::looper::{self, Handler};
use sys::sync::{Arc, Condvar, Mutex};
use sys::{process::Pid, time::Duration};

const TAG: &str = "Watchdog";

/// How long a thread or a lock may stay busy.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// How long all the threads of a process together may take to give their stacks.
const DUMP_TIMEOUT: Duration = Duration::from_secs(10);

/// Where the last dump of a stuck process is kept.
pub const TRACES_FILE: &str = "/data/anr/traces.txt";

/// Stands among the unanswered until the last lock has been taken.
const MONITORS: &str = "the monitors";

type Monitor = Arc<dyn Fn() + Send + Sync>;

struct Watched {
    threads: Vec<(&'static str, Handler)>,
    monitors: Vec<(&'static str, Monitor)>,
    /// What has been asked in this round, and has not answered.
    unanswered: Vec<String>,
    check_now: bool,
}

static WATCHED: Mutex<Watched> = Mutex::new(Watched {
    threads: Vec::new(),
    monitors: Vec::new(),
    unanswered: Vec::new(),
    check_now: false,
});
static CHANGED: Condvar = Condvar::new();

/// Watches a service's lock. `monitor` takes the lock and lets it go.
pub fn add_monitor(name: &'static str, monitor: impl Fn() + Send + Sync + 'static) {
    WATCHED.lock().monitors.push((name, Arc::new(monitor)));
}

pub(super) fn add_thread(name: &'static str, handler: &Handler) {
    WATCHED.lock().threads.push((name, handler.clone()));
}

/// Begins the next round at once.
pub fn check_now() {
    WATCHED.lock().check_now = true;
    CHANGED.notify_one();
}

/// Watches, for as long as the process lives.
///
/// AOSP: `Watchdog.run`.
#[inline(never)]
pub fn run() -> ! {
    // Last, since a stuck lock soon holds the whole pool too, and the lock is the better clue.
    add_monitor("BinderThreadMonitor", binder::block_until_thread_available);
    let monitor_thread = looper::spawn("watchdog.locks").expect("the watchdog needs its thread");
    loop {
        let interval = scaled_timeout(TIMEOUT / 2);
        let (mut watched, _) =
            CHANGED.wait_timeout_while(WATCHED.lock(), interval, |watched| !watched.check_now);
        watched.check_now = false;
        ask_everyone(&mut watched, &monitor_thread);
        let is_waiting = |watched: &mut Watched| !watched.unanswered.is_empty();
        let (mut watched, _) =
            CHANGED.wait_timeout_while(watched, scaled_timeout(TIMEOUT), is_waiting);
        if is_waiting(&mut watched) {
            watched.unanswered.retain(|subject| subject != MONITORS);
            kill_system_process(&watched.unanswered.join(", "));
        }
    }
}

fn ask_everyone(watched: &mut Watched, monitor_thread: &Handler) {
    for (name, handler) in &watched.threads {
        let subject = format!("Blocked in handler on thread {name}");
        watched.unanswered.push(subject.clone());
        handler.post(move || answer(&subject));
    }
    // One at a time, so that the lock that is stuck is the one that is named.
    let monitors = watched.monitors.clone();
    monitor_thread.post(move || {
        for (name, monitor) in monitors {
            let subject = format!("Blocked in monitor {name}");
            WATCHED.lock().unanswered.push(subject.clone());
            monitor();
            answer(&subject);
        }
        answer(MONITORS);
    });
    watched.unanswered.push(MONITORS.into());
}

fn answer(subject: &str) {
    let mut watched = WATCHED.lock();
    watched.unanswered.retain(|asked| asked != subject);
    if watched.unanswered.is_empty() {
        CHANGED.notify_one();
    }
}

fn kill_system_process(subject: &str) -> ! {
    log::warn!(target: TAG, "*** WATCHDOG KILLING SYSTEM PROCESS: {subject}");
    dump_threads(sys::process::id());
    log::warn!(target: TAG, "*** GOODBYE!");
    sys::signal::die_of(sys::signal::Signal::KILL)
}

/// Keeps the stack of each of a process's threads in [`TRACES_FILE`].
/// Android: `ActivityManagerService.dumpStackTraces`.
pub fn dump_threads(pid: Pid) {
    // Shortening the time-outs brings an ANR on sooner, and makes no thread answer faster.
    let patience = scaled_timeout(DUMP_TIMEOUT).max(DUMP_TIMEOUT);
    let stacks = sys::backtrace::remote::dump_stacks(pid, patience);
    match stacks.and_then(|stacks| sys::fs::write(TRACES_FILE, stacks.text)) {
        Ok(()) => log::info!(target: TAG, "Wrote the stacks of pid {pid} to {TRACES_FILE}"),
        Err(error) => log::warn!(target: TAG, "Cannot write {TRACES_FILE} for pid {pid}: {error}"),
    }
}
