//! Futexes, priorities and CPUs.

use alloc::sync::Arc;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::task::futex::{self, Scope};
use crate::task::{self, Pid, Process, Thread, current};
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

/// There are at most eight CPUs, so only the mask's first byte counts.
pub fn sched_setaffinity(tid: Pid, size: u32, mask: UserPtr<u8>) -> Result<()> {
    let wanted = if size == 0 { 0 } else { mask.read()? };
    let thread = named(tid)?;
    check_owner(&thread)?;
    match u32::from(wanted) & task::started_cpus() {
        0 => return Err(Errno::EINVAL),
        cpus => thread.set_affinity(cpus),
    }
    Ok(())
}

pub fn sched_getaffinity(tid: Pid, size: u32, mask: UserPtr<u64>) -> Result<usize> {
    if size == 0 || !size.is_multiple_of(8) {
        return Err(Errno::EINVAL);
    }
    mask.write(&named(tid)?.affinity().into())?;
    Ok(8)
}

pub fn getcpu(cpu: UserPtr<u32>, node: UserPtr<u32>) -> Result<()> {
    cpu.write_optional(&(machine::cpu_id() as u32))?;
    node.write_optional(&0)
}

/// Without privilege, one may change only one's own user's threads.
fn check_owner(thread: &Thread) -> Result<()> {
    let (me, owner) = (current().credentials(), thread.credentials().uid);
    let is_own = [owner.real, owner.effective].contains(&me.uid.effective);
    (is_own || me.can(CAP_SYS_NICE))
        .then_some(())
        .ok_or(Errno::EPERM)
}

/// Visits a thread, or those of a process group or a user. For each, 0 is the caller's own.
fn for_each_named(which: u32, who: Pid, mut visit: impl FnMut(&Thread)) -> Result<()> {
    let mut visit_all = |process: Arc<Process>, user: Option<u32>| {
        let state = process.state.lock();
        let is_meant =
            |thread: &&Arc<Thread>| user.is_none_or(|user| thread.credentials().uid.real == user);
        state
            .threads
            .iter()
            .filter(is_meant)
            .for_each(|thread| visit(thread));
    };
    match which {
        PRIO_PROCESS => visit(&*named(who)?),
        PRIO_PGRP => {
            let group = if who == 0 {
                current().process.group()
            } else {
                who
            };
            task::members_of_group(group).for_each(|process| visit_all(process, None));
        }
        PRIO_USER => {
            let user = if who == 0 {
                current().credentials().uid.real
            } else {
                who as u32
            };
            task::processes().for_each(|process| visit_all(process, Some(user)));
        }
        _ => return Err(Errno::EINVAL),
    }
    Ok(())
}

/// It changes all that it may, and fails if there was one that it may not.
pub fn setpriority(which: u32, who: Pid, nice: i32) -> Result<()> {
    let (nice, may_lower) = (
        nice.clamp(-20, 19),
        current().credentials().can(CAP_SYS_NICE),
    );
    let mut outcome = None;
    for_each_named(which, who, |thread| {
        let changed = match check_owner(thread) {
            Ok(()) if nice < thread.nice() && !may_lower => Err(Errno::EACCES),
            allowed => allowed.map(|()| thread.set_nice(nice)),
        };
        outcome = Some(outcome.unwrap_or(Ok(())).and(changed));
    })?;
    outcome.unwrap_or(Err(Errno::ESRCH))
}

/// The answer is the lowest of the values, turned around so that it is never negative.
pub fn getpriority(which: u32, who: Pid) -> Result<i32> {
    let mut answer = None;
    for_each_named(which, who, |thread| {
        answer = answer.max(Some(20 - thread.nice()))
    })?;
    answer.ok_or(Errno::ESRCH)
}
