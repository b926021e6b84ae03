//! Saves a service's [`StateFile`], even when `/data` is full. Android: `AtomicFile`.
//!
//! A service saves a change before it makes it, and fails the call if the save fails. So what it
//! has said is done is still so after a power cut.
//!
//! The disk reserves some blocks for the system, but root can take those, and `/data` in memory has
//! none. So a file holds some room too, and gives it up when all the rest is taken.

use alloc::string::ToString;
use core::fmt;
use state_file::StateFile;
use sys::{Errno, fs, sync::Mutex};

const RESERVE: &str = "/data/system/reserve";
const LEAST_RESERVE: usize = 256 << 10;

/// A save that failed, and left the old file as it was.
#[derive(Debug)]
pub struct NotSaved {
    path: &'static str,
    /// Why.
    pub cause: Errno,
}

impl fmt::Display for NotSaved {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Cannot write {}: {}", self.path, self.cause)
    }
}

impl From<NotSaved> for parcel::Error {
    fn from(failure: NotSaved) -> Self {
        Self::IllegalState(failure.to_string())
    }
}

/// The old file stays whole until the new one is. A failure is also logged.
pub fn write(file: &StateFile, text: &str) -> Result<(), NotSaved> {
    /// Its lock lets one file be written at a time.
    static RESERVE_SIZE: Mutex<usize> = Mutex::new(LEAST_RESERVE);
    let (mut reserve_size, path) = (RESERVE_SIZE.lock(), file.path);
    let saved = match file.save(text) {
        Err(full @ (Errno::ENOSPC | Errno::EDQUOT)) => {
            // A block is free for others only once its freeing is durable.
            let freed = fs::remove_file(RESERVE).and_then(|()| state_file::sync_name(RESERVE));
            freed.or(Err(full)).and_then(|()| file.save(text))
        }
        saved => saved,
    };
    if saved.is_ok() {
        // The next draft of this file needs as much room, and may be longer.
        *reserve_size = reserve_size.max(2 * text.len());
    }
    // It takes what it can get, and the rest next time.
    let _ = fill_reserve(*reserve_size);
    saved
        .map_err(|cause| NotSaved { path, cause })
        .inspect_err(|failure| log::error!("{failure}"))
}

fn fill_reserve(size: usize) -> sys::Result<()> {
    let reserve = fs::File::append(RESERVE)?;
    while reserve.metadata()?.size < size as u64 {
        reserve.write_all(&[0; 16 << 10])?;
    }
    Ok(())
}
