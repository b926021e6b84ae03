//! The virtual counter, and each CPU's alarm on it (Arm ARM, D12). Linux: `arm_arch_timer.c`.
//!
//! The counter stands still while gdb holds the machine, so a breakpoint sets off no time-out.

use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use aarch64_cpu::asm::barrier;
use aarch64_cpu::registers::*;

const NANOSECONDS: u128 = 1_000_000_000;

static AT_BOOT: AtomicU64 = AtomicU64::new(0);
/// Nanoseconds in one tick, with 32 bits after the point: it spares [`now`] a division.
static TICK: AtomicU64 = AtomicU64::new(0);

pub(crate) fn init() {
    AT_BOOT.store(CNTVCT_EL0.get(), Relaxed);
    let tick = (NANOSECONDS << 32) / CNTFRQ_EL0.get() as u128;
    TICK.store(tick as u64, Relaxed);
}

/// Nanoseconds since the kernel started.
#[inline]
pub fn now() -> u64 {
    barrier::isb(barrier::SY);
    let ticks = CNTVCT_EL0.get() - AT_BOOT.load(Relaxed);
    ((ticks as u128 * TICK.load(Relaxed) as u128) >> 32) as u64
}

/// Raises this CPU's timer interrupt from that time on, or never.
pub fn set_alarm(time: Option<u64>) {
    // A far alarm comes early, and is then set again: QEMU's own arithmetic would overflow.
    const FURTHEST: u64 = 1 << 62;
    if let Some(time) = time {
        let ticks = ((time.min(FURTHEST) as u128) << 32).div_ceil(TICK.load(Relaxed) as u128);
        CNTV_CVAL_EL0.set(AT_BOOT.load(Relaxed) + ticks as u64);
    }
    CNTV_CTL_EL0.set(time.is_some().into());
    barrier::isb(barrier::SY);
}
