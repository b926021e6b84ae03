//! Saves a service's state, whole or not at all. Android: `AtomicFile`.
//!
//! A phone's `/data` reserves some blocks for the system. Ours cannot, so a file holds that room,
//! and gives it up when apps have taken all the rest.

use alloc::format;
use sys::{Errno, Result, fs, sync::Mutex};

const RESERVE: &str = "/data/system/reserve";
const RESERVE_SIZE: u64 = 256 << 10;

/// The old file stays whole until the new one is.
pub fn write(path: &str, text: &str) -> Result<()> {
    static WRITING: Mutex<()> = Mutex::new(());
    let (_writing, draft) = (WRITING.lock(), format!("{path}.new"));
    let save = || fs::write(&draft, text).and_then(|()| fs::rename(&draft, path));
    let saved = match save() {
        Err(Errno::ENOSPC) => fs::write(RESERVE, "").and_then(|()| save()),
        saved => saved,
    };
    // It takes what it can get, and the rest next time.
    let _ = fill_reserve();
    saved
}

fn fill_reserve() -> Result<()> {
    let reserve = fs::File::append(RESERVE)?;
    while reserve.metadata()?.size < RESERVE_SIZE {
        reserve.write_all(&[0; 4096])?;
    }
    Ok(())
}
