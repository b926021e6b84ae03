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
                let changed = &me.process.changed;
                let _ = changed.wait_unless_killed("do_signal_stop", None, goes_on);
            }
            Step::Handle(info, action) => {
                // The handler may make waits of its own, which must not get this one's deadline.
                *me.interrupted_deadline.lock() = None;
                // The frame saves the registers, so the call's fate must be in them by then.
                if let Some(error) = interrupted.take() {
                    restart_or_fail(registers, error, &action);
                }
                if frame::enter_handler(registers, &info, &action).is_err() {
                    // Its stack has no room for the frame, so no handler can ever run.
                    task::exit_process(ChildEvent::Killed(SIGSEGV));
                }
            }
            Step::Return => {
                // The mask of a wait such as `ppoll` ends here. The usual one may let more in.
                let saved = me.signals.lock().saved_mask.take();
                match saved {
                    Some(mask) => set_mask(mask),
                    None => break,
                }
            }
        }
    }
    // No handler has run, so the program need never know that its call was interrupted.
    if interrupted.is_some() {
        restart_call(registers);
    }
}

/// Decides what an interrupted system call does once the handler has returned.
fn restart_or_fail(registers: &mut Registers, error: Errno, action: &Action) {
    match error {
        Errno::ERESTARTNOINTR => restart_call(registers),
        Errno::ERESTARTSYS if action.has(SA_RESTART) => restart_call(registers),
        _ => registers.x[0] = usize::from(Errno::EINTR.0).wrapping_neg(),
    }
}

/// Goes back to the `svc`. Its arguments are still in their registers.
fn restart_call(registers: &mut Registers) {
    registers.pc = registers.pc.wrapping_sub(4);
}

/// What to do next. It is decided under the process's lock, and done without it.
enum Step {
    Exit,
    /// This thread has stopped the process with this signal, and must tell the parent.
    Stop(u32),
    /// The process is stopped, until `SIGCONT` or `SIGKILL`.
    StayStopped,
    Handle(SignalInfo, Action),
    /// Nothing is left.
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
            // A sender needs the lock that we hold, so no signal can arrive unnoticed here.
            me.attention.store(false, SeqCst);
            return Step::Return;
        };
        let signal = info.number;
        let action = state.signals.action(signal);
        if action.handler > Action::IGNORE {
            if action.has(SA_RESETHAND) {
                state.signals.set_action(signal, Action::default());
            }
            return Step::Handle(info, action);
        } else if action.ignores(signal) || me.process.pid == 1 {
            // init ignores all that it has no handler for, since the machine would end with it.
            continue;
        } else if SignalSet::STOPPING.contains(signal) {
            // Each of the other threads stops itself, when it next comes through here.
            state.stopped = true;
            state.live_threads().for_each(Thread::interrupt);
            return Step::Stop(signal);
        }
        // The default is to die. That dooms every thread, and the next round finds this one so.
        state.end(ChildEvent::Killed(signal));
    }
}

/// A thread's own signals come before those that any thread may take. Linux: `dequeue_signal`.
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
