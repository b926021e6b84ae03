//! Which thread runs where. Linux: `kernel/sched`.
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

const AWAKE: u8 = 0;
const ASLEEP: u8 = 1;
const WOKEN: u8 = 2;

// Why a thread leaves its CPU.
const TO_SLEEP: u8 = 0;
const TO_QUEUE: u8 = 1;
const FOR_GOOD: u8 = 2;

/// The scheduler's part of a thread.
#[derive(Default)]
pub struct Scheduling {
    sleep: AtomicU8,
    leaving: AtomicU8,
    pub cpu: AtomicUsize,
    /// How many ticks have found it running.
    pub ticks: AtomicU32,
    pub waiting_for: SpinLock<&'static str>,
}

impl Scheduling {
    pub fn is_asleep(&self) -> bool {
        self.sleep.load(SeqCst) == ASLEEP
    }
}

const RESTED: usize = 0;
const TIRED: usize = 1;

struct RunQueue {
    queues: [VecDeque<Arc<Thread>>; 2],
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
    let choices = [idle & 1 << cpu_id(), idle & 1 << preferred, idle];
    let cpu = choices.into_iter().find(|&it| it != 0)?.trailing_zeros();
    (IDLE_CPUS.fetch_and(!(1 << cpu), SeqCst) & 1 << cpu != 0).then_some(cpu as usize)
}

/// Queues a thread that is on no CPU and in no queue.
pub(super) fn make_ready(thread: Arc<Thread>) {
    let cpu = claim_idle_cpu(thread.last_cpu()).unwrap_or(cpu_id());
    enqueue(cpu, thread, RESTED);
    if cpu != cpu_id() {
        gic::kick(cpu);
    }
}

impl Thread {
    /// Ends its sleep, or else the next one that it begins.
    #[inline]
    pub fn wake(self: &Arc<Self>) {
        if self.scheduling.sleep.swap(WOKEN, SeqCst) == ASLEEP {
            make_ready(self.clone());
        }
    }

    /// The same, for a waker that has a reference to give away.
    #[inline(always)]
    pub(super) fn wake_and_let_go(self: Arc<Self>) {
        if self.scheduling.sleep.swap(WOKEN, SeqCst) == ASLEEP {
            make_ready(self);
        }
    }

    /// The same, for a waker that will soon sleep itself. If it does not, the next tick finds the
    /// thread another CPU.
    #[inline(always)]
    pub fn wake_here(self: &Arc<Self>) {
        if self.scheduling.sleep.swap(WOKEN, SeqCst) == ASLEEP {
            enqueue(cpu_id(), self.clone(), RESTED);
        }
    }
}

/// Sleeps until the next [`Thread::wake`].
#[inline]
pub(super) fn sleep(waiting_for: &'static str) {
    let me = current();
    if me.scheduling.sleep.load(Relaxed) != WOKEN {
        *me.scheduling.waiting_for.lock() = waiting_for;
        schedule(TO_SLEEP);
    }
    me.scheduling.sleep.swap(AWAKE, SeqCst);
}

/// Gives the CPU to the next thread.
#[inline(never)]
fn schedule(leaving: u8) {
    let mut ready = CPUS[cpu_id()].ready.lock();
    let next = match ready.pop() {
        None if leaving == TO_QUEUE => return,
        None => ready.idle_thread.clone().expect("the CPU has started"),
        Some(next) => next,
    };
    drop(ready);
    switch_to(next, leaving);
}

#[inline(always)]
fn switch_to(next: Arc<Thread>, leaving: u8) {
    trace::record(Group::Sched, || Event::Switch {
        state: match leaving {
            TO_SLEEP => 'S',
            FOR_GOOD if !current().is_idle() => 'X',
            _ => 'R',
        },
        next: next.tid,
        next_name: Text::new(&next.raw_name()),
    });
    current().scheduling.leaving.store(leaving, Relaxed);
    next.scheduling.cpu.store(cpu_id(), Relaxed);
    put_away(machine::switch_to(next));
}

/// Deals with the thread that has just left this CPU.
#[inline(always)]
fn put_away(previous: Arc<Thread>) {
    let Scheduling { sleep, leaving, .. } = &previous.scheduling;
    match leaving.load(Relaxed) {
        TO_SLEEP
            if sleep
                .compare_exchange(AWAKE, ASLEEP, SeqCst, SeqCst)
                .is_ok() => {}
        TO_SLEEP => enqueue(cpu_id(), previous, RESTED),
        TO_QUEUE => requeue(previous),
        _ => {}
    }
}

/// Spreads the threads that want more than a turn over the CPUs.
#[inline(never)]
fn requeue(thread: Arc<Thread>) {
    let load = |&cpu: &usize| {
        let ready = CPUS[cpu].ready.lock();
        ready
            .idle_thread
            .as_ref()
            .map_or(usize::MAX, |_| ready.len())
    };
    let cpu = this_cpu_and_others().min_by_key(load).unwrap_or(0);
    enqueue(cpu, thread, TIRED);
    if IDLE_CPUS.fetch_and(!(1 << cpu), SeqCst) & 1 << cpu != 0 && cpu != cpu_id() {
        gic::kick(cpu);
    }
}

fn this_cpu_and_others() -> impl Iterator<Item = usize> {
    (cpu_id()..cpu_count()).chain(0..cpu_id())
}

/// A tick has come.
pub fn end_turn() {
    current().scheduling.ticks.fetch_add(1, Relaxed);
    let mut ready = CPUS[cpu_id()].ready.lock();
    ready.favoured = (ready.favoured + 1) % 2;
    let others_wait = ready.len() > 0;
    drop(ready);
    if others_wait {
        match claim_idle_cpu(0) {
            Some(cpu) => gic::kick(cpu),
            None => yield_now(),
        }
    }
}

pub fn yield_now() {
    schedule(TO_QUEUE);
}

/// Lets interrupts and other threads in, during a long system call. No lock may be held.
pub fn checkpoint() -> Result<()> {
    if machine::interrupt_is_pending() {
        interrupt::serve();
    }
    oom::make_room();
    match current().must_exit() {
        true => Err(Errno::EINTR),
        false => Ok(()),
    }
}

/// The last thing that a thread does. Its stack must own nothing, as it is not unwound.
pub(super) fn leave_for_good() -> ! {
    schedule(FOR_GOOD);
    unreachable!("nobody queues a thread that has exited")
}

/// The first thing that a thread does.
pub fn first_run(previous: Option<Arc<Thread>>, registers: &mut Registers) {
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
    let (cpu, bit) = (&CPUS[cpu_id()], 1 << cpu_id());
    loop {
        let since = machine::timer::now();
        cpu.idle_since.store(since, Relaxed);
        let next = loop {
            IDLE_CPUS.fetch_or(bit, SeqCst);
            match this_cpu_and_others().find_map(|cpu| CPUS[cpu].ready.lock().pop()) {
                Some(next) => break next,
                None => machine::wait_for_interrupt(),
            }
            interrupt::serve();
        };
        IDLE_CPUS.fetch_and(!bit, SeqCst);
        let now = Instant::now();
        let idled = now.since_boot().as_nanos() as u64 - since;
        cpu.idle_since.store(0, Relaxed);
        cpu.idled.fetch_add(idled, Relaxed);
        time::start_ticking(now);
        switch_to(next, FOR_GOOD);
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
