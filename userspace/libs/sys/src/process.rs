//! Making, replacing, awaiting and ending processes.

use crate::abi::*;
use crate::raw::c_string;
use crate::signal::{self, Signal};
use crate::{Errno, Result, calls};
use alloc::{ffi::CString, vec::Vec};
use core::fmt;

pub use crate::credentials::*;
pub use crate::signal::kill;

/// The id of a process, a process group or a thread.
pub type Pid = i32;

/// This process's id.
pub fn id() -> Pid {
    calls::getpid().unwrap_or(0) as Pid
}

/// The parent's id.
pub fn parent_id() -> Pid {
    calls::getppid().unwrap_or(0) as Pid
}

/// Which side of a [`fork`] this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fork {
    /// The old process, with the id of the new one.
    Parent(Pid),
    /// The new process.
    Child,
}

/// Copies this process. The child has only the calling thread: it may use the heap, but a lock
/// that another thread held stays locked. It gets no copy of a mapping of `/dev/binder`, and must
/// not use or drop one.
pub fn fork() -> Result<Fork> {
    let _heap = crate::heap::lock();
    // SAFETY: with no `CLONE_*` flag the child gets a copy of our memory, and the two share only
    // the mappings that were made to be shared. What another thread was changing stays behind its
    // borrow or its lock.
    match unsafe { syscall!(__NR_clone, SIGCHLD) }? {
        0 => Ok(Fork::Child),
        child => Ok(Fork::Parent(child as Pid)),
    }
}

/// Replaces this program, and returns only if that fails. `environment` holds `NAME=value`s.
pub fn exec(path: &str, arguments: &[impl AsRef<str>], environment: &[impl AsRef<str>]) -> Errno {
    fn c_strings(texts: &[impl AsRef<str>]) -> Result<Vec<CString>> {
        texts.iter().map(|text| c_string(text.as_ref())).collect()
    }
    fn pointers(strings: &[CString]) -> Vec<usize> {
        strings
            .iter()
            .map(|string| string.as_ptr() as usize)
            .chain([0])
            .collect()
    }
    let (Ok(path), Ok(arguments), Ok(environment)) =
        (c_string(path), c_strings(arguments), c_strings(environment))
    else {
        return Errno::EINVAL;
    };
    let (argv, envp) = (pointers(&arguments), pointers(&environment));
    let (argv, envp) = (argv.as_ptr() as usize, envp.as_ptr() as usize);
    // SAFETY: both lists end with null, and point at C strings that live until the call is over.
    unsafe { syscall!(__NR_execve, path.as_c_str(), argv, envp) }.unwrap_err()
}

/// Ends the process, with all its threads.
pub fn exit(status: i32) -> ! {
    let _ = calls::exit_group(status);
    unreachable!("exit_group returned");
}

/// Ends the process with `SIGABRT`, which no handler sees.
pub fn abort() -> ! {
    signal::die_of(Signal::ABRT)
}

/// How a child ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitStatus {
    /// It called `exit` with this status.
    Exited(i32),
    /// This signal killed it.
    Signaled(Signal),
}

impl ExitStatus {
    /// Whether it exited with status 0.
    pub fn success(self) -> bool {
        self == Self::Exited(0)
    }

    /// What a shell puts in `$?`.
    pub fn code(self) -> i32 {
        match self {
            Self::Exited(status) => status,
            Self::Signaled(signal) => 128 + signal.0,
        }
    }
}

impl fmt::Display for ExitStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Signaled(signal) => write!(f, "received signal {} ({signal})", signal.0),
        }
    }
}

/// For [`wait`] and [`try_wait`]: whichever child ends first.
pub const ANY_CHILD: Pid = -1;

/// Waits for a child to end, and reaps it. A handled signal makes it fail with `EINTR`.
pub fn wait(child: Pid) -> Result<(Pid, ExitStatus)> {
    wait4(child, 0)?.ok_or(Errno::ECHILD)
}

/// Reaps a child if one has ended.
pub fn try_wait(child: Pid) -> Result<Option<(Pid, ExitStatus)>> {
    wait4(child, WNOHANG)
}

fn wait4(child: Pid, options: u32) -> Result<Option<(Pid, ExitStatus)>> {
    let mut word = 0_i32;
    let pid = calls::wait4(child, &mut word, options)? as Pid;
    let status = match word & 0x7f {
        0 => ExitStatus::Exited(word >> 8 & 0xff),
        signal => ExitStatus::Signaled(Signal(signal)),
    };
    Ok((pid != 0).then_some((pid, status)))
}

/// Moves `process` into `group`. For either, 0 stands for the caller: `setpgid`.
pub fn set_group(process: Pid, group: Pid) -> Result<()> {
    calls::setpgid(process, group).map(drop)
}

/// The process group of `process`, or of the caller for 0.
pub fn group(process: Pid) -> Result<Pid> {
    calls::getpgid(process).map(|group| group as Pid)
}

/// Starts a session and a process group, with no controlling terminal: `setsid`.
pub fn new_session() -> Result<()> {
    calls::setsid().map(drop)
}

/// Sets the nice value, from -20 to 19, of a thread, or of the caller for 0.
pub fn set_priority(thread: Pid, nice: i32) -> Result<()> {
    calls::setpriority(PRIO_PROCESS, thread, nice).map(drop)
}

/// Sets the caller's soft and hard limit for an `abi::RLIMIT_*` resource.
pub fn set_limit(resource: u32, soft: u64, hard: u64) -> Result<()> {
    calls::prlimit64(0, resource, &[soft, hard]).map(drop)
}

/// Renames the process, for `ps`, by overwriting its arguments. Android: `setArgv0`.
///
/// The calling thread gets the last 15 bytes, which say most about a package's name.
pub fn set_name(name: &str) {
    crate::env::replace_arguments(name);
    crate::thread::set_name(&name[name.ceil_char_boundary(name.len().saturating_sub(15))..]);
}
