//! `/dev/null`, `/dev/zero`, `/dev/full` and the random devices. Linux: `drivers/char/mem.c`.

use alloc::sync::Arc;

use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{self, File, Io, MapRequest, UserBuffer, partial};
use crate::memory::Backing;
use crate::memory::patiently;
use crate::{random, task};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Null,
    Zero,
    Full,
    Random,
}

pub fn init() {
    for (name, minor, source) in [
        ("null", 3, Source::Null),
        ("zero", 5, Source::Zero),
        ("full", 7, Source::Full),
        ("random", 8, Source::Random),
        ("urandom", 9, Source::Random),
    ] {
        device::register(name, DeviceNumber(1, minor), 0o666, move |_| Ok(source));
    }
}

impl Source {
    fn fill(self, buffer: &mut UserBuffer) -> Result<()> {
        while self != Self::Null && !buffer.is_empty() {
            if self == Self::Random {
                let mut bytes = [0; 256];
                random::fill(&mut bytes);
                patiently(|| buffer.put(&bytes))?;
            } else {
                patiently(|| buffer.put_zeros(usize::MAX))?;
            }
            task::checkpoint()?;
        }
        Ok(())
    }
}

impl File for Source {
    fn read(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        let wanted = buffer.len();
        let outcome = self.fill(buffer);
        partial(wanted - buffer.len(), outcome)
    }

    fn write(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        if *self == Self::Full {
            Err(Errno::ENOSPC)
        } else {
            Ok(buffer.len())
        }
    }

    fn seek(&self, _: i64, _: u32) -> Result<u64> {
        Ok(0)
    }

    fn has_position(&self) -> bool {
        true
    }

    fn mmap(&self, request: &MapRequest) -> Result<Arc<dyn Backing>> {
        match self {
            Self::Zero => fs::shared_memory(request.len.saturating_add(request.offset as usize)),
            _ => Err(Errno::ENODEV),
        }
    }
}
