//! A counter that can be waited for. Linux: `fs/eventfd.c`. It is how `Looper::wake` works.

use machine::SpinLock;

use crate::errno::{Errno, Result};
use crate::fs::{Events, File, Io, Readiness, UserBuffer};
use crate::memory::patiently;

pub struct EventFd {
    count: SpinLock<u64>,
    /// Whether a read takes 1, rather than all.
    is_semaphore: bool,
    readiness: Readiness,
}

impl EventFd {
    pub fn new(count: u64, is_semaphore: bool) -> Self {
        Self {
            count: SpinLock::new(count),
            is_semaphore,
            readiness: Readiness::in_turns(Events::IN),
        }
    }
}

impl File for EventFd {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        if buffer.len() < size_of::<u64>() {
            return Err(Errno::EINVAL);
        }
        let taken = self.readiness.retry("eventfd_read", Events::IN, io, || {
            let mut count = self.count.lock();
            let taken = if self.is_semaphore {
                (*count).min(1)
            } else {
                *count
            };
            *count -= taken;
            if taken > 0 {
                Ok(taken)
            } else {
                Err(Errno::EAGAIN)
            }
        })?;
        self.readiness.notify(Events::OUT);
        patiently(|| buffer.put(&taken.to_ne_bytes()))
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let mut bytes = [0; size_of::<u64>()];
        if buffer.len() < bytes.len() {
            return Err(Errno::EINVAL);
        }
        buffer.take(&mut bytes)?;
        let added = u64::from_ne_bytes(bytes);
        if added == u64::MAX {
            return Err(Errno::EINVAL);
        }
        self.readiness.retry("eventfd_write", Events::OUT, io, || {
            let mut count = self.count.lock();
            let sum = count.checked_add(added).filter(|&sum| sum < u64::MAX);
            *count = sum.ok_or(Errno::EAGAIN)?;
            Ok(())
        })?;
        self.readiness.notify(Events::IN);
        Ok(bytes.len())
    }

    fn poll(&self) -> Events {
        let count = *self.count.lock();
        Events::IN.when(count > 0) | Events::OUT.when(count < u64::MAX - 1)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.readiness)
    }
}
