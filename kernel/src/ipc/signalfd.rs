//! Blocked signals, read as records. Linux: `fs/signalfd.c`. It is how init hears of `SIGCHLD`.
//!
//! A signalfd shows the signals of whoever reads it, which after `fork` need not be who made it.
//! So all of them share one [`Readiness`]: signals are rare, and a false alarm costs one look.

use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use zerocopy::{FromZeros, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{Events, File, Io, Readiness, UserBuffer, partial};
use crate::signal::{self, SignalSet};

static ARRIVALS: Readiness = Readiness::new();

/// A signal has become pending somewhere.
pub fn signal_arrived() {
    ARRIVALS.notify(Events::IN);
}

/// `struct signalfd_siginfo`.
#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    number: u32,
    errno: i32,
    code: i32,
    pid: i32,
    uid: u32,
    unused: [u32; 5],
    status: i32,
    more_unused: [u32; 7],
    address: u64,
    padding: [u8; 48],
}

#[derive(Default)]
pub struct SignalFd {
    mask: AtomicU64,
}

impl SignalFd {
    pub fn set_mask(&self, mask: SignalSet) {
        self.mask
            .store(mask.0 & !(1 << (SIGKILL - 1) | 1 << (SIGSTOP - 1)), Relaxed);
        signal_arrived();
    }

    fn read_all(&self, buffer: &mut UserBuffer) -> Result<()> {
        while buffer.len() >= size_of::<Record>() {
            let info = signal::take(SignalSet(self.mask.load(Relaxed))).ok_or(Errno::EAGAIN)?;
            let record = Record {
                number: info.number,
                code: info.code,
                pid: info.pid,
                uid: info.uid,
                status: info.status,
                address: info.address as u64,
                ..Record::new_zeroed()
            };
            buffer.put(record.as_bytes())?;
        }
        Ok(())
    }
}

impl File for SignalFd {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let room = buffer.len();
        if room < size_of::<Record>() {
            return Err(Errno::EINVAL);
        }
        ARRIVALS.retry("signalfd_read", Events::IN, io, || {
            let outcome = self.read_all(buffer);
            partial(room - buffer.len(), outcome)
        })
    }

    fn poll(&self) -> Events {
        Events::IN.when(signal::pending().0 & self.mask.load(Relaxed) != 0)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&ARRIVALS)
    }
}
