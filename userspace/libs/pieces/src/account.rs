//! Counts the bytes that this process keeps for each uid to fetch, since it may never come.

use alloc::{collections::BTreeMap, format};
use parcel::{Error, Result};
use sys::sync::Mutex;

/// The most bytes that wait in one process for one uid.
pub const MAX_WAITING_BYTES: usize = 16 << 20;

static WAITING: Mutex<BTreeMap<u32, usize>> = Mutex::new(BTreeMap::new());

/// Counts against a uid until it is dropped.
pub struct Charge {
    uid: u32,
    bytes: usize,
}

impl Charge {
    /// Fails if `uid` has no room for `what`.
    pub fn new(uid: u32, what: &str, bytes: usize) -> Result<Self> {
        let mut waiting = WAITING.lock();
        let before = waiting.get(&uid).copied().unwrap_or(0);
        if before + bytes > MAX_WAITING_BYTES {
            return Err(Error::IllegalState(format!(
                "No room for a {what} of {bytes} bytes: at most {MAX_WAITING_BYTES} may wait for \
                uid {uid}, and {before} do"
            )));
        }
        waiting.insert(uid, before + bytes);
        Ok(Self { uid, bytes })
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        let mut waiting = WAITING.lock();
        match waiting.remove(&self.uid) {
            Some(before) if before > self.bytes => waiting.insert(self.uid, before - self.bytes),
            _ => None,
        };
    }
}
