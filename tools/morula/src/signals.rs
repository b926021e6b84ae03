//! Ctrl-C and its kin, for the commands that must end QEMU in good order and then tidy up.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

/// The last signal that has come, or 0. The default catches none, as suits a test.
#[derive(Default)]
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    /// From now on, the signals that would end this process are only noted.
    pub fn catch() -> Result<Self> {
        let last = Arc::default();
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&last), signal as usize)?;
        }
        Ok(Self(last))
    }

    /// Keeps the terminal's Ctrl-C from a program, which is then ours to end.
    pub fn spare(&self, mut command: Command) -> Command {
        command.process_group(0);
        command
    }

    /// The signal that has come since the last call.
    pub fn take(&self) -> Option<i32> {
        Some(self.0.swap(0, SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
