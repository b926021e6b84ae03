//! Puts this process's descriptors into parcels, and takes them out.
//!
//! A descriptor that came with a call is the caller's choice: it may never deliver a byte, or never
//! take one. While that call is served, reading and writing it therefore end when the caller dies.

use parcel::{Error, FileDescriptor, ParcelFileDescriptor, Result};
use sys::Errno;
use sys::fd::{Fd, OwnedFd};
use sys::poll::{READABLE, WRITABLE};
use sys::process::Pid;

use crate::caller;

struct Descriptor {
    file: OwnedFd,
    /// The process whose call brought it, or 0.
    lender: Pid,
}

/// Makes a file fit for a parcel. It closes when the last clone of the result is dropped.
pub fn wrap(file: impl Into<OwnedFd>) -> ParcelFileDescriptor {
    lent_by(0, file.into())
}

pub(crate) fn lent_by(lender: Pid, file: OwnedFd) -> ParcelFileDescriptor {
    ParcelFileDescriptor::new(Descriptor { file, lender })
}

/// The descriptor behind `file`, which stays open for as long as `file` lives. If a caller has
/// lent it, read and write `file` instead: nothing ends a wait on this.
pub fn borrow(file: &ParcelFileDescriptor) -> Fd {
    Fd(file.raw())
}

impl Descriptor {
    /// Makes one read or write on behalf of the lender.
    fn transfer(&self, ready: u32, mut io: impl FnMut() -> sys::Result<usize>) -> Result<usize> {
        let _watch = caller::Watch::begin()?;
        loop {
            caller::check()?;
            match io() {
                Err(Errno::EINTR) => {}
                Err(Errno::EAGAIN) => caller::wait_for(*self.file, ready)?,
                result => return result.map_err(status),
            }
        }
    }
}

impl FileDescriptor for Descriptor {
    fn raw(&self) -> i32 {
        self.file.as_raw_fd()
    }

    fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        if !caller::is_served(self.lender) {
            return sys::raw::retry(|| self.file.read(buffer)).map_err(status);
        }
        // Asleep in `read`, we could take the line that is typed right after Ctrl-C, before the
        // watcher has woken us. So wait in `poll`, unless an empty read shows that to be hopeless.
        self.transfer(READABLE, || self.file.read(&mut []))?;
        caller::wait_for(*self.file, READABLE)?;
        self.transfer(READABLE, || self.file.read(buffer))
    }

    fn write_all(&self, mut bytes: &[u8]) -> Result<()> {
        if !caller::is_served(self.lender) {
            return self.file.write_all(bytes).map_err(status);
        }
        while !bytes.is_empty() {
            match self.transfer(WRITABLE, || self.file.write(bytes))? {
                0 => return Err(status(Errno::EIO)),
                count => bytes = &bytes[count..],
            }
        }
        Ok(())
    }
}

pub(crate) fn status(errno: Errno) -> Error {
    Error::Status(-errno.0)
}
