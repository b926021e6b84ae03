//! The calls that lock files. Linux: `sys_flock`, `fcntl_getlk` and `fcntl_setlk`.

use alloc::sync::Arc;
use core::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::descriptors::file;
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::locks::{Lock, Mode, Owner, WHOLE};
use crate::fs::{Fd, FileRef, Io};
use crate::memory::UserPtr;
use crate::task::{self, Pid};

/// `struct flock`.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Request {
    kind: u16,
    whence: u16,
    padding: u32,
    start: i64,
    /// 0 reaches to the end, however far that moves. A negative length ends at `start`.
    len: i64,
    pid: Pid,
    more_padding: u32,
}

impl Request {
    fn range(&self, open: &FileRef) -> Result<Range<u64>> {
        let base = match self.whence.into() {
            SEEK_SET => 0,
            SEEK_CUR => open.file.seek(0, SEEK_CUR).unwrap_or(0),
            SEEK_END => open.inode.size(),
            _ => return Err(Errno::EINVAL),
        };
        let start = i128::from(base) + i128::from(self.start);
        let [first, end] = match i128::from(self.len) {
            0 => [start, WHOLE.end.into()],
            len @ 1.. => [start, start + len],
            len => [start + len, start],
        };
        if start >= WHOLE.end.into() || end > WHOLE.end.into() {
            return Err(Errno::EOVERFLOW);
        }
        Ok(u64::try_from(first).or(Err(Errno::EINVAL))?..end as u64)
    }

    fn describe(&mut self, lock: &Lock) {
        let Range { start, end } = lock.range;
        self.kind = if lock.mode == Some(Mode::Shared) {
            F_RDLCK
        } else {
            F_WRLCK
        } as u16;
        self.whence = SEEK_SET as u16;
        self.start = start as i64;
        self.len = if end == WHOLE.end {
            0
        } else {
            (end - start) as i64
        };
        self.pid = if let Owner::Process(pid) = lock.owner {
            pid
        } else {
            -1
        };
    }
}

fn waiting(waits: bool) -> Io {
    Io {
        flags: if waits { 0 } else { O_NONBLOCK },
        offset: None,
    }
}

pub fn flock(fd: Fd, operation: u32) -> Result<()> {
    let mode = match operation & !LOCK_NB {
        LOCK_SH => Some(Mode::Shared),
        LOCK_EX => Some(Mode::Exclusive),
        LOCK_UN => None,
        _ => return Err(Errno::EINVAL),
    };
    let open = file(fd)?;
    let ([_, owner], locks) = (open.lock_owners(), &open.inode.locks);
    let wanted = Lock {
        owner,
        range: WHOLE,
        mode,
    };
    // The old lock goes first, or two readers that both want to write would wait for each other.
    if locks.obstacle(&wanted).is_some() {
        locks.release(|| [owner; 2]);
    }
    locks.set(&wanted, waiting(operation & LOCK_NB == 0))
}

/// The commands of `fcntl` that are about locks.
pub(super) fn lock_range(fd: Fd, command: u32, argument: UserPtr<Request>) -> Result<()> {
    let (open, mut request) = (file(fd)?, argument.read()?);
    let owner = match command {
        F_GETLK | F_SETLK | F_SETLKW => Owner::Process(task::current().process.pid),
        _ if request.pid != 0 => return Err(Errno::EINVAL),
        _ => open.lock_owners()[0],
    };
    let only_asks = matches!(command, F_GETLK | F_OFD_GETLK);
    let (mode, is_allowed) = match request.kind.into() {
        F_RDLCK => (Some(Mode::Shared), open.is_readable()),
        F_WRLCK => (Some(Mode::Exclusive), open.is_writable()),
        F_UNLCK if !only_asks => (None, true),
        _ => return Err(Errno::EINVAL),
    };
    let (range, locks) = (request.range(&open)?, &open.inode.locks);
    let wanted = Lock { owner, range, mode };
    if only_asks {
        match locks.obstacle(&wanted) {
            Some(lock) => request.describe(&lock),
            None => request.kind = F_UNLCK as u16,
        }
        return argument.write(&request);
    } else if !is_allowed {
        return Err(Errno::EBADF);
    }
    locks.set(&wanted, waiting(matches!(command, F_SETLKW | F_OFD_SETLKW)))?;
    // If another thread has closed the descriptor meanwhile, nothing would ever end this lock.
    let is_still_open = file(fd).is_ok_and(|now| Arc::ptr_eq(&now, &open));
    if !is_still_open && matches!(owner, Owner::Process(_)) {
        open.release_locks_of_process();
        return Err(Errno::EBADF);
    }
    Ok(())
}
