//! Advisory locks on files. Linux: `fs/locks.c`.
//!
//! | call | locks | belongs to | ends when |
//! | --- | --- | --- | --- |
//! | `flock` | the whole file | an open file | that is closed by all who share it |
//! | `F_OFD_SETLK` | a range | an open file | the same |
//! | `F_SETLK` | a range | a process | it closes *any* descriptor of the file |
//!
//! The last two get in each other's way, and `flock` only in its own. None hinders a read or write.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use machine::SpinLock;

use super::quota::{Charge, Resource};
use super::{Events, Io, OpenFile, Readiness};
use crate::errno::{Errno, Result};
use crate::task::{self, Pid};

/// All of a file, however long it gets.
pub const WHOLE: Range<u64> = 0..1 << 63;
/// How many waiting processes are followed in search of a deadlock, as on Linux.
const LONGEST_CYCLE: usize = 10;

/// Told when any lock has changed. Waiting for one is rare, so all waiters share it.
static CHANGED: Readiness = Readiness::new();
/// For each thread that waits, by its process and its own number: the process that it waits for.
static WAITING: SpinLock<BTreeMap<(Pid, Pid), Pid>> = SpinLock::new(BTreeMap::new());

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Process(Pid),
    /// These two have the address of the open file.
    OpenFile(usize),
    Flock(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Shared,
    Exclusive,
}

#[derive(Clone)]
pub struct Lock {
    pub owner: Owner,
    pub range: Range<u64>,
    /// `None` asks to unlock.
    pub mode: Option<Mode>,
}

impl Lock {
    fn hinders(&self, wanted: &Self) -> bool {
        let is_flock = |lock: &Self| matches!(lock.owner, Owner::Flock(_));
        self.owner != wanted.owner
            && is_flock(self) == is_flock(wanted)
            && wanted.mode.is_some()
            && [self.mode, wanted.mode].contains(&Some(Mode::Exclusive))
            && self.range.start < wanted.range.end
            && wanted.range.start < self.range.end
    }
}

/// The locks on one file. Those of one owner never overlap.
#[derive(Default)]
pub struct Locks(SpinLock<Vec<(Lock, Charge)>>);

impl Locks {
    /// A lock that is in the way of `wanted`.
    pub fn obstacle(&self, wanted: &Lock) -> Option<Lock> {
        obstacle(&self.0.lock(), wanted)
    }

    /// Takes, changes or gives up a lock, and waits for that if `io` allows.
    pub fn set(&self, wanted: &Lock, io: Io) -> Result<()> {
        let me = task::current();
        let result = CHANGED.retry("locks_lock_inode_wait", Events::IN, io, || {
            let mut held = self.0.lock();
            match (obstacle(&held, wanted).map(|lock| lock.owner), wanted.owner) {
                (None, owner) => replace(&mut held, wanted).inspect(|()| forget_waits_for(owner)),
                (Some(Owner::Process(holder)), Owner::Process(pid)) if io.may_block() => {
                    note_wait((pid, me.tid), holder).and(Err(Errno::EAGAIN))
                }
                _ => Err(Errno::EAGAIN),
            }
        });
        WAITING.lock().remove(&(me.process.pid, me.tid));
        result.inspect(|()| CHANGED.notify(Events::IN))
    }

    /// Ends all locks of these owners.
    #[inline]
    pub fn release(&self, owners: impl FnOnce() -> [Owner; 2]) {
        let mut held = self.0.lock();
        if !held.is_empty() {
            let owners = owners();
            held.retain(|(lock, _)| !owners.contains(&lock.owner));
            forget_waits_for(owners[0]);
            if held.is_empty() {
                *held = Vec::new();
            }
            drop(held);
            CHANGED.notify(Events::IN);
        }
    }
}

fn obstacle(held: &[(Lock, Charge)], wanted: &Lock) -> Option<Lock> {
    let mut locks = held.iter().map(|(lock, _)| lock);
    locks.find(|lock| lock.hinders(wanted)).cloned()
}

/// Gives a range its new mode among its owner's locks. Linux: `posix_lock_inode`.
fn replace(held: &mut Vec<(Lock, Charge)>, wanted: &Lock) -> Result<()> {
    let (mut new, Range { start, end }) = (wanted.clone(), wanted.range.clone());
    // At worst it cuts a lock in two and goes between the halves. All that may fail comes first.
    let is_cut = |lock: &Lock| {
        let surrounds = lock.range.start < start && end < lock.range.end;
        lock.owner == new.owner && lock.mode != new.mode && surrounds
    };
    let upper_half = held.iter().find(|(lock, _)| is_cut(lock));
    let upper_half = upper_half.map(|(lock, _)| Lock {
        range: end..lock.range.end,
        ..lock.clone()
    });
    let charge = || Charge::new(Resource::Locks, 1);
    let upper_half = upper_half.map(|half| charge().map(|charge| (half, charge)));
    let upper_half = upper_half.transpose()?;
    let own_charge = new.mode.map(|_| charge()).transpose()?;
    held.try_reserve(usize::from(upper_half.is_some()) + usize::from(own_charge.is_some()))?;

    held.retain_mut(|(Lock { owner, range, mode }, _)| {
        if *owner != new.owner || range.end < start || end < range.start {
            return true;
        } else if *mode == new.mode {
            // It touches the new one and is like it, so they become one.
            new.range = new.range.start.min(range.start)..new.range.end.max(range.end);
            return false;
        } else if range.start < start {
            range.end = start;
        } else {
            range.start = end;
        }
        !range.is_empty()
    });
    held.extend(upper_half);
    held.extend(own_charge.map(|charge| (new, charge)));
    Ok(())
}

/// Notes that a thread is to wait for `holder`, unless that waits for the thread's own process,
/// perhaps by way of others. Linux: `posix_locks_deadlock`.
fn note_wait(thread: (Pid, Pid), holder: Pid) -> Result<()> {
    let mut waiting = WAITING.lock();
    let awaited = |&pid: &Pid| Some(*waiting.range((pid, 0)..=(pid, Pid::MAX)).next()?.1);
    let mut chain = core::iter::successors(Some(holder), awaited).take(LONGEST_CYCLE);
    if chain.any(|pid| pid == thread.0) {
        return Err(Errno::EDEADLK);
    }
    waiting.insert(thread, holder);
    Ok(())
}

/// An owner's locks have changed, so its waiters may soon go on. Until they have run they must not
/// count as waiting. All are woken, and those that are still hindered note that again.
fn forget_waits_for(owner: Owner) {
    if let Owner::Process(pid) = owner {
        WAITING.lock().retain(|_, holder| *holder != pid);
    }
}

impl OpenFile {
    /// Who owns its locks of ranges, and who its `flock`.
    pub fn lock_owners(&self) -> [Owner; 2] {
        let address = core::ptr::from_ref(self).addr();
        [Owner::OpenFile(address), Owner::Flock(address)]
    }

    /// The running process has closed a descriptor of it. Linux: `locks_remove_posix`.
    pub fn release_locks_of_process(&self) {
        let owners = || [Owner::Process(task::current().process.pid); 2];
        self.inode.locks.release(owners);
    }
}
