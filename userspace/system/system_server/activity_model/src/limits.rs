//! How much one app may ask system_server to hold. Past a limit, the call that asks fails.

use alloc::format;
use parcel::{Error, Parcel, Result, Serialize};

/// The bytes of one intent, result or saved state in a parcel. Several fit into an app's binder
/// buffer at once, so that a large one fails in its sender and never in its receiver.
pub const MAX_PARCEL_SIZE: usize = 128 * 1024;
/// The activities of one uid, and the starts of one uid that wait after the Home key.
pub const MAX_ACTIVITIES: usize = 200;
/// The intents that wait for one activity or service.
pub const MAX_WAITING_INTENTS: usize = 100;
/// The service bindings of one process.
pub const MAX_BINDINGS: usize = 256;
/// The registered filters of one process.
pub const MAX_RECEIVERS: usize = 256;
/// The broadcasts of one uid that wait in a queue.
pub const MAX_QUEUED_BROADCASTS: usize = 256;
/// The pending intents of one uid that somebody still holds.
pub const MAX_PENDING_INTENTS: usize = 1000;
/// The URI grants that one uid has made.
pub const MAX_URI_GRANTS: usize = 512;
/// The cached processes of the whole system. The least recently used is killed to make room.
pub const MAX_CACHED_PROCESSES: usize = 32;

/// Fails if `value` is larger than [`MAX_PARCEL_SIZE`].
pub(crate) fn check_size(what: &str, value: &impl Serialize) -> Result<()> {
    let mut parcel = Parcel::new();
    let size = parcel.write(value).data().len();
    if size <= MAX_PARCEL_SIZE {
        return Ok(());
    }
    Err(Error::IllegalArgument(format!(
        "The {what} is too large: {size} bytes, and the most is {MAX_PARCEL_SIZE}"
    )))
}

/// Fails if there is no room for one more.
pub(crate) fn check_room(what: &str, count: usize, limit: usize) -> Result<()> {
    if count < limit {
        return Ok(());
    }
    let why = format!("Too many {what}: the most is {limit}");
    Err(Error::IllegalState(why))
}
