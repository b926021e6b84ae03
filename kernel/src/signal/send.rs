//! Sending a signal. Linux: `send_signal_locked` and `complete_signal`.

use alloc::sync::Arc;

use super::{Action, SignalInfo, SignalSet};
use crate::abi::*;
use crate::task::{self, ChildEvent, Pid, Process, ProcessState, Thread};

/// Sends a signal to whichever of the process's threads does not block it.
pub fn send(process: &Process, info: SignalInfo) {
    post(process, None, info);
}

pub fn send_to_thread(thread: &Arc<Thread>, info: SignalInfo) {
    post(&thread.process, Some(thread), info);
}

/// From the kernel, as a terminal sends Ctrl-C.
pub fn send_to_group(group: Pid, signal: u32) {
    task::without_births(|| {
        for process in task::members_of_group(group) {
            send(&process, SignalInfo::from_kernel(signal));
        }
    });
}

/// To the running thread, as `SIGPIPE` is.
pub fn raise(signal: u32) {
    let info = SignalInfo::from_caller(signal, SI_USER as i32);
    send_to_thread(&task::current().to_arc(), info);
}

/// For a fault of the running thread, which cannot go on: to block or ignore it is to die of it.
pub fn force(info: SignalInfo) {
    let me = task::current().to_arc();
    let mut state = me.process.state.lock();
    let mut own = me.signals.lock();
    if own.mask.contains(info.number) || state.signals.action(info.number).handler <= Action::IGNORE
    {
        drop(own);
        return state.end(ChildEvent::Killed(info.number));
    }
    own.pending.add(info);
    me.interrupt();
}

fn post(process: &Process, target: Option<&Arc<Thread>>, info: SignalInfo) {
    let signal = info.number;
    let mut state = process.state.lock();
    let was_stopped = state.stopped;
    match signal {
        _ if state.ending.is_some() => return,
        // Nothing may happen to init that it has not asked for.
        SIGKILL | SIGSTOP if process.pid == 1 => return,
        SIGKILL => return state.end(ChildEvent::Killed(SIGKILL)),
        SIGCONT => {
            state.stopped = false;
            discard(&mut state, SignalSet::STOPPING);
        }
        _ if SignalSet::STOPPING.contains(signal) => discard(&mut state, SignalSet::of(&[SIGCONT])),
        _ => {}
    }
    // A blocked signal is kept even if it is ignored, since a signalfd may want it.
    let blocks = |thread: &Arc<Thread>| thread.signals.lock().mask.contains(signal);
    let is_blocked = target.or(state.live_threads().next()).is_some_and(blocks);
    let action = state.signals.action(signal);
    let ends = action.handler == Action::DEFAULT
        && !action.ignores(signal)
        && !SignalSet::STOPPING.contains(signal);
    if ends && !is_blocked && !state.stopped && process.pid != 1 {
        // At once, so that it also reaches a wait that only a fatal signal may cut short.
        state.end(ChildEvent::Killed(signal));
    } else if is_blocked || !action.ignores(signal) {
        match target {
            Some(thread) => {
                thread.signals.lock().pending.add(info);
                offer(thread, SignalSet::of(&[signal]));
            }
            None => {
                state.signals.pending.add(info);
                find_takers(&state);
            }
        }
    }
    let goes_on = was_stopped && !state.stopped;
    drop(state);
    // The news of a child comes under the lock of the process table, and tells the files later.
    if signal != SIGCHLD || info.code <= 0 {
        process.files.signal_arrived();
    }
    if goes_on {
        process.changed.wake_all();
        task::report_to_parent(process, ChildEvent::Continued);
    }
}

pub fn discard(state: &mut ProcessState, signals: SignalSet) {
    state.signals.pending.discard(signals);
    for thread in state.live_threads() {
        thread.signals.lock().pending.discard(signals);
    }
}

/// Interrupts the thread if it takes any of these signals, and returns those that it does not.
fn offer(thread: &Arc<Thread>, signals: SignalSet) -> SignalSet {
    let own = thread.signals.lock();
    let refused = SignalSet(signals.0 & own.mask.0 & !own.awaited.0);
    drop(own);
    if refused != signals {
        thread.interrupt();
    }
    refused
}

/// Makes sure that some thread looks at each of the process's signals, if any can.
pub fn find_takers(state: &ProcessState) {
    let mut left = state.signals.pending.set();
    for thread in state.live_threads() {
        if left.0 == 0 {
            break;
        }
        left = offer(thread, left);
    }
}
