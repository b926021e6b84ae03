//! Saves a service's state, whole or not at all. Android: `AtomicFile`.
//!
//! A service saves a change before it makes it, and fails the call if the save fails. So what it
//! has said is done is still so after a restart.
//!
//! A phone's `/data` reserves some blocks for the system. Ours cannot, so a file holds that room,
//! and gives it up when apps, or their APKs, have taken all the rest.

use alloc::{format, string::ToString};
use core::fmt;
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
pub fn write(path: &'static str, text: &str) -> Result<(), NotSaved> {
    /// Its lock lets one file be written at a time.
    static RESERVE_SIZE: Mutex<usize> = Mutex::new(LEAST_RESERVE);
    let (mut reserve_size, draft) = (RESERVE_SIZE.lock(), format!("{path}.new"));
    let save = || fs::write(&draft, text).and_then(|()| fs::rename(&draft, path));
    let saved = match save() {
        Err(full @ (Errno::ENOSPC | Errno::EDQUOT)) => {
            fs::write(RESERVE, "").or(Err(full)).and_then(|()| save())
        }
        saved => saved,
    };
    match saved {
        // The next draft of this file needs as much room, and may be longer.
        Ok(()) => *reserve_size = reserve_size.max(2 * text.len()),
        Err(_) => _ = fs::remove_file(&draft),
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
        reserve.write_all(&[0; 4096])?;
    }
    Ok(())
}
