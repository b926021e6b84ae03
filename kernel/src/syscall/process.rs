//! Making, replacing, ending and waiting for processes.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;

use machine::Registers;
use zerocopy::FromZeros;

use super::clocks::Usage;
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{UserAddr, UserPtr};
use crate::signal::RawInfo;
use crate::task::{self, ChildEvent, Children, CloneRequest, Pid, Process, Program, current};

pub fn clone(
    flags: u32,
    stack: usize,
    parent_tid: UserPtr<Pid>,
    thread_pointer: usize,
    child_tid: UserPtr<Pid>,
    registers: &Registers,
) -> Result<Pid> {
    let request = CloneRequest {
        flags,
        stack,
        parent_tid,
        thread_pointer,
        child_tid,
    };
    task::clone(&request, registers)
}

pub fn execve(
    path: UserAddr,
    arguments: UserPtr<UserAddr>,
    environment: UserPtr<UserAddr>,
    registers: &mut Registers,
) -> Result<()> {
    let mut program = Program::new(&path.read_c_string(PATH_MAX as usize)?);
    each_string(arguments, |text| program.add_argument(text))?;
    each_string(environment, |text| program.add_variable(text))?;
    task::execute(program, registers)
}

fn each_string(list: UserPtr<UserAddr>, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut next = list;
    while let Some(string) = next.read_optional()?.filter(|string| !string.is_null()) {
        match string.read_c_string(task::MAX_STRINGS) {
            Err(Errno::ENAMETOOLONG) => return Err(Errno::E2BIG),
            text => take(&text?)?,
        }
        next = next.add(1);
    }
    Ok(())
}

pub fn exit(code: i32) -> Result<()> {
    task::exit_thread(code as u8)
}

pub fn exit_group(code: i32) -> Result<()> {
    task::exit_process(ChildEvent::Exited(code as u8))
}

/// All children here are of one kind, so these change nothing.
const ANY_KIND: u32 = __WALL | __WNOTHREAD;

pub fn wait4(pid: Pid, status: UserPtr<i32>, options: u32, usage: UserPtr<Usage>) -> Result<Pid> {
    if options & !(WNOHANG | WUNTRACED | WCONTINUED | ANY_KIND) != 0 {
        return Err(Errno::EINVAL);
    }
    let which = match pid {
        1.. => Children::One(pid),
        0 => Children::InGroup(current().process.group()),
        -1 => Children::Any,
        _ => Children::InGroup(pid.checked_neg().ok_or(Errno::ESRCH)?),
    };
    let Some(report) = task::wait_for_child(which, options | WEXITED)? else {
        return Ok(0);
    };
    status.write_optional(&report.event.status())?;
    usage.write_optional(&report.child.usage().into())?;
    Ok(report.child.pid)
}

pub fn waitid(
    kind: u32,
    id: Pid,
    info: UserPtr<RawInfo>,
    options: u32,
    usage: UserPtr<Usage>,
) -> Result<()> {
    let events = WEXITED | WSTOPPED | WCONTINUED;
    let which = match (kind, id) {
        _ if options & events == 0 || options & !(events | WNOHANG | WNOWAIT | ANY_KIND) != 0 => {
            None
        }
        (P_ALL, _) => Some(Children::Any),
        (P_PID, 1..) => Some(Children::One(id)),
        (P_PGID, 0) => Some(Children::InGroup(current().process.group())),
        (P_PGID, 1..) => Some(Children::InGroup(id)),
        _ => None,
    };
    let Some(report) = task::wait_for_child(which.ok_or(Errno::EINVAL)?, options)? else {
        return info.write_optional(&RawInfo::new_zeroed());
    };
    usage.write_optional(&report.child.usage().into())?;
    info.write_optional(&(&report.event.signal_info(report.child.pid, report.uid)).into())
}

pub fn getpid() -> Result<Pid> {
    Ok(current().process.pid)
}

pub fn getppid() -> Result<Pid> {
    Ok(current().process.parent_pid())
}

pub fn gettid() -> Result<Pid> {
    Ok(current().tid)
}

pub fn set_tid_address(word: UserAddr) -> Result<Pid> {
    current().clear_on_exit.store(word.0, Relaxed);
    gettid()
}

/// The process with this number. 0 stands for the caller's.
pub fn named(pid: Pid) -> Result<Arc<Process>> {
    match pid {
        0 => Ok(current().process.clone()),
        _ => task::find_process(pid).ok_or(Errno::ESRCH),
    }
}

pub fn setpgid(pid: Pid, group: Pid) -> Result<()> {
    if group < 0 {
        return Err(Errno::EINVAL);
    }
    let (me, target) = (named(0)?, named(pid)?);
    let group = if group == 0 { target.pid } else { group };
    let is_in_session = |member: Arc<Process>| member.session() == me.session();
    if target.pid != me.pid && target.parent_pid() != me.pid {
        return Err(Errno::ESRCH);
    }
    if target.session() != me.session() || target.session() == target.pid {
        return Err(Errno::EPERM);
    }
    if target.pid != me.pid && target.has_executed.load(Relaxed) {
        return Err(Errno::EACCES);
    }
    if group != target.pid && !task::members_of_group(group).any(is_in_session) {
        return Err(Errno::EPERM);
    }
    target.set_group(group);
    Ok(())
}

pub fn getpgid(pid: Pid) -> Result<Pid> {
    Ok(named(pid)?.group())
}

pub fn setsid() -> Result<Pid> {
    let me = named(0)?;
    if task::members_of_group(me.pid).next().is_some() {
        return Err(Errno::EPERM);
    }
    me.start_session();
    Ok(me.pid)
}

pub fn getsid(pid: Pid) -> Result<Pid> {
    Ok(named(pid)?.session())
}
