//! Ctrl-C and its kin, for the commands that must end QEMU in good order and then tidy up.

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::qemu::Session;

/// The last signal that has come, or 0. The default catches none, as suits a test.
#[derive(Default)]
pub struct Signals {
    last: Arc<AtomicUsize>,
    are_caught: bool,
}

impl Signals {
    /// From now on, the signals that would end this process are only noted.
    pub fn catch() -> Result<Self> {
        let last = Arc::default();
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&last), signal as usize)?;
        }
        Ok(Self {
            last,
            are_caught: true,
        })
    }

    /// Starts a QEMU that the terminal's Ctrl-C ends only if it ends us too.
    pub fn start(&self, qemu: Command) -> Result<Session> {
        if self.are_caught {
            Session::start_apart(qemu)
        } else {
            Session::start(qemu)
        }
    }

    /// Whether there is a signal to take.
    pub fn has_come(&self) -> bool {
        self.last.load(SeqCst) != 0
    }

    /// The signal that has come since the last call.
    pub fn take(&self) -> Option<i32> {
        Some(self.last.swap(0, SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
