//! Sleeping on a word of memory. Linux: `kernel/futex`.
//!
//! A program's locks are plain atomic operations until one must wait. The kernel adds one promise:
//! to compare the word and to join its waiters is a single step, so no wake-up slips in between.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::{SpinLock, USER_END};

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

/// Names a word in the same way for all who can reach it. Linux: `union futex_key`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    /// The process, or for shared memory the file, which each process may have mapped elsewhere.
    holder: usize,
    /// In that process or file.
    address: usize,
}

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

impl Key {
    #[inline]
    fn of(word: UserPtr<u32>, scope: Scope) -> Result<Self> {
        let address = word.addr().0;
        if !address.is_multiple_of(4) {
            return Err(Errno::EINVAL);
        } else if address >= USER_END {
            return Err(Errno::EFAULT);
        }
        if scope == Scope::Shared
            && let Some(key) = Self::shared(address)?
        {
            return Ok(key);
        }
        // A frame would be no name for it: a page moves when it is copied, or read again.
        let holder = current().process.pid as usize;
        Ok(Self { holder, address })
    }

    /// `None` if the word lies in private memory after all.
    #[inline(never)]
    fn shared(address: usize) -> Result<Option<Self>> {
        let place = current()
            .process
            .with_memory(|space| space.shared_place(address));
        let place = place.unwrap_or(Ok(None))?;
        Ok(place.map(|(holder, address)| Self { holder, address }))
    }

    /// Fibonacci hashing: the top bits of the product depend on all bits of the key.
    #[inline(always)]
    fn bucket(self) -> &'static Bucket {
        let product = (self.holder ^ self.address).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &WAITERS[product >> (usize::BITS - BUCKETS.ilog2())]
    }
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
    let key = Key::of(word, scope)?;
    let bucket = key.bucket();
    let me = current();
    // A waker changes the word and then takes this lock. So we see the change, or it sees us.
    let mut waiters = bucket.lock();
    if word.read_under(&mut waiters)? != expected {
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
        // Whoever wakes us takes us off the list. If we are still on it and `block` has no
        // complaint, it was not the futex that woke us.
        if !me.is_listed.load(SeqCst) {
            return Ok(());
        }
        if let Err(error) = slept {
            let mut waiters = bucket.lock();
            let is_me = |waiter: &Waiter| waiter.thread.tid == me.tid;
            let Some(index) = waiters.iter().position(is_me) else {
                // A waker was quicker, and has counted us. To fail would lose its wake-up.
                return Ok(());
            };
            take(&mut waiters, index);
            return Err(error);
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
    let key = Key::of(word, scope)?;
    let mut waiters = key.bucket().lock();
    let mut index = 0;
    let mut woken = 0;
    while woken < limit
        && let Some(waiter) = waiters.get(index)
    {
        // Other words may have the same hash.
        if waiter.key == key && waiter.bits & bits != 0 {
            take(&mut waiters, index).wake_and_let_go();
            woken += 1;
        } else {
            index += 1;
        }
    }
    Ok(woken)
}
