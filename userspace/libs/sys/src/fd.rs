//! File descriptors, and what all kinds of them can do.
//!
//! [`Fd`] has the methods. [`OwnedFd`], files and sockets close it when dropped, and
//! dereference to it. Every descriptor that this crate opens is closed on `exec`.

use crate::abi::*;
use crate::raw::retry;
use crate::{Errno, Result, calls, platform};
use alloc::vec::Vec;
use core::ops::Deref;

/// A descriptor's number.
pub type RawFd = i32;

/// A descriptor that someone else closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fd(pub RawFd);

impl Fd {
    /// Standard input.
    pub const STDIN: Self = Self(0);
    /// Standard output.
    pub const STDOUT: Self = Self(1);
    /// Standard error.
    pub const STDERR: Self = Self(2);

    /// The number.
    pub fn as_raw_fd(self) -> RawFd {
        self.0
    }

    /// Reads what is there, or 0 bytes at the end. A handled signal makes it fail with `EINTR`.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize> {
        calls::read(self, buffer)
    }

    /// Fills `buffer`, or fails with `ENODATA` if the end comes first.
    pub fn read_exact(self, mut buffer: &mut [u8]) -> Result<()> {
        while !buffer.is_empty() {
            match retry(|| self.read(buffer))? {
                0 => return Err(Errno::ENODATA),
                count => buffer = &mut buffer[count..],
            }
        }
        Ok(())
    }

    /// Reads all that is left.
    pub fn read_to_end(self) -> Result<Vec<u8>> {
        let (mut bytes, mut length) = (Vec::new(), 0);
        let expected = self.metadata().map_or(0, |metadata| metadata.size as usize);
        loop {
            if length == bytes.len() {
                let more = length.max(expected + 1).max(1024);
                bytes.try_reserve_exact(more).map_err(|_| Errno::ENOMEM)?;
                bytes.resize(length + more, 0);
            }
            match retry(|| self.read(&mut bytes[length..]))? {
                0 => break,
                count => length += count,
            }
        }
        bytes.truncate(length);
        Ok(bytes)
    }

    /// Reads from `offset`, leaving the file's position alone.
    pub fn read_at(self, buffer: &mut [u8], offset: u64) -> Result<usize> {
        calls::pread64(self, buffer, offset)
    }

    /// Writes as much as fits.
    pub fn write(self, bytes: &[u8]) -> Result<usize> {
        platform::write(self, bytes)
    }

    /// Writes all of `bytes`.
    pub fn write_all(self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            match retry(|| self.write(bytes))? {
                0 => return Err(Errno::EIO),
                count => bytes = &bytes[count..],
            }
        }
        Ok(())
    }

    /// Writes formatted text in one piece. This is what `write!(fd, …)` calls.
    pub fn write_fmt(self, text: core::fmt::Arguments) -> Result<()> {
        self.write_all(alloc::fmt::format(text).as_bytes())
    }

    /// Writes at `offset`, leaving the file's position alone.
    pub fn write_at(self, bytes: &[u8], offset: u64) -> Result<usize> {
        calls::pwrite64(self, bytes, offset)
    }

    /// Moves the file's position, and returns the new one.
    pub fn seek(self, to: SeekFrom) -> Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (offset as i64, SEEK_SET),
            SeekFrom::Current(offset) => (offset, SEEK_CUR),
            SeekFrom::End(offset) => (offset, SEEK_END),
        };
        calls::lseek(self, offset, whence).map(|position| position as u64)
    }

    /// Cuts or extends the file.
    pub fn set_len(self, length: u64) -> Result<()> {
        calls::ftruncate(self, length).map(drop)
    }

    /// Returns when the file and its attributes would outlast a power cut: `fsync`.
    pub fn sync_all(self) -> Result<()> {
        calls::fsync(self).map(drop)
    }

    /// Like [`sync_all`](Self::sync_all), but its times may lag: `fdatasync`.
    pub fn sync_data(self) -> Result<()> {
        calls::fdatasync(self).map(drop)
    }

    /// Takes or gives up a lock on the whole file, as `abi::LOCK_*` says: `flock`.
    pub fn lock(self, operation: u32) -> Result<()> {
        calls::flock(self, operation).map(drop)
    }

    /// Another descriptor for the same open file.
    pub fn try_clone(self) -> Result<OwnedFd> {
        self.duplicate_from(0)
    }

    /// Like [`try_clone`](Self::try_clone), with a number of at least `lowest`.
    pub fn duplicate_from(self, lowest: RawFd) -> Result<OwnedFd> {
        // SAFETY: this command takes only a number.
        unsafe { syscall!(__NR_fcntl, self, F_DUPFD_CLOEXEC, lowest) }.map(OwnedFd::from_result)
    }

    /// Makes `target` name this file too, and stay open on `exec`: `dup2`.
    pub fn duplicate_to(self, target: Fd) -> Result<()> {
        if self == target {
            return self.set_close_on_exec(false);
        }
        calls::dup3(self, target, 0).map(drop)
    }

    /// Chooses whether `exec` closes this descriptor.
    pub fn set_close_on_exec(self, close: bool) -> Result<()> {
        let flags = if close { FD_CLOEXEC } else { 0 };
        // SAFETY: this command takes only a number.
        unsafe { syscall!(__NR_fcntl, self, F_SETFD, flags) }.map(drop)
    }

    /// Chooses whether calls that would wait fail with `EAGAIN` instead.
    pub fn set_nonblocking(self, nonblocking: bool) -> Result<()> {
        // SAFETY: this command takes nothing.
        let others = unsafe { syscall!(__NR_fcntl, self, F_GETFL) }? as u32 & !O_NONBLOCK;
        let flags = others | if nonblocking { O_NONBLOCK } else { 0 };
        // SAFETY: this command takes only a number.
        unsafe { syscall!(__NR_fcntl, self, F_SETFL, flags) }.map(drop)
    }

    /// Closes a descriptor that no [`OwnedFd`] holds, such as an inherited one.
    pub fn close(self) -> Result<()> {
        calls::close(self).map(drop)
    }

    /// How many bytes a read would get at once, from a file, a pipe, a socket or a terminal.
    pub fn bytes_waiting(self) -> Result<usize> {
        let mut count = 0_i32;
        // SAFETY: this request writes one `int`.
        unsafe { self.ioctl(linux_raw_sys::ioctl::FIONREAD, &mut count) }?;
        Ok(count.max(0) as usize)
    }

    /// Sends a device a request.
    ///
    /// # Safety
    /// `argument` must be what the device expects for `request`, with any pointers in it valid.
    pub unsafe fn ioctl<T>(self, request: u32, argument: *mut T) -> Result<usize> {
        // SAFETY: the caller's promise.
        unsafe { syscall!(__NR_ioctl, self, request, argument as usize) }
    }
}

