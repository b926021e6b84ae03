//! The thread that answers `kill -3` with every thread's stack. Android: `SignalCatcher`.
//!
//! Differs from Android, where tombstoned puts the dump in a file under `/data/anr`. Here it goes
//! to the sender if that waits for it, as for an ANR. Else it goes to the log, as it did before
//! Android had tombstoned, and to standard error.

use alloc::format;
use sys::poll::{PollFd, poll};
use sys::signal::{Signal, SignalFd};
use vm::{Outcome, Thread, exceptions, natives, natives::Natives};

pub const NATIVES: &[Natives] = natives! {
    "Ldalvik/system/VMRuntime;" { "dumpThreadsOnQuit" => dump_threads_on_quit }
};

fn dump_threads_on_quit(thread: &mut Thread) -> Outcome<()> {
    let signals = SignalFd::new(&[Signal::QUIT]);
    let signals =
        signals.map_err(|errno| thread.throw(exceptions::IO, format_args!("signalfd: {errno}")))?;
    loop {
        let _ = thread.blocking(|| poll(&mut [PollFd::new(*signals, sys::abi::POLLIN)], None));
        let Some((_, sender)) = signals.take_with_sender() else {
            continue;
        };
        let (pid, command) = (sys::process::id(), sys::env::args().join(" "));
        let threads = thread.dump_threads();
        if let Some(asker) = thread.blocking(|| sys::backtrace::remote::connect(sender)) {
            let _ = thread.blocking(|| asker.send_all(threads.as_bytes()));
            continue;
        }
        let dump = format!(
            "----- pid {pid} -----\nCmd line: {command}\n\n{threads}\n----- end {pid} -----"
        );
        thread.blocking(|| {
            sys::eprintln!("{dump}");
            // The console shows standard error already, and leaves out lines of this priority.
            dump.lines()
                .for_each(|line| log::debug!(target: "art", "{line}"));
        });
    }
}
