//! The end of a thread, and of a process with its last one. Linux: `do_exit`.
//!
//! A thread always ends itself. To kill one is to doom it and wake it: it leaves whatever call it
//! is in, which drops all that the call held, and comes here on its way back to user mode.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::Context;

use super::table::TABLE;
use super::{ChildEvent, Process, Thread, current, family, futex, scheduler};
use crate::fs::Events;
use crate::memory::UserAddr;
use crate::trace::{self, Event, Group};
use crate::{binder, fatal, signal};

/// Ends all threads of the running process.
pub fn exit_process(cause: ChildEvent) -> ! {
    let me = current();
    let mut state = me.process.state.lock();
    // A thread that another's `exec` has doomed no longer speaks for the process.
    if !me.must_exit() {
        state.end(cause);
    }
    drop(state);
    exit_thread(0)
}

/// Ends the running thread. The callers' frames must own nothing.
pub fn exit_thread(code: u8) -> ! {
    let_go(&current(), code);
    scheduler::leave_for_good()
}

#[inline(never)]
fn let_go(me: &Thread, code: u8) {
    trace::record(Group::Sched, || Event::Exit);
    let process = &me.process;
    let joined = UserAddr(me.clear_on_exit.load(Relaxed)).cast::<u32>();
    if !joined.is_null() && joined.write(&0).is_ok() {
        let _ = futex::wake(joined, futex::Scope::Shared, 1, !0);
    }
    Context::use_page_table(None);
    binder::thread_exited(me);

    let mut table = TABLE.lock();
    let mut state = process.state.lock();
    me.exited.store(true, Relaxed);
    // The first thread stands for the process until that is reaped.
    if me.tid != process.pid {
        table.remove_thread(me.tid);
        state.threads.remove(me.tid);
        state.spent += me.usage();
    }
    drop(table);
    signal::find_takers(&state);
    let is_last = state.live_threads().next().is_none();
    let cause = is_last.then(|| *state.ending.get_or_insert(ChildEvent::Exited(code)));
    drop(state);

    match cause {
        Some(cause) => become_zombie(process, cause),
        None => process.changed.wake_all(),
    }
}

fn become_zombie(process: &Arc<Process>, cause: ChildEvent) {
    if process.pid == 1 {
        fatal!("Attempted to kill init! It {cause}");
    }
    // A pidfd may keep the record for long, so nothing large stays in it.
    let signals = core::mem::take(&mut process.state.lock().signals);
    let memory = process.memory.lock().take();
    let executable = process.executable.lock().take();
    drop((signals, memory, executable));
    process.files.close_all();
    binder::process_exited(process.pid);
    process.zombie.store(true, SeqCst);
    process.ended.notify(Events::IN);
    family::give_children_to_init(process);
    family::report_to_parent(process, cause);
    process.changed.wake_all();
}
