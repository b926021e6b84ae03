//! Who handles which interrupt. Linux: `kernel/irq`.
//!
//! Interrupts are served in three places, in none of which a lock is held: on top of user mode, in
//! the idle loop, and at the checkpoints of long system calls.

use alloc::boxed::Box;
use alloc::vec::Vec;

use machine::{Irq, MAX_CPUS, Registers, SpinLock, cpu_id, gic};
use spin::Once;

use crate::task::{self, Counter};
use crate::{signal, time};

/// One interrupt, and a row of `/proc/interrupts`. Linux: `irq_desc`.
pub struct Line {
    pub irq: Irq,
    pub name: &'static str,
    /// How often each CPU has had it.
    pub served: [Counter; MAX_CPUS],
}

impl Line {
    const fn new(irq: Irq, name: &'static str) -> Self {
        let served = [const { Counter::new() }; _];
        Self { irq, name, served }
    }

    fn count(&self) {
        self.served[cpu_id()].count();
    }
}

type Handler = &'static (dyn Fn() + Send + Sync);

static DEVICES: SpinLock<Vec<(&Line, Handler)>> = SpinLock::new(Vec::new());
static TIMER: Once<Line> = Once::new();
static KICK: Line = Line::new(gic::KICK, "Rescheduling interrupts");

pub fn lines() -> Vec<&'static Line> {
    let devices = DEVICES.lock();
    let devices = devices.iter().map(|&(line, _)| line);
    devices.chain(TIMER.get()).chain([&KICK]).collect()
}

/// How many interrupts there have been, on all CPUs.
pub fn count() -> u64 {
    let counters = lines().into_iter().flat_map(|line| &line.served);
    counters.map(Counter::get).sum()
}

pub fn init(timer: Irq) {
    TIMER.call_once(|| Line::new(timer, "arch_timer"));
    init_this_cpu();
}

pub fn init_this_cpu() {
    gic::enable(TIMER.get().expect("the first CPU has set it").irq);
}

/// Has `handler` serve a device, on the first CPU. It must not block.
pub fn register(irq: Irq, name: &'static str, handler: impl Fn() + Send + Sync + 'static) {
    let line = Box::leak(Box::new(Line::new(irq, name)));
    DEVICES.lock().push((line, Box::leak(Box::new(handler))));
    gic::enable(irq);
}

/// Serves one interrupt, and then lets another thread run if this one has had its turn.
pub fn serve() {
    let mut turn_is_over = false;
    gic::serve(|irq| {
        if irq == gic::KICK {
            // It has done its work by bringing this CPU here.
            KICK.count();
        } else if let Some(timer) = TIMER.get().filter(|timer| timer.irq == irq) {
            timer.count();
            turn_is_over = time::on_alarm();
        } else {
            let is_its = |(line, _): &(&Line, Handler)| line.irq == irq;
            let found = DEVICES.lock().iter().copied().find(is_its);
            if let Some((line, handler)) = found {
                line.count();
                handler();
            }
        }
    });
    if turn_is_over {
        task::end_turn();
    }
}

pub fn from_user(registers: &mut Registers) {
    serve();
    signal::before_user_mode(registers);
}
