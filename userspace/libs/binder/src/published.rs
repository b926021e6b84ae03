//! This process's objects that others know of.
//!
//! Android gives the driver each object's address, and trusts the address that comes back. Here
//! that number is only a key into a table, which keeps the object alive for as long as the driver,
//! or a parcel on its way there, needs it.

use alloc::collections::BTreeMap;

use binder_uapi::{BINDER_SET_CONTEXT_MGR_EXT, FLAT_BINDER_FLAG_ACCEPTS_FDS, FlatObject};
use parcel::Binder;
use sys::sync::Mutex;

use crate::driver::driver;

struct Published {
    object: Binder,
    holds: usize,
}

static TABLE: Mutex<BTreeMap<u64, Published>> = Mutex::new(BTreeMap::new());

/// Makes `object` the one that every process reaches as handle 0. This is for servicemanager.
///
/// AOSP: `binder_become_context_manager`.
#[inline(never)]
pub fn become_context_manager(object: &Binder) -> sys::Result<()> {
    let flat = FlatObject {
        flags: FLAT_BINDER_FLAG_ACCEPTS_FDS,
        value: publish(object),
        ..FlatObject::default()
    };
    driver().request(BINDER_SET_CONTEXT_MGR_EXT, flat).map(drop)
}

/// Holds `object` once, and gives its key.
pub fn publish(object: &Binder) -> u64 {
    let key = object.id() as u64;
    let object = object.clone();
    let mut table = TABLE.lock();
    let entry = table.entry(key).or_insert(Published { object, holds: 0 });
    entry.holds += 1;
    key
}

/// Holds an object once more.
pub fn hold(key: u64) {
    TABLE.lock().get_mut(&key).expect("it was sent").holds += 1;
}

/// Undoes one hold. After the last, the object is returned, to be dropped outside the lock.
pub fn let_go(key: u64) -> Option<Binder> {
    let mut table = TABLE.lock();
    let entry = table.get_mut(&key)?;
    entry.holds -= 1;
    if entry.holds > 0 {
        return None;
    }
    table.remove(&key).map(|entry| entry.object)
}

/// The object that the driver means.
pub fn find(key: u64) -> Binder {
    TABLE.lock()[&key].object.clone()
}
