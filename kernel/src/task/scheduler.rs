//! Which thread runs where. Linux: `kernel/sched`, which shares time by weight. Here threads take
//! turns of one tick. Begin with [`schedule`].
//!
//! Each CPU has a [`RunQueue`](super::run_queue), which decides who is next there.
//!
//! A woken thread goes to an idle CPU. But if its waker is about to wait for it, as in a binder
//! call, it stays on the waker's CPU, which spares an interrupt and keeps the caches warm.
//!
//! A thread is queued only after its CPU has left its stack. No wake-up is lost on the way:
//!
//! ```text
//!            the switch away is complete
//! AWAKE ───────────────────────────────▶ ASLEEP
//!   │ ▲                                    │
//!   │ └─ it runs, and looks again ─┐       │ wake: queue it
//!   └─── wake: only a note ────▶ WOKEN ◀───┘
//! ```

use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

use machine::{Context, Registers, SpinLock, cpu_count, cpu_id, gic};

use super::cpus::{self, CPUS, IDLE_CPUS, claim, claim_idle_cpu, first_of, this_cpu_and_others};
use super::{MAX_THREADS, Process, Thread, current};
use crate::errno::{Errno, Result};
use crate::fs::Files;
use crate::memory::oom;
use crate::time::{self, Instant};
use crate::trace::{self, Event, Group, Text};
use crate::{fatal, interrupt, signal};

/// It runs or is queued, and no wake-up is owed to it.
const AWAKE: u8 = 0;
/// It is on no CPU and in no queue. The waker that finds it so must queue it.
const ASLEEP: u8 = 1;
/// It has been woken since it last came back from [`sleep`].
const WOKEN: u8 = 2;

/// Why a thread leaves its CPU, and so what the next thread there must do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaving {
    ToSleep,
    /// It could run on, but others wait.
    ToQueue,
    /// It has exited, or is an idle thread. Neither is ever queued.
    ForGood,
}

/// The scheduler's part of a thread.
#[derive(Default)]
pub struct Scheduling {
    /// [`AWAKE`], [`ASLEEP`] or [`WOKEN`].
    sleep: AtomicU8,
    /// A [`Leaving`].
    leaving: AtomicU8,
    /// Where it runs, or last ran.
    pub cpu: AtomicUsize,
    /// A bit for each CPU that it must keep off. Nearly always 0, which is quick to see.
    barred: AtomicU32,
    /// While it makes way: how long it is to wait among the tired.
    wait: AtomicU64,
    pub waiting_for: SpinLock<&'static str>,
}

impl Scheduling {
    pub fn like(parent: Option<&Thread>) -> Self {
        let barred = parent.map_or(0, |parent| parent.scheduling.barred.load(Relaxed));
        Self {
            barred: barred.into(),
            ..Self::default()
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.sleep.load(SeqCst) == ASLEEP
    }

    /// Notes a wake-up, and says whether the thread must be queued. Of many wakers, only one is
    /// told so.
    #[inline(always)]
    fn note_wake(&self) -> bool {
        self.sleep.swap(WOKEN, SeqCst) == ASLEEP
    }

    /// Fails if the thread has been woken since it decided to sleep.
    #[inline(always)]
    fn fall_asleep(&self) -> bool {
        let change = self.sleep.compare_exchange(AWAKE, ASLEEP, SeqCst, SeqCst);
        change.is_ok()
    }
}

/// Queues a thread that is on no CPU and in no queue. Linux: `select_task_rq` and `ttwu_queue`.
pub(super) fn make_ready(thread: Arc<Thread>) {
    // Its last CPU may still have its memory in the cache. If all are busy it waits here, until
    // this CPU is free or another runs out of work.
    let allowed = !thread.scheduling.barred.load(Relaxed);
    let cpu = claim_idle_cpu(thread.last_cpu(), allowed)
        .or_else(|| first_of([1 << cpu_id(), 1 << thread.last_cpu(), !0], allowed))
        .expect("no affinity is empty");
    CPUS[cpu].state.lock().ready.push_rested(thread);
    if cpu != cpu_id() {
        // An idle CPU takes no ticks, and would not look at its queues unless interrupted.
        gic::kick(cpu);
    }
}

/// The same, for a thread that is best run on this CPU, which is about to be free.
#[inline(always)]
fn make_ready_here(thread: Arc<Thread>) {
    if thread.may_run_here() {
        CPUS[cpu_id()].state.lock().ready.push_rested(thread);
    } else {
        make_ready(thread);
    }
}

impl Thread {
    /// A bit for each CPU that it may run on.
    pub fn affinity(&self) -> u32 {
        !self.scheduling.barred.load(Relaxed) & ((1 << cpu_count()) - 1)
    }

