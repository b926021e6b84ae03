//! Who handles which interrupt. Linux: `kernel/irq`.
//!
//! Interrupts are served in three places, in none of which a lock is held: on top of user mode, in
//! the idle loop, and at the checkpoints of long system calls.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::{Irq, Registers, SpinLock, gic};
use spin::Once;

use crate::{signal, task, time};

type Handler = &'static (dyn Fn() + Send + Sync);

static HANDLERS: SpinLock<Vec<(Irq, Handler)>> = SpinLock::new(Vec::new());
static TIMER: Once<Irq> = Once::new();
static SERVED: AtomicU64 = AtomicU64::new(0);

/// How many interrupts there have been, on all CPUs.
pub fn count() -> u64 {
    SERVED.load(Relaxed)
}

pub fn init(timer: Irq) {
    TIMER.call_once(|| timer);
    init_this_cpu();
}

pub fn init_this_cpu() {
    gic::enable(*TIMER.get().expect("the first CPU has set it"));
}

/// Has `handler` serve a device, on the first CPU. It must not block.
pub fn register(irq: Irq, handler: impl Fn() + Send + Sync + 'static) {
    HANDLERS.lock().push((irq, Box::leak(Box::new(handler))));
    gic::enable(irq);
}

/// Serves one interrupt, and then lets another thread run if this one has had its turn.
pub fn serve() {
    SERVED.fetch_add(1, Relaxed);
    let mut turn_is_over = false;
    gic::serve(|irq| match irq {
        // It has done its work by bringing this CPU here.
        gic::KICK => {}
        _ if TIMER.get() == Some(&irq) => turn_is_over = time::on_alarm(),
        _ => {
            let is_its = |(known, _): &(Irq, Handler)| *known == irq;
            let found = HANDLERS.lock().iter().copied().find(is_its);
            if let Some((_, handler)) = found {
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
