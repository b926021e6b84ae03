//! How much of the CPUs a thread gets, and of which. Linux: `sched(7)`.
//!
//! Both settings belong to a thread, pass to its children, and outlast an `exec`. Everywhere here,
//! the thread 0 is the caller.

use crate::abi::*;
use crate::process::Pid;
use crate::{Result, calls};

/// The threads whose nice value is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whose {
    /// One thread.
    Thread(Pid),
    /// Those of a process group.
    Group(Pid),
    /// Those of a real uid.
    User(u32),
}

impl Whose {
    fn kind_and_id(self) -> (u32, Pid) {
        match self {
            Self::Thread(tid) => (PRIO_PROCESS, tid),
            Self::Group(group) => (PRIO_PGRP, group),
            Self::User(uid) => (PRIO_USER, uid as Pid),
        }
    }
}

/// The lowest of their nice values: `getpriority`.
pub fn nice(whose: Whose) -> Result<i32> {
    let (kind, id) = whose.kind_and_id();
    // The kernel turns its answer around, so that it cannot be taken for an error.
    calls::getpriority(kind, id).map(|answer| 20 - answer as i32)
}

/// Gives them all a nice value, which the kernel holds between -20 and 19: `setpriority`.
pub fn set_nice(whose: Whose, nice: i32) -> Result<()> {
    let (kind, id) = whose.kind_and_id();
    calls::setpriority(kind, id, nice).map(drop)
}

/// A bit for each CPU that a thread may run on.
pub fn affinity(thread: Pid) -> Result<u64> {
    let mut cpus = 0_u64;
    // SAFETY: the kernel writes at most the size that we state, which is that of `cpus`.
    unsafe { syscall!(__NR_sched_getaffinity, thread, size_of::<u64>(), &mut cpus) }?;
    Ok(cpus)
}

/// Keeps a thread on these CPUs. It fails with `EINVAL` if the machine has none of them.
pub fn set_affinity(thread: Pid, cpus: u64) -> Result<()> {
    // SAFETY: the kernel reads at most the size that we state, which is that of `cpus`.
    unsafe { syscall!(__NR_sched_setaffinity, thread, size_of::<u64>(), &cpus) }.map(drop)
}
