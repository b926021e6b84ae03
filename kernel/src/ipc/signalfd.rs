//! Blocked signals, read as records. Linux: `fs/signalfd.c`. It is how init hears of `SIGCHLD`.
//!
//! A signalfd shows the signals of whoever reads it, which after `fork` need not be who made it.
//! So each process lists the signalfds that it has looked at, and its signals are news to those.

use alloc::collections::BTreeMap;
use alloc::sync::{Arc, Weak};
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::SpinLock;
use zerocopy::{FromZeros, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{Events, File, Io, Readiness, UserBuffer, partial};
use crate::memory::patiently;
use crate::signal::{self, SignalSet};
use crate::task;

/// The signalfds that one process has read or polled, by address.
#[derive(Default)]
pub struct Listeners(SpinLock<BTreeMap<usize, Weak<Readiness>>>);

impl Listeners {
    fn add(&self, readiness: &Arc<Readiness>) {
        let mut all = self.0.lock();
        let is_new = all
            .insert(Arc::as_ptr(readiness).addr(), Arc::downgrade(readiness))
            .is_none();
        // Those that were closed go whenever the list has doubled, so that is cheap for each.
        if is_new && all.len().is_power_of_two() {
            all.retain(|_, readiness| readiness.strong_count() > 0);
        }
    }

    /// A signal has become pending for the process.
    pub fn notify(&self) {
        for readiness in self.0.lock().values().filter_map(Weak::upgrade) {
            readiness.notify(Events::IN);
        }
    }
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
    readiness: Arc<Readiness>,
}

impl SignalFd {
    pub fn set_mask(&self, mask: SignalSet) {
        self.mask
            .store(mask.0 & !(1 << (SIGKILL - 1) | 1 << (SIGSTOP - 1)), Relaxed);
        self.listen();
        self.readiness.notify(Events::IN);
    }

    fn listen(&self) {
        task::current().process.files.signalfds.add(&self.readiness);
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
            patiently(|| buffer.put(record.as_bytes()))?;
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
        self.listen();
        self.readiness.retry("signalfd_read", Events::IN, io, || {
            let outcome = self.read_all(buffer);
            partial(room - buffer.len(), outcome)
        })
    }

    fn poll(&self) -> Events {
        self.listen();
        Events::IN.when(signal::pending().0 & self.mask.load(Relaxed) != 0)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.readiness)
    }
}
