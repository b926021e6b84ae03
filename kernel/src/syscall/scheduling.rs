//! Futexes, priorities and CPUs.

use alloc::sync::Arc;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::task::futex::{self, Scope};
use crate::task::{self, Pid, Thread, current};
use crate::time::{Clock, Timespec};

pub fn futex(
    word: UserPtr<u32>,
    operation: u32,
    value: u32,
    timeout: UserPtr<Timespec>,
    _other: UserPtr<u32>,
    last: u32,
) -> Result<usize> {
    let has = |flag| operation & flag != 0;
    let scope = if has(FUTEX_PRIVATE_FLAG) {
        Scope::Process
    } else {
        Scope::Shared
    };
    let clock = if has(FUTEX_CLOCK_REALTIME) {
        Clock::Wall
    } else {
        Clock::Monotonic
    };
    let time = || timeout.read_duration();
    let count = (value as i32).max(1) as usize;
    let (bits, deadline) = match operation & !(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME) {
        FUTEX_WAIT => match time()? {
            Some(duration) => {
                let wait = |deadline| futex::wait(word, scope, value, !0, Some(deadline));
                return task::with_timeout(duration, wait).map(|()| 0);
            }
            None => (!0, None),
        },
        FUTEX_WAIT_BITSET | FUTEX_WAKE_BITSET if last == 0 => return Err(Errno::EINVAL),
        FUTEX_WAIT_BITSET => (last, time()?.map(|time| clock.instant_at(time))),
        FUTEX_WAKE => return futex::wake(word, scope, count, !0),
        FUTEX_WAKE_BITSET => return futex::wake(word, scope, count, last),
        FUTEX_CMP_REQUEUE if word.read()? != last => return Err(Errno::EAGAIN),
        // Every waiter must cope with an early wake, so those that were to be moved get one.
        FUTEX_REQUEUE | FUTEX_CMP_REQUEUE => {
            return futex::wake(
                word,
                scope,
                value as usize + timeout.addr().0 as u32 as usize,
                !0,
            );
        }
        _ => return Err(Errno::ENOSYS),
    };
    match futex::wait(word, scope, value, bits, deadline) {
        Err(error) if deadline.is_some() => Err(error.not_after_handler()),
        result => result.map(|()| 0),
    }
}

pub fn sched_yield() -> Result<()> {
    task::yield_now();
    Ok(())
}

fn named(tid: Pid) -> Result<Arc<Thread>> {
    match tid {
        0 => Ok(current().to_arc()),
        _ => task::find_thread(tid).ok_or(Errno::ESRCH),
    }
}

/// Every thread may run on every CPU.
pub fn sched_getaffinity(tid: Pid, size: u32, mask: UserPtr<u64>) -> Result<usize> {
    if size == 0 || !size.is_multiple_of(8) {
        return Err(Errno::EINVAL);
    }
    named(tid)?;
    mask.write(&((1 << machine::cpu_count()) - 1))?;
    Ok(8)
}

pub fn getcpu(cpu: UserPtr<u32>, node: UserPtr<u32>) -> Result<()> {
    cpu.write_optional(&(machine::cpu_id() as u32))?;
    node.write_optional(&0)
}

pub fn setpriority(which: u32, tid: Pid, nice: i32) -> Result<()> {
    if which != PRIO_PROCESS {
        return Err(Errno::EINVAL);
    }
    let (thread, me, nice) = (named(tid)?, current().credentials(), nice.clamp(-20, 19));
    let owner = thread.credentials().uid;
    if !me.can(CAP_SYS_NICE) {
        if ![owner.real, owner.effective].contains(&me.uid.effective) {
            return Err(Errno::EPERM);
        } else if nice < thread.nice() {
            return Err(Errno::EACCES);
        }
    }
    thread.set_nice(nice);
    Ok(())
}

/// The answer is turned around, so that it is never negative.
pub fn getpriority(which: u32, tid: Pid) -> Result<i32> {
    match which {
        PRIO_PROCESS => Ok(20 - named(tid)?.nice()),
        _ => Err(Errno::EINVAL),
    }
}
