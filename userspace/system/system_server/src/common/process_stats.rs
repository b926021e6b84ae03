//! What each process has used. Android: `ProcessCpuTracker`.

use alloc::{string::String, vec::Vec};
use sys::proc::{self, Process};
use sys::process::Pid;
use sys::time::Duration;

/// One process.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProcessStats {
    /// Its id.
    pub pid: Pid,
    /// Whom it runs as.
    pub uid: u32,
    /// The last part of the first word of its command line.
    pub name: String,
    /// The CPU time of its own code.
    pub user_time: Duration,
    /// The CPU time of the kernel on its behalf.
    pub kernel_time: Duration,
    /// Its memory, shared pages included.
    pub resident_kb: u64,
}

/// Every process that has a command line, which leaves out the dead and the kernel's own.
pub fn all() -> Vec<ProcessStats> {
    proc::processes().filter_map(of).collect()
}

fn of(process: Process) -> Option<ProcessStats> {
    let stat = process.stat()?;
    Some(ProcessStats {
        pid: process.0,
        uid: process.status()?.uid,
        name: process.name()?,
        user_time: stat.user_time,
        kernel_time: stat.kernel_time,
        resident_kb: stat.resident_kb,
    })
}