    /// Keeps it on these CPUs, one of which has started. The caller moves at once. Another thread
    /// may finish the turn that it has or is queued for.
    pub fn set_affinity(&self, cpus: u32) {
        let barred = !cpus & ((1 << cpu_count()) - 1);
        self.scheduling.barred.store(barred, Relaxed);
        if !current().may_run_here() {
            yield_now();
        }
    }

    #[inline(always)]
    fn may_run_here(&self) -> bool {
        let barred = self.scheduling.barred.load(Relaxed);
        barred == 0 || barred >> cpu_id() & 1 == 0
    }

    /// Ends its sleep, or else the next one that it begins. Linux: `try_to_wake_up`.
    #[inline]
    pub fn wake(self: &Arc<Self>) {
        if self.scheduling.note_wake() {
            make_ready(self.clone());
        }
    }

    /// The same, for a waker that has a reference to give away.
    #[inline(always)]
    pub(super) fn wake_and_let_go(self: Arc<Self>) {
        if self.scheduling.note_wake() {
            make_ready(self);
        }
    }

    /// The same, for a waker that will soon sleep itself. If it does not, the next tick finds the
    /// thread another CPU.
    #[inline(always)]
    pub fn wake_here(self: &Arc<Self>) {
        if self.scheduling.note_wake() {
            make_ready_here(self.clone());
        }
    }
}

/// Sleeps until the next [`Thread::wake`].
#[inline]
pub(super) fn sleep(waiting_for: &'static str) {
    let me = current();
    // If the wake has come already, there is no need to leave. If it comes after this test,
    // `put_away` sees it.
    if me.scheduling.sleep.load(Relaxed) != WOKEN {
        *me.scheduling.waiting_for.lock() = waiting_for;
        schedule(Leaving::ToSleep);
    }
    // All wakes so far are used up. A swap also reads, so we see what each waker did before it.
    me.scheduling.sleep.swap(AWAKE, SeqCst);
}

/// Gives the CPU to the next thread, and returns when the caller is next chosen, on any CPU.
/// Linux: `__schedule`.
#[inline(never)]
fn schedule(leaving: Leaving) {
    let mut cpu = CPUS[cpu_id()].state.lock();
    let next = match cpu.ready.pop() {
        Some(next) => next,
        // Nobody else wants this CPU, so the caller keeps it.
        None if leaving == Leaving::ToQueue && current().may_run_here() => return,
        // The caller cannot go on, and must get off its stack so that any CPU can resume it.
        None => cpu.idle_thread.clone().expect("the CPU has started"),
    };
    drop(cpu);
    switch_to(next, leaving);
}

/// Linux: `context_switch`.
#[inline(always)]
fn switch_to(next: Arc<Thread>, leaving: Leaving) {
    trace::record(Group::Sched, || Event::Switch {
        state: match leaving {
            Leaving::ToSleep => 'S',
            Leaving::ForGood if !current().is_idle() => 'X',
            _ => 'R',
        },
        next: next.tid,
        next_name: Text::new(&next.raw_name()),
    });
    // We cannot queue ourselves: another CPU could resume us while this one still uses our stack.
    // So we leave word for the next thread.
    current().scheduling.leaving.store(leaving as u8, Relaxed);
    current().counters.switches.count();
    next.scheduling.cpu.store(cpu_id(), Relaxed);
    let previous = machine::switch_to(next);
    // Time has passed. Some thread has switched to us, and has left word in its turn.
    put_away(previous);
}

/// Deals with the thread that has just left this CPU. Linux: `finish_task_switch`.
#[inline(always)]
fn put_away(previous: Arc<Thread>) {
    let leaving = previous.scheduling.leaving.load(Relaxed);
    if leaving == Leaving::ToSleep as u8 {
        if !previous.scheduling.fall_asleep() {
            // Its waker came during the switch, found it awake, and left the queueing to us.
            make_ready_here(previous);
        }
    } else if leaving == Leaving::ToQueue as u8 {
        requeue(previous);
    }
    // Otherwise we only let go of it. If that is the last reference, its stack is freed here,
    // which the thread could not do while it stood on it.
}

/// Spreads the threads that want more than a turn over the CPUs: each joins the shortest queues.
#[inline(never)]
fn requeue(thread: Arc<Thread>) {
    thread.counters.involuntary_switches.count();
    let load = |&cpu: &usize| {
        let cpu = CPUS[cpu].state.lock();
        let has_started = cpu.idle_thread.is_some();
        if has_started {
            cpu.ready.len()
        } else {
            usize::MAX
        }
    };
    // Among equals this CPU is first, so a thread does not move for nothing.
    let allowed = thread.affinity();
    let choices = this_cpu_and_others().filter(|cpu| allowed >> cpu & 1 != 0);
    let cpu = choices.min_by_key(load).expect("no affinity is empty");
    let wait = thread.scheduling.wait.load(Relaxed);
    CPUS[cpu].state.lock().ready.push_tired(thread, wait);
    if claim(cpu) && cpu != cpu_id() {
        gic::kick(cpu);
    }
}

/// A tick has come, and the running thread has had its turn. Linux: `sched_tick`.
pub fn end_turn() {
    let me = current();
    me.counters.ticks.count();
    cpus::sample_load();
    let mut cpu = CPUS[cpu_id()].state.lock();
    cpu.ready.alternate();
    let must_make_way = match cpu.ready.next() {
        _ if !me.may_run_here() => true,
        None => false,
        // That CPU will take the thread from our queues, so nobody has to make way.
        Some(next) if let Some(idle) = claim_idle_cpu(0, next.affinity()) => {
            gic::kick(idle);
            false
        }
        Some(_) => !cpu.ready.runs_again(me.nice()),
    };
    drop(cpu);
    // This is preemption: no program can keep a CPU from the others.
    if must_make_way {
        yield_now();
    }
}

/// Lets a thread run that waits for this CPU, if there is one.
pub fn yield_now() {
    let me = current();
    let wait = CPUS[cpu_id()].state.lock().ready.wait_after_turn(me.nice());
    me.scheduling.wait.store(wait, Relaxed);
    schedule(Leaving::ToQueue);
}

/// Lets interrupts and other threads in, during a long system call. No lock may be held.
/// Linux: `cond_resched`.
pub fn checkpoint() -> Result<()> {
    if machine::interrupt_is_pending() {
        interrupt::serve();
    }
    oom::make_room();
    if current().must_exit() {
        Err(Errno::EINTR)
    } else {
        Ok(())
    }
}

/// The last thing that a thread does. Its stack must own nothing, as it is not unwound.
pub(super) fn leave_for_good() -> ! {
    schedule(Leaving::ForGood);
    unreachable!("nobody queues a thread that has exited")
}

/// The first thing that a thread does. Linux: `ret_from_fork` and `schedule_tail`.
pub fn first_run(previous: Option<Arc<Thread>>, registers: &mut Registers) {
    // It does not come back from `switch_to`, and so must finish the switch here.
    if let Some(previous) = previous {
        put_away(previous);
    }
    (current().start)(registers);
    signal::before_user_mode(registers);
}

/// Starts scheduling on this CPU.
pub fn run_this_cpu() -> ! {
    let process = Arc::new(Process::new(0, Files::new_empty()));
    let context = Context::new(&Registers::default(), 0, None);
    let context = context.unwrap_or_else(|_| fatal!("too little memory for a CPU"));
    let idle_thread = Arc::new(Thread::new(0, process, context, None).starting_with(|_| idle()));

    let mut cpu = CPUS[cpu_id()].state.lock();
    cpu.ready.make_room_for(MAX_THREADS);
    cpu.idle_thread = Some(idle_thread.clone());
    drop(cpu);
    machine::run_first(idle_thread)
}

/// What a CPU runs when its queues are empty. It takes work from the others, or sleeps.
fn idle() -> ! {
    let cpu = &CPUS[cpu_id()];
    loop {
        let since = machine::timer::now();
        cpu.idle_since.store(since, Relaxed);
        let next = wait_for_work();
        let now = Instant::now();
        let idled = now.since_boot().as_nanos() as u64 - since;
        cpu.idle_since.store(0, Relaxed);
        cpu.idled.fetch_add(idled, Relaxed);
        // An idle CPU needs no ticks, but the next thread may have to be preempted.
        time::start_ticking(now);
        switch_to(next, Leaving::ForGood);
    }
}

/// Takes a thread from any CPU's queues, and until there is one halts this CPU.
fn wait_for_work() -> Arc<Thread> {
    let bit = 1 << cpu_id();
    // Nobody else may come for what is in our own queues, even if its affinity has changed.
    let take_from = |cpu: usize| {
        let suits = |thread: &Arc<Thread>| cpu == cpu_id() || thread.may_run_here();
        CPUS[cpu].state.lock().ready.steal(suits)
    };
    loop {
        // We offer ourselves before we look. A waker that sees the offer kicks us, and the kick
        // stays pending until the halt. One that misses it keeps the thread on its own CPU.
        IDLE_CPUS.fetch_or(bit, SeqCst);
        if let Some(next) = this_cpu_and_others().find_map(take_from) {
            IDLE_CPUS.fetch_and(!bit, SeqCst);
            return next;
        }
        machine::wait_for_interrupt();
        interrupt::serve();
    }
}
