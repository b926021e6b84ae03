//! How a tracing command ends. It holds signals back, to turn tracing off and print what is left.
//!
//! It may then be asleep in a write that nobody will ever read. So a second thread looks on, and
//! lets the signal take its course if the first has stopped getting anywhere.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use sys::poll::READABLE;
use sys::signal::{self, Signal, SignalFd};
use sys::time::Duration;

use crate::failure::Outcome;

const INTERRUPTIONS: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::HUP];
/// A reader that is only slow still gets the command's last words.
const GRACE: Duration = Duration::from_secs(1);

static HAS_PROGRESSED: AtomicBool = AtomicBool::new(false);

/// The signals after which tracing is turned off again: a child's end is one. Wait for the result
/// to become readable, but do not take the signal, which the second thread must see too.
pub fn ending_signals() -> Outcome<SignalFd> {
    let all = SignalFd::new(&[&INTERRUPTIONS[..], &[Signal::CHLD, Signal::PIPE]].concat())?;
    let interruptions = SignalFd::new(&INTERRUPTIONS)?;
    sys::thread::spawn_named("ending", move || end_when_stuck(&interruptions))?;
    Ok(all)
}

/// If the reader of the output has left, as `head` does, this ends in silence like any command.
pub fn end_if_unread(signals: &SignalFd) {
    if core::iter::from_fn(|| signals.take()).any(|signal| signal == Signal::PIPE) {
        signal::die_of(Signal::PIPE);
    }
}

/// A line of the trace has been dealt with.
pub fn note_progress() {
    HAS_PROGRESSED.store(true, Relaxed);
}

fn end_when_stuck(interruptions: &SignalFd) {
    let _ = sys::raw::retry(|| interruptions.wait_for(READABLE, None));
    loop {
        sys::thread::sleep(GRACE);
        if !HAS_PROGRESSED.swap(false, Relaxed) {
            let _ = super::stop_tracing();
            signal::die_of(interruptions.take().unwrap_or(Signal::INT));
        }
    }
}
