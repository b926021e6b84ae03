//! Counts the bytes that this process keeps for each uid to fetch, since it may never come.

use alloc::{collections::BTreeMap, format};
use parcel::{Error, Result};
use sys::sync::Mutex;

/// The most bytes that wait in one process for one uid, on a machine with room for them.
pub const MAX_WAITING_BYTES: usize = 16 << 20;

static WAITING: Mutex<BTreeMap<u32, usize>> = Mutex::new(BTreeMap::new());

/// What may wait for one uid, beside what waits for `others`. The kernel charges these bytes to the
/// server, so they must never be enough to cost anybody else their memory.
fn limit(memory: usize, others: usize) -> usize {
    let alone = MAX_WAITING_BYTES.min(memory / 16);
    let (together, assured) = (alone + alone / 2, alone / 16);
    together.saturating_sub(others).clamp(assured, alone)
}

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
        let memory = sys::system::total_memory().unwrap_or(usize::MAX);
        let limit = limit(memory, waiting.values().sum::<usize>() - before);
        if before + bytes > limit {
            return Err(Error::IllegalState(format!(
                "No room for a {what} of {bytes} bytes: at most {limit} may wait for uid {uid}, \
                and {before} do"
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

#[test]
fn the_limit_shrinks_with_the_machine_and_with_what_waits_for_others() {
    const MIB: usize = 1 << 20;
    assert_eq!(limit(1024 * MIB, 0), 16 * MIB);
    let beside = |others| limit(64 * MIB, others * MIB);
    assert_eq!(
        [0, 2, 4, 9].map(beside),
        [4 * MIB, 4 * MIB, 2 * MIB, MIB / 4]
    );
}
