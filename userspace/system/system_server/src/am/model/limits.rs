//! How much one app may ask system_server to hold. Past a limit, the call that asks fails.
//!
//! The limits for all apps together are in [`crate::common::shared_limits`].

use alloc::format;
use parcel::{Error, Parcel, Result, Serialize};

pub(crate) use crate::common::shared_limits as shared;

use crate::am::model::ActivityManager;
use crate::am::model::activities::ActivityRecord;

/// The bytes of one intent, result or saved state in a parcel. Several fit into an app's binder
/// buffer at once, so that a large one fails in its sender and never in its receiver.
pub const MAX_PARCEL_SIZE: usize = 128 * 1024;
/// The bytes of all such values that are kept for one uid...
pub const MAX_BYTES_PER_UID: usize = 4 * 1024 * 1024;
/// ...though one of at most this size is always taken, since the limits below bound those.
pub(crate) const SMALL_PARCEL_SIZE: usize = 2048;
/// All uids together may have this fraction of the machine's memory...
const MEMORY_DIVISOR: usize = 16;
/// ...and when they have, a uid still gets this many bytes.
pub const ASSURED_BYTES: usize = 256 * 1024;
/// The activities of one uid, and the starts of one uid that wait after the Home key.
pub const MAX_ACTIVITIES: usize = 200;
/// The tasks in Recents. The oldest is removed to make room.
pub const MAX_RECENT_TASKS: usize = 48;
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
/// The sticky broadcasts of one uid.
pub const MAX_STICKY_BROADCASTS: usize = 100;
/// The isolated processes of one uid. Each is a uid itself, with all that the kernel allows one.
pub const MAX_ISOLATED_PROCESSES: usize = 8;
/// The cached processes with activities. The least recently used is killed to make room.
pub const MAX_CACHED_PROCESSES: usize = 16;
/// The same, for those that hold nothing.
pub const MAX_EMPTY_PROCESSES: usize = 16;

/// The size of `value` in a parcel.
pub(crate) fn parcel_size(value: &impl Serialize) -> usize {
    Parcel::new().write(value).data().len()
}

impl ActivityManager {
    /// Fails if `value` is too large, alone or together with what is kept for `uid` already.
    pub(crate) fn admit(&self, uid: u32, what: &str, value: &impl Serialize) -> Result<()> {
        let size = parcel_size(value);
        if size > MAX_PARCEL_SIZE {
            let why =
                format!("The {what} is too large: {size} bytes, of at most {MAX_PARCEL_SIZE}");
            return Err(Error::IllegalArgument(why));
        }
        if size <= SMALL_PARCEL_SIZE {
            return Ok(());
        }
        let own = size + self.bytes_kept_for(&|holder| holder == uid);
        if own > MAX_BYTES_PER_UID {
            let why =
                format!("No room for the {what}: uid {uid} may have {MAX_BYTES_PER_UID} bytes");
            return Err(Error::IllegalState(why));
        }
        // These bytes outlive the app's process, so killing apps would not win them back.
        let total = self.system.total_memory() / MEMORY_DIVISOR;
        if own > ASSURED_BYTES && size + self.bytes_kept_for(&|_| true) > total {
            let why = format!("No room for the {what}: all apps together may have {total} bytes");
            return Err(Error::IllegalState(why));
        }
        Ok(())
    }

    /// What is kept for the uids that `counts` accepts.
    fn bytes_kept_for(&self, counts: &dyn Fn(u32) -> bool) -> usize {
        let activities = self
            .stack
            .all()
            .filter(|record| counts(record.uid()) || counts(record.launched_from_uid))
            .map(ActivityRecord::size);
        // A task has its own copy of its root's intent, and keeps it when the root has gone.
        let bases = (self.stack.tasks().map(|task| &task.base))
            .filter(|base| counts(base.uid) || counts(base.calling_uid))
            .map(|base| parcel_size(&base.intent));
        let held = self
            .supervisor
            .held_starts
            .iter()
            .filter(|start| counts(start.caller.uid))
            .map(|start| parcel_size(&start.intent));
        let pending = self
            .pending_intents
            .iter()
            .filter(|record| counts(record.uid))
            .map(|record| parcel_size(&record.intent));
        let grants = self
            .uri_grants
            .iter()
            .filter(|grant| counts(grant.from_uid))
            .map(|grant| parcel_size(&grant.uri));
        let others = [
            self.service_bytes_of(counts),
            self.broadcast_bytes_of(counts),
        ];
        activities
            .chain(bases)
            .chain(held)
            .chain(pending)
            .chain(grants)
            .chain(others)
            .sum()
    }
}

/// Fails if there is no room for one more.
pub(crate) fn check_room(what: &str, count: usize, limit: usize) -> Result<()> {
    if count < limit {
        return Ok(());
    }
    let why = format!("Too many {what}: the most is {limit}");
    Err(Error::IllegalState(why))
}
