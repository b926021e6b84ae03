//! Sending, handling, blocking and awaiting signals.

use alloc::sync::Arc;

use machine::Registers;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::signal::{self, Action, AlternateStack, LAST_SIGNAL, RawInfo, SignalInfo, SignalSet};
use crate::task::{self, Credentials, Pid, Process, current};
use crate::time::{Instant, Timespec};

fn check_size(size: usize) -> Result<()> {
    (size == size_of::<SignalSet>())
        .then_some(())
        .ok_or(Errno::EINVAL)
}

/// A user may signal only their own processes. So no app can signal another.
fn check_sending(process: &Process, target: &Credentials, signal: u32) -> Result<()> {
    let (me, owners) = (current().credentials(), [target.uid.real, target.uid.saved]);
    match signal {
        _ if signal > LAST_SIGNAL => Err(Errno::EINVAL),
        _ if owners.contains(&me.uid.real) || owners.contains(&me.uid.effective) => Ok(()),
        _ if process.pid == current().process.pid => Ok(()),
        SIGCONT if process.session() == current().process.session() => Ok(()),
        _ => me.require(CAP_KILL),
    }
}

pub fn kill(pid: Pid, signal: u32) -> Result<()> {
    let kill_one = |process: &Process| {
        check_sending(process, &process.credentials(), signal)?;
        if signal != 0 {
            signal::send(process, SignalInfo::from_caller(signal, SI_USER as i32));
        }
        Ok(())
    };
    if pid > 0 {
        return kill_one(&task::find_thread(pid).ok_or(Errno::ESRCH)?.process);
    }
    // It succeeds if it reaches anybody, and it tries everybody.
    let kill_all = |targets: &mut dyn Iterator<Item = Arc<Process>>| {
        let results = targets.map(|process| kill_one(&process));
        task::without_births(|| results.reduce(Result::or)).unwrap_or(Err(Errno::ESRCH))
    };
    let me = current();
    match pid {
        0 => kill_all(&mut task::members_of_group(me.process.group())),
        -1 => kill_all(&mut task::processes_from(2).filter(|other| other.pid != me.process.pid)),
        _ => kill_all(&mut task::members_of_group(pid.wrapping_neg())),
    }
}

pub fn tgkill(pid: Pid, tid: Pid, signal: u32) -> Result<()> {
    match task::find_thread(tid) {
        _ if pid <= 0 => Err(Errno::EINVAL),
        Some(thread) if thread.process.pid != pid => Err(Errno::ESRCH),
        _ => tkill(tid, signal),
    }
}

pub fn tkill(tid: Pid, signal: u32) -> Result<()> {
    if tid <= 0 {
        return Err(Errno::EINVAL);
    }
    let thread = task::find_thread(tid).ok_or(Errno::ESRCH)?;
    check_sending(&thread.process, &thread.credentials(), signal)?;
    if signal != 0 {
        signal::send_to_thread(&thread, SignalInfo::from_caller(signal, SI_TKILL));
    }
    Ok(())
}

pub fn rt_sigaction(
    signal: u32,
    action: UserPtr<Action>,
    old: UserPtr<Action>,
    size: usize,
) -> Result<()> {
    check_size(size)?;
    let (action, me) = (action.read_optional()?, current());
    if !(1..=LAST_SIGNAL).contains(&signal)
        || (action.is_some() && SignalSet::UNSTOPPABLE.contains(signal))
    {
        return Err(Errno::EINVAL);
    }
    let mut state = me.process.state.lock();
    let before = state.signals.action(signal);
    if let Some(action) = action {
        state.signals.set_action(signal, action);
        if action.ignores(signal) {
            signal::discard(&mut state, SignalSet::of(&[signal]));
        }
    }
    drop(state);
    old.write_optional(&before)
}

pub fn rt_sigprocmask(
    how: u32,
    set: UserPtr<SignalSet>,
    old: UserPtr<SignalSet>,
    size: usize,
) -> Result<()> {
    check_size(size)?;
    let before = current().signals.lock().mask;
    if let Some(SignalSet(set)) = set.read_optional()? {
        signal::set_mask(SignalSet(match how {
            SIG_BLOCK => before.0 | set,
            SIG_UNBLOCK => before.0 & !set,
            SIG_SETMASK => set,
            _ => return Err(Errno::EINVAL),
        }));
    }
    old.write_optional(&before)
}

pub fn rt_sigpending(set: UserPtr<SignalSet>, size: usize) -> Result<()> {
    check_size(size)?;
    let blocked = current().signals.lock().mask;
    set.write(&SignalSet(signal::pending().0 & blocked.0))
}

pub fn rt_sigsuspend(mask: UserPtr<SignalSet>, size: usize) -> Result<()> {
    mask.read()?;
    signal::with_mask(mask, size, || {
        loop {
            task::block("sigsuspend", None).map_err(Errno::not_after_handler)?;
        }
    })
}

pub fn rt_sigtimedwait(
    set: UserPtr<SignalSet>,
    info: UserPtr<RawInfo>,
    timeout: UserPtr<Timespec>,
    size: usize,
) -> Result<u32> {
    check_size(size)?;
    let wanted = SignalSet(set.read()?.0 & !SignalSet::UNSTOPPABLE.0);
    let timeout = timeout.read_duration()?;
    let deadline = timeout.map(|timeout| Instant::now() + timeout);
    current().signals.lock().awaited = wanted;
    let mut slept = Ok(());
    let taken = loop {
        match (signal::take(wanted), slept) {
            (Some(taken), _) => break Ok(taken),
            (None, Ok(())) => slept = task::block("sigtimedwait", deadline),
            (None, Err(Errno::ETIMEDOUT)) => break Err(Errno::EAGAIN),
            (None, Err(error)) => break Err(error.not_after_handler()),
        }
    };
    current().signals.lock().awaited = SignalSet::default();
    info.write_optional(&(&taken?).into())?;
    Ok(taken?.number)
}

/// Its result is the `x0` that it has put back.
pub fn rt_sigreturn(registers: &mut Registers) -> Result<usize> {
    if signal::return_from_handler(registers).is_err() {
        signal::force(SignalInfo::fault(SIGSEGV, SI_KERNEL, registers.sp));
    }
    Ok(registers.x[0])
}

pub fn sigaltstack(
    stack: UserPtr<AlternateStack>,
    old: UserPtr<AlternateStack>,
    registers: &Registers,
) -> Result<()> {
    let before = current().signals.lock().stack;
    if let Some(stack) = stack.read_optional()? {
        current().signals.lock().stack = match stack.flags {
            _ if before.holds(registers.sp) => return Err(Errno::EPERM),
            SS_DISABLE => AlternateStack::default(),
            0 | SS_ONSTACK if stack.size < MINSIGSTKSZ as usize => return Err(Errno::ENOMEM),
            0 | SS_ONSTACK => stack,
            _ => return Err(Errno::EINVAL),
        };
    }
    old.write_optional(&before.seen_from(registers.sp))
}
