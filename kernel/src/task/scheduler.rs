//! Which thread runs where. Linux: `kernel/sched`, which shares time by weight. Here threads take
//! turns of one tick. Begin with [`schedule`].
//!
//! Each CPU has two queues: one for threads that have slept, and one for those that used up a turn.
//! They have priority in alternate ticks. So the shell answers at once however many programs spin,
//! and those still get half of the CPU. A thread with a positive nice value always joins the second
//! queue, and one with a negative value the first.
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

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

use machine::{Context, MAX_CPUS, Registers, SpinLock, cpu_count, cpu_id, gic};

use super::{MAX_THREADS, Process, Thread, current};
use crate::errno::{Errno, Result};
use crate::fs::Files;
use crate::memory::oom;
use crate::time::{self, Duration, Instant};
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
    /// How many ticks have found it running.
    pub ticks: AtomicU32,
    pub waiting_for: SpinLock<&'static str>,
}

impl Scheduling {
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

/// The queue of the threads that have slept.
const RESTED: usize = 0;
/// The queue of those that have used up a turn.
const TIRED: usize = 1;

/// The threads that wait for one CPU. Linux: `struct rq`.
struct RunQueue {
    queues: [VecDeque<Arc<Thread>>; 2],
    /// Which of them goes first during this tick.
    favoured: usize,
    /// `None` until the CPU has started.
    idle_thread: Option<Arc<Thread>>,
}

impl RunQueue {
    #[inline(always)]
    fn pop(&mut self) -> Option<Arc<Thread>> {
        let first = self.queues[self.favoured % 2].pop_front();
        first.or_else(|| self.queues[(self.favoured + 1) % 2].pop_front())
    }

    fn len(&self) -> usize {
        self.queues[RESTED].len() + self.queues[TIRED].len()
    }
}

/// Aligned, so that no two CPUs' locks share a cache line.
#[repr(align(64))]
struct Cpu {
    ready: SpinLock<RunQueue>,
    /// Nanoseconds, up to the time in the next field, which is 0 while the CPU works.
    idled: AtomicU64,
    idle_since: AtomicU64,
}

static CPUS: [Cpu; MAX_CPUS] = [const {
    Cpu {
        ready: SpinLock::new(RunQueue {
            queues: [VecDeque::new(), VecDeque::new()],
            favoured: RESTED,
            idle_thread: None,
        }),
        idled: AtomicU64::new(0),
        idle_since: AtomicU64::new(0),
    }
}; _];

/// A bit for each CPU that has nothing to do, and that nobody has given work yet.
static IDLE_CPUS: AtomicU32 = AtomicU32::new(0);

/// Puts a thread at the back of a queue. Its nice value, if it has one, overrules `class`.
#[inline(always)]
fn enqueue(cpu: usize, thread: Arc<Thread>, class: usize) {
    let class = match thread.nice() {
        ..0 => RESTED,
        0 => class,
        _ => TIRED,
    };
    CPUS[cpu].ready.lock().queues[class].push_back(thread);
}

/// Claims an idle CPU: this one if it can, else `preferred`, else any.
#[inline]
fn claim_idle_cpu(preferred: usize) -> Option<usize> {
    let idle = IDLE_CPUS.load(SeqCst);
    // This CPU is idle if it serves an interrupt from its idle loop, and then it needs no kick.
    let choices = [idle & 1 << cpu_id(), idle & 1 << preferred, idle];
    let cpus = choices.into_iter().find(|&cpus| cpus != 0)?;
    let cpu = cpus.trailing_zeros() as usize;
    claim(cpu).then_some(cpu)
}

/// Takes a CPU off the idle ones, so that the next waker chooses another. False if it was not idle.
#[inline(always)]
fn claim(cpu: usize) -> bool {
    let bit = 1 << cpu;
    IDLE_CPUS.fetch_and(!bit, SeqCst) & bit != 0
}

/// Queues a thread that is on no CPU and in no queue. Linux: `select_task_rq` and `ttwu_queue`.
pub(super) fn make_ready(thread: Arc<Thread>) {
    // Its last CPU may still have its memory in the cache. If all are busy it waits here, until
    // this CPU is free or another runs out of work.
    let cpu = claim_idle_cpu(thread.last_cpu()).unwrap_or(cpu_id());
    enqueue(cpu, thread, RESTED);
    if cpu != cpu_id() {
        // An idle CPU takes no ticks, and would not look at its queues unless interrupted.
        gic::kick(cpu);
    }
}

impl Thread {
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
            enqueue(cpu_id(), self.clone(), RESTED);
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
    let mut ready = CPUS[cpu_id()].ready.lock();
    let next = match ready.pop() {
        Some(next) => next,
        // Nobody else wants this CPU, so the caller keeps it.
        None if leaving == Leaving::ToQueue => return,
        // The caller cannot go on, and must get off its stack so that any CPU can resume it.
        None => ready.idle_thread.clone().expect("the CPU has started"),
    };
    drop(ready);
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
            enqueue(cpu_id(), previous, RESTED);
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
    let load = |&cpu: &usize| {
        let ready = CPUS[cpu].ready.lock();
        let has_started = ready.idle_thread.is_some();
        if has_started { ready.len() } else { usize::MAX }
    };
    // Among equals this CPU is first, so a thread does not move for nothing.
    let cpu = this_cpu_and_others().min_by_key(load).unwrap_or(0);
    enqueue(cpu, thread, TIRED);
    if claim(cpu) && cpu != cpu_id() {
        gic::kick(cpu);
    }
}

fn this_cpu_and_others() -> impl Iterator<Item = usize> {
    (cpu_id()..cpu_count()).chain(0..cpu_id())
}

/// A tick has come, and the running thread has had its turn. Linux: `sched_tick`.
pub fn end_turn() {
    current().scheduling.ticks.fetch_add(1, Relaxed);
    let mut ready = CPUS[cpu_id()].ready.lock();
    ready.favoured = (ready.favoured + 1) % 2;
    let others_wait = ready.len() > 0;
    drop(ready);
    if others_wait {
        match claim_idle_cpu(0) {
            // That CPU will take one of them from our queues, so nobody has to make way.
            Some(cpu) => gic::kick(cpu),
            // This is preemption: no program can keep a CPU from the others.
            None => yield_now(),
        }
    }
}

/// Lets a thread run that waits for this CPU, if there is one.
pub fn yield_now() {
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

    let mut ready = CPUS[cpu_id()].ready.lock();
    // With room for every thread, waking one can never fail.
    for queue in &mut ready.queues {
        queue.reserve_exact(MAX_THREADS - queue.len());
    }
    ready.idle_thread = Some(idle_thread.clone());
    drop(ready);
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
    loop {
        // We offer ourselves before we look. A waker that sees the offer kicks us, and the kick
        // stays pending until the halt. One that misses it keeps the thread on its own CPU.
        IDLE_CPUS.fetch_or(bit, SeqCst);
        if let Some(next) = this_cpu_and_others().find_map(|cpu| CPUS[cpu].ready.lock().pop()) {
            IDLE_CPUS.fetch_and(!bit, SeqCst);
            return next;
        }
        machine::wait_for_interrupt();
        interrupt::serve();
    }
}

/// How long a CPU has had nothing to do.
pub fn idle_time(cpu: usize) -> Duration {
    let so_far = match CPUS[cpu].idle_since.load(Relaxed) {
        0 => 0,
        since => machine::timer::now().saturating_sub(since),
    };
    Duration::from_nanos(CPUS[cpu].idled.load(Relaxed) + so_far)
}
