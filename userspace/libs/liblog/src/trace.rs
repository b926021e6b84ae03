//! A program's own events in the kernel's trace. Android: `ATRACE_BEGIN` and `ATRACE_END`.
//!
//! While nobody traces, a slice costs one look at a property in shared memory.
//!
//! Differs from Android: there is one switch, not a tag for each part. The marker file is opened
//! for each event, so that zygote has no descriptor to hand down.

use alloc::{format, string::String};

use sys::{abi::O_WRONLY, fs::File, process::Pid};

/// Set while a trace is recorded.
pub const PROPERTY: &str = "debug.atrace.tags.enableflags";

/// A stretch of this thread's work, which ends when this is dropped.
#[must_use]
pub struct Slice(());

impl Slice {
    /// Begins a slice, if a trace is being recorded.
    pub fn begin(name: impl FnOnce() -> String) -> Option<Self> {
        is_on().then(|| {
            mark(&format!("B|{}|{}", sys::process::id(), name()));
            Self(())
        })
    }
}

impl Drop for Slice {
    fn drop(&mut self) {
        mark(&format!("E|{}", sys::process::id()));
    }
}

/// Notes that this thread has reached a step whose end is not marked.
pub fn step(name: &str) {
    if is_on() {
        mark(&format!("I|{}|step: {name}", sys::process::id()));
    }
}

/// The other end of a [`message`].
#[derive(Clone, Copy)]
pub enum Peer {
    /// It went to this process.
    To(Pid),
    /// It came from this process.
    From(Pid),
}

/// Notes something that crosses a socket, which the kernel's trace cannot tell from other bytes.
/// The page of a trace draws it as an arrow. Not in Android.
pub fn message(peer: Peer, name: &str, contents: impl FnOnce() -> String) {
    if !is_on() {
        return;
    }
    let peer = match peer {
        Peer::To(pid) => format!("to {pid}"),
        Peer::From(pid) => format!("from {pid}"),
    };
    let (pid, contents) = (sys::process::id(), contents());
    mark(&format!("I|{pid}|message {peer}: {name}: {contents}"));
}

fn is_on() -> bool {
    properties::get_bool(PROPERTY) == Some(true)
}

fn mark(text: &str) {
    if let Ok(marker) = File::open_with("/sys/kernel/tracing/trace_marker", O_WRONLY, 0) {
        let _ = marker.write(text.as_bytes());
    }
}
