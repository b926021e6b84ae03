//! Power, through the firmware (Arm DEN 0022). Linux: `drivers/firmware/psci`.

use core::arch::asm;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::PhysAddr;

const CPU_ON: usize = 0xc400_0003;
const SYSTEM_OFF: usize = 0x8400_0008;
const SYSTEM_RESET: usize = 0x8400_0009;

/// The firmware answers `smc` if we were entered at EL2, and else `hvc`.
static USES_SMC: AtomicBool = AtomicBool::new(false);

pub(crate) fn init(uses_smc: bool) {
    USES_SMC.store(uses_smc, Relaxed);
}

unsafe fn call(function: usize, [a, b, c]: [usize; 3]) -> isize {
    let result: usize;
    // SAFETY: the firmware follows the C calling convention; the caller answers for the function.
    unsafe {
        asm!(
            "dsb sy",
            "cbz {smc}, 1f",
            ".inst 0xd4000003", // smc #0, which the assembler offers only with EL3.
            "b 2f",
            "1: hvc #0",
            "2:",
            smc = in(reg) USES_SMC.load(Relaxed) as usize,
            inout("x0") function => result,
            in("x1") a, in("x2") b, in("x3") c,
            clobber_abi("C"),
        );
    }
    result as i32 as isize
}

/// # Safety
/// `entry` is code that can start a CPU with the MMU off and `argument` in `x0`.
pub(crate) unsafe fn cpu_on(
    affinity: usize,
    entry: PhysAddr,
    argument: usize,
) -> Result<(), &'static str> {
    // SAFETY: the caller's promise.
    match unsafe { call(CPU_ON, [affinity, entry.0, argument]) } {
        0 => Ok(()),
        _ => Err("the firmware refused"),
    }
}

/// Turns the machine off, which ends QEMU.
pub fn power_off() -> ! {
    end(SYSTEM_OFF)
}

/// Starts the machine again.
pub fn restart() -> ! {
    end(SYSTEM_RESET)
}

fn end(function: usize) -> ! {
    // SAFETY: nothing runs afterwards.
    unsafe { call(function, [0; 3]) };
    loop {
        crate::wait_for_interrupt();
    }
}
