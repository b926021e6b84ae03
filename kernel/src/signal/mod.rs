//! Signals. Linux: `kernel/signal.c`, and signal(7).
//!
//! [`send`] only notes a signal and gets one thread's attention. That thread acts on it in
//! [`before_user_mode`]: it runs a handler, stops, or ends its process.

mod deliver;
mod frame;
mod send;
mod state;

pub use deliver::{before_user_mode, deliver, pending, set_mask, take, with_mask};
pub use frame::{AlternateStack, RawInfo, return_from_handler, return_page};
pub use send::{discard, find_takers, force, raise, send, send_to_group, send_to_thread};
pub use state::{Action, Alarm, ProcessSignals, ThreadSignals};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::task::{self, Pid};

pub const LAST_SIGNAL: u32 = 64;

/// `sigset_t`. Signal 1 is the lowest bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct SignalSet(pub u64);

impl SignalSet {
    /// These can be neither handled, ignored nor blocked.
    pub const UNSTOPPABLE: Self = Self::of(&[SIGKILL, SIGSTOP]);
    /// What these do unless they are handled. All others end the process.
    const STOPPING: Self = Self::of(&[SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU]);
    const HARMLESS: Self = Self::of(&[SIGCHLD, SIGCONT, SIGURG, SIGWINCH]);

    pub const fn of(signals: &[u32]) -> Self {
        match signals {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << (*first - 1) | Self::of(rest).0),
        }
    }

    pub fn contains(self, signal: u32) -> bool {
        self.0 & 1 << (signal - 1) != 0
    }
}

/// One signal, and where it came from.
#[derive(Clone, Copy, Debug, Default)]
pub struct SignalInfo {
    pub number: u32,
    pub code: i32,
    pub pid: Pid,
    pub uid: u32,
    /// A child's exit status.
    pub status: i32,
    /// The address of a fault.
    pub address: usize,
}

impl SignalInfo {
    pub fn from_kernel(number: u32) -> Self {
        Self::fault(number, SI_KERNEL, 0)
    }

    pub fn fault(number: u32, code: u32, address: usize) -> Self {
        Self {
            number,
            code: code as i32,
            address,
            ..Self::default()
        }
    }

    /// Sent by the running thread.
    pub fn from_caller(number: u32, code: i32) -> Self {
        let me = task::current();
        let (pid, uid) = (me.process.pid, me.credentials().uid.real);
        Self {
            number,
            code,
            pid,
            uid,
            ..Self::default()
        }
    }
}