/// Where [`Fd::seek`] counts from.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum SeekFrom {
    Start(u64),
    Current(i64),
    End(i64),
}

/// A descriptor that is closed when this is dropped.
#[derive(Debug, PartialEq, Eq)]
pub struct OwnedFd(Fd);

impl OwnedFd {
    /// Takes over a descriptor that nothing else will close.
    pub fn from_raw_fd(fd: RawFd) -> Self {
        Self(Fd(fd))
    }

    /// Gives the descriptor up without closing it.
    pub fn into_raw_fd(self) -> RawFd {
        core::mem::ManuallyDrop::new(self).as_raw_fd()
    }

    pub(crate) fn from_result(fd: usize) -> Self {
        Self::from_raw_fd(fd as RawFd)
    }
}

impl Deref for OwnedFd {
    type Target = Fd;

    fn deref(&self) -> &Fd {
        &self.0
    }
}

impl Drop for OwnedFd {
    fn drop(&mut self) {
        let _ = self.0.close();
    }
}

/// A new pipe: the end to read, and the end to write.
pub fn pipe() -> Result<(OwnedFd, OwnedFd)> {
    let mut ends: [RawFd; 2] = [0; 2];
    calls::pipe2(&mut ends, O_CLOEXEC)?;
    Ok(ends.map(OwnedFd::from_raw_fd).into())
}

/// Declares a kind of descriptor, which dereferences to [`Fd`] and converts to [`OwnedFd`].
macro_rules! descriptor {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name($crate::fd::OwnedFd);

        impl core::ops::Deref for $name {
            type Target = $crate::fd::Fd;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl From<$crate::fd::OwnedFd> for $name {
            fn from(fd: $crate::fd::OwnedFd) -> Self {
                Self(fd)
            }
        }

        impl From<$name> for $crate::fd::OwnedFd {
            fn from(value: $name) -> Self {
                value.0
            }
        }
    };
}
pub(crate) use descriptor;
