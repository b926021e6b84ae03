//! Sleeping on a word of memory. Linux: `kernel/futex`.
//!
//! A program's locks are plain atomic operations until one must wait. The kernel adds one promise:
//! to compare the word and to join its waiters is a single step, so no wake-up slips in between.

use alloc::sync::Arc;
use alloc::vec::Vec;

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

static WAITERS: [SpinLock<Vec<Waiter>>; 64] = [const { SpinLock::new(Vec::new()) }; _];

#[inline]
fn find(word: UserPtr<u32>, scope: Scope) -> Result<(Key, &'static SpinLock<Vec<Waiter>>)> {
    let (address, me) = (word.addr().0, current());
    let key = match scope {
        _ if !address.is_multiple_of(4) => return Err(Errno::EINVAL),
        _ if address >= USER_END => return Err(Errno::EFAULT),
        Scope::Shared => shared_key(address)?,
        Scope::Process => None,
    };
    let key = key.unwrap_or((me.process.pid as usize, address));
    let hash = (key.0 ^ key.1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58;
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
    waiters.try_reserve(1)?;
    waiters.push(Waiter {
        key,
        bits,
        thread: me.to_arc(),
    });
    drop(waiters);
    loop {
        let slept = block("futex_wait", deadline);
        let mut waiters = bucket.lock();
        match waiters
            .iter()
            .position(|waiter| waiter.thread.tid == me.tid)
        {
            // Whoever has woken us has taken us off the list.
            None => return Ok(()),
            Some(index) => slept.inspect_err(|_| drop(waiters.remove(index)))?,
        }
    }
}

/// Wakes up to `limit` waiters, the longest waiting first, and says how many.
#[inline]
pub fn wake(word: UserPtr<u32>, scope: Scope, limit: usize, bits: u32) -> Result<usize> {
    let (key, bucket) = find(word, scope)?;
    let mut woken = 0;
    bucket.lock().retain(|waiter| {
        let is_woken = woken < limit && waiter.key == key && waiter.bits & bits != 0;
        if is_woken {
            waiter.thread.wake();
            woken += 1;
        }
        !is_woken
    });
    Ok(woken)
}
