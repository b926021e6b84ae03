//! Sleeping on a word of memory. Linux: `kernel/futex`.
//!
//! A program's locks are plain atomic operations until one must wait. The kernel adds one promise:
//! to compare the word and to join its waiters is a single step, so no wake-up slips in between.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::{PAGE_SIZE, SpinLock, Touch, USER_END};

use super::{Thread, block, current};
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::time::Instant;

/// Who else may use the word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Process,
    Shared,
}

/// A word: a process and its address there, or 0 and a physical address.
type Key = (usize, usize);

struct Waiter {
    key: Key,
    bits: u32,
    thread: Arc<Thread>,
}

/// Those who wait at the words with one hash, the longest waiting first.
type Bucket = SpinLock<VecDeque<Waiter>>;

/// About one for every four threads that there can be.
const BUCKETS: usize = 1024;
/// An empty bucket keeps no more room than this, since nobody is charged for it.
const KEPT_ROOM: usize = 4;

static WAITERS: [Bucket; BUCKETS] = [const { SpinLock::new(VecDeque::new()) }; _];

#[inline]
fn find(word: UserPtr<u32>, scope: Scope) -> Result<(Key, &'static Bucket)> {
    let (address, me) = (word.addr().0, current());
    let key = match scope {
        _ if !address.is_multiple_of(4) => return Err(Errno::EINVAL),
        _ if address >= USER_END => return Err(Errno::EFAULT),
        Scope::Shared => shared_key(address)?,
        Scope::Process => None,
    };
    let key = key.unwrap_or((me.process.pid as usize, address));
    let hash =
        (key.0 ^ key.1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (usize::BITS - BUCKETS.ilog2());
    Ok((key, &WAITERS[hash]))
}

#[inline(never)]
fn shared_key(address: usize) -> Result<Option<Key>> {
    let key = current().process.with_memory(|space| {
        let page = space.with_frame(address, Touch::Read, |frame| frame.address())?;
        Ok(space
            .is_shared_at(address)
            .then_some((0, page.0 + address % PAGE_SIZE)))
    });
    key.unwrap_or(Ok(None))
}

/// Sleeps if the word holds `expected`, until a wake with any of these bits.
#[inline]
pub fn wait(
    word: UserPtr<u32>,
    scope: Scope,
    expected: u32,
    bits: u32,
    deadline: Option<Instant>,
) -> Result<()> {
    let ((key, bucket), me) = (find(word, scope)?, current());
    let mut waiters = bucket.lock();
    if word.read()? != expected {
        return Err(Errno::EAGAIN);
    }
    if waiters.len() == waiters.capacity() {
        waiters.try_reserve(1)?;
    }
    me.is_listed.store(true, Relaxed);
    waiters.push_back(Waiter {
        key,
        bits,
        thread: me.to_arc(),
    });
    drop(waiters);
    loop {
        let slept = block("futex_wait", deadline);
        // Whoever wakes us takes us off the list.
        if !me.is_listed.load(SeqCst) {
            return Ok(());
        } else if let Err(error) = slept {
            let mut waiters = bucket.lock();
            let index = (waiters.iter()).position(|waiter| waiter.thread.tid == me.tid);
            return index.map_or(Ok(()), |index| {
                take(&mut waiters, index);
                Err(error)
            });
        }
    }
}

#[inline(always)]
fn take(waiters: &mut VecDeque<Waiter>, index: usize) -> Arc<Thread> {
    let waiter = match index {
        0 => waiters.pop_front(),
        _ => waiters.remove(index),
    };
    if waiters.is_empty() && waiters.capacity() > KEPT_ROOM {
        *waiters = VecDeque::new();
    }
    let thread = waiter.expect("it is listed").thread;
    thread.is_listed.store(false, SeqCst);
    thread
}

/// Wakes up to `limit` waiters, the longest waiting first, and says how many.
#[inline]
pub fn wake(word: UserPtr<u32>, scope: Scope, limit: usize, bits: u32) -> Result<usize> {
    let (key, bucket) = find(word, scope)?;
    let (mut waiters, mut index, mut woken) = (bucket.lock(), 0, 0);
    while woken < limit
        && let Some(waiter) = waiters.get(index)
    {
        if waiter.key == key && waiter.bits & bits != 0 {
            take(&mut waiters, index).wake_and_let_go();
            woken += 1;
        } else {
            index += 1;
        }
    }
    Ok(woken)
}
