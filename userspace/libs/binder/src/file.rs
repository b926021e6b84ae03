//! Puts this process's descriptors into parcels, and takes them out.

use parcel::{Error, FileDescriptor, ParcelFileDescriptor, Result};
use sys::fd::{Fd, OwnedFd};

struct Descriptor(OwnedFd);

/// Makes a file fit for a parcel. It closes when the last clone of the result is dropped.
pub fn wrap(file: impl Into<OwnedFd>) -> ParcelFileDescriptor {
    ParcelFileDescriptor::new(Descriptor(file.into()))
}

/// The descriptor behind `file`, which stays open for as long as `file` lives.
pub fn borrow(file: &ParcelFileDescriptor) -> Fd {
    Fd(file.raw())
}

impl FileDescriptor for Descriptor {
    fn raw(&self) -> i32 {
        self.0.as_raw_fd()
    }

    fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        sys::raw::retry(|| self.0.read(buffer)).map_err(status)
    }

    fn write_all(&self, bytes: &[u8]) -> Result<()> {
        self.0.write_all(bytes).map_err(status)
    }
}

fn status(errno: sys::Errno) -> Error {
    Error::Status(-errno.0)
}
