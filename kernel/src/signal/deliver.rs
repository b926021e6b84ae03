//! Acting on signals, on the way back to user mode. Linux: `do_signal` and `get_signal`.

use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::Registers;

use super::{Action, SignalInfo, SignalSet, find_takers, frame};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::task::{self, ChildEvent, ProcessState, Thread};

/// The last step of every visit to the kernel.
#[inline(always)]
pub fn before_user_mode(registers: &mut Registers) {
    if task::current().attention.load(Relaxed) {
        deliver(registers, None);
    }
}

/// Acts on all that is pending. `interrupted` is the error of a system call that has no result yet.
#[cold]
#[inline(never)]
pub fn deliver(registers: &mut Registers, mut interrupted: Option<Errno>) {
    let me = task::current();
    loop {
        match next_step(&me) {
            Step::Exit => task::exit_thread(0),
            Step::Stop(signal) => task::report_to_parent(&me.process, ChildEvent::Stopped(signal)),
            Step::StayStopped => {
                let goes_on = || (!me.process.state.lock().stopped).then_some(());
                let _ = me
                    .process
                    .changed
                    .wait_unless_killed("do_signal_stop", None, goes_on);
            }
            Step::Handle(info, action) => {
                *me.interrupted_deadline.lock() = None;
                match interrupted.take() {
                    Some(Errno::ERESTARTNOINTR) => restart_call(registers),
                    Some(Errno::ERESTARTSYS) if action.has(SA_RESTART) => restart_call(registers),
                    Some(_) => registers.x[0] = usize::from(Errno::EINTR.0).wrapping_neg(),
                    None => {}
                }
                if frame::enter_handler(registers, &info, &action).is_err() {
                    task::exit_process(ChildEvent::Killed(SIGSEGV));
                }
            }
            Step::Return => {
                let saved = me.signals.lock().saved_mask.take();
                match saved {
                    Some(mask) => set_mask(mask),
                    None => break,
                }
            }
        }
    }
    if interrupted.is_some() {
        restart_call(registers);
    }
}

/// Goes back to the `svc`. Its arguments are still in their registers.
fn restart_call(registers: &mut Registers) {
    registers.pc = registers.pc.wrapping_sub(4);
}

enum Step {
    Exit,
    Stop(u32),
    StayStopped,
    Handle(SignalInfo, Action),
    Return,
}

fn next_step(me: &Thread) -> Step {
    let mut state = me.process.state.lock();
    loop {
        if me.must_exit() {
            return Step::Exit;
        } else if state.stopped {
            return Step::StayStopped;
        }
        let unblocked = SignalSet(!me.signals.lock().mask.0);
        let Some(info) = take_from(&mut state, me, unblocked) else {
            me.attention.store(false, SeqCst);
            return Step::Return;
        };
        let (signal, action) = (info.number, state.signals.action(info.number));
        if action.handler > Action::IGNORE {
            if action.has(SA_RESETHAND) {
                state.signals.set_action(signal, Action::default());
            }
            return Step::Handle(info, action);
        } else if action.ignores(signal) || me.process.pid == 1 {
            continue;
        } else if SignalSet::STOPPING.contains(signal) {
            state.stopped = true;
            state.live_threads().for_each(Thread::interrupt);
            return Step::Stop(signal);
        }
        state.end(ChildEvent::Killed(signal));
    }
}

fn take_from(state: &mut ProcessState, me: &Thread, wanted: SignalSet) -> Option<SignalInfo> {
    let own = me.signals.lock().pending.take(wanted);
    own.or_else(|| state.signals.pending.take(wanted))
}

/// Takes one of these signals without acting on it, as a signalfd does.
pub fn take(wanted: SignalSet) -> Option<SignalInfo> {
    let me = task::current();
    take_from(&mut me.process.state.lock(), &me, wanted)
}

/// The signals that wait for the running thread or its process.
pub fn pending() -> SignalSet {
    let me = task::current();
    let shared = me.process.state.lock().signals.pending.set();
    SignalSet(shared.0 | me.signals.lock().pending.set().0)
}

/// Changes which signals the running thread blocks.
pub fn set_mask(mask: SignalSet) {
    let me = task::current();
    let state = me.process.state.lock();
    let mut own = me.signals.lock();
    own.mask = SignalSet(mask.0 & !SignalSet::UNSTOPPABLE.0);
    if (own.pending.set().0 | state.signals.pending.set().0) & !own.mask.0 != 0 {
        me.attention.store(true, SeqCst);
    }
    drop(own);
    find_takers(&state);
}

/// Runs a wait with another mask, if one is given. A signal that ends the wait is also handled
/// under that mask.
pub fn with_mask<T>(
    mask: UserPtr<SignalSet>,
    size: usize,
    wait: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if mask.is_null() {
        return wait();
    } else if size != size_of::<SignalSet>() {
        return Err(Errno::EINVAL);
    }
    let me = task::current();
    let usual = me.signals.lock().mask;
    set_mask(mask.read()?);
    let result = wait();
    match result {
        Err(Errno::ERESTARTSYS | Errno::ERESTARTNOHAND | Errno::EINTR) => {
            me.signals.lock().saved_mask = Some(usual);
            me.attention.store(true, SeqCst);
        }
        _ => set_mask(usual),
    }
    result
}
