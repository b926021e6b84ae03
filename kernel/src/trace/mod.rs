//! Tracing. Linux: ftrace, which Android's `atrace` and Perfetto are built on.
//!
//! Events go into a bounded [`ring`] as they are, and become text only when [`tracefs`] is read.
//! While a kind of event is off, it costs one test of a word.

mod event;
mod ring;
pub mod tracefs;

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU32};

pub use event::{Event, Text};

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
}

const NAMED_GROUPS: [(&str, Group); 3] = [
    ("sched", Group::Sched),
    ("syscalls", Group::Syscalls),
    ("binder", Group::Binder),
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
    CHOSEN.store(Group::Sched as u32 | Group::Binder as u32, Relaxed);
    set_tracing(true);
    let event = Event::Marker(Text::new(b"I|0|start_kernel"));
    ring::push(ring::Record::new(Instant::now(), None, event));
}

/// Records that the running thread has done something.
#[inline(always)]
pub fn record(group: Group, event: impl FnOnce() -> Event) {
    if is_on(group) {
        record_now(event());
    }
}

#[cold]
fn record_now(event: Event) {
    let me = task::current();
    if FILTERED.load(Relaxed) && !me.process.is_traced.load(Relaxed) {
        return;
    }
    // The reader's own switches must not wake it, and nor must its own calls.
    let wakes = !matches!(event, Event::Switch { .. }) && !tracefs::is_reader(me.process.pid);
    ring::push(ring::Record::new(Instant::now(), Some(&me), event));
    if wakes {
        tracefs::wake_reader();
    }
}
