//! Tracing. Linux: ftrace, which Android's `atrace` and Perfetto are built on.
//!
//! Events go into a bounded [`ring`] as they are, and become text only when [`tracefs`] is read.
//! While a kind of event is off, it costs one test of a word.

mod event;
mod ring;
mod sample;
pub mod tracefs;

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU32};

pub use event::{Event, Text};
pub use sample::Sample;

use crate::task;
use crate::time::Instant;

/// The kinds of event, under the names of Linux's groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Sched = 1,
    Syscalls = 2,
    Binder = 4,
    /// What programs write to `trace_marker`. It is on whenever tracing is.
    Marker = 8,
    /// What binder's transactions carry. It counts only beside `Binder`, and is not in Linux.
    BinderData = 16,
}

const NAMED_GROUPS: [(&str, Group); 4] = [
    ("sched", Group::Sched),
    ("syscalls", Group::Syscalls),
    ("binder", Group::Binder),
    ("binder_data", Group::BinderData),
];

/// The groups that are chosen, and those that are recorded now.
static CHOSEN: AtomicU32 = AtomicU32::new(0);
static ACTIVE: AtomicU32 = AtomicU32::new(0);
/// Whether only the processes marked `is_traced` count.
static FILTERED: AtomicBool = AtomicBool::new(false);

#[inline(always)]
pub fn is_on(group: Group) -> bool {
    ACTIVE.load(Relaxed) & group as u32 != 0
}

fn set_tracing(on: bool) {
    let groups = CHOSEN.load(Relaxed) | Group::Marker as u32;
    ACTIVE.store(if on { groups } else { 0 }, Relaxed);
}

/// For `trace` on the command line. System calls would soon push the boot out of the ring.
pub fn start_at_boot() {
    let groups = Group::Sched as u32 | Group::Binder as u32 | Group::BinderData as u32;
    CHOSEN.store(groups, Relaxed);
    set_tracing(true);
    mark("I|0|part: Boot");
}

/// Adds an event in the form that programs give theirs, for what comes before any program.
pub fn mark(text: &str) {
    if is_on(Group::Marker) {
        let event = Event::Marker(text.into());
        ring::push(ring::Record::new(Instant::now(), None, event));
    }
}

/// Records that the running thread has done something.
#[inline(always)]
pub fn record(group: Group, event: impl FnOnce() -> Event) {
    if is_on(group) {
        record_now(event());
    }
}

/// Whether the running process is one of those that are traced.
pub fn covers_this_process() -> bool {
    !FILTERED.load(Relaxed) || task::current().process.is_traced.load(Relaxed)
}

#[cold]
fn record_now(event: Event) {
    if !covers_this_process() {
        return;
    }
    let me = task::current();
    // The reader's own switches must not wake it, and nor must its own calls.
    let wakes = !matches!(event, Event::Switch { .. }) && !tracefs::is_reader(me.process.pid);
    ring::push(ring::Record::new(Instant::now(), Some(&me), event));
    if wakes {
        tracefs::wake_reader();
    }
}
