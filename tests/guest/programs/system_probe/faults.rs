//! Ways for a process to die. Each is meant to break the rules, so that the kernel ends it.

use crate::Outcome;
use core::hint::black_box;
use sys::mem::Mapping;

/// In the upper half, which is the kernel's on Morula and on Linux.
const KERNEL_ADDRESS: usize = 0xffff_0000_4020_0000;
const RETURN_INSTRUCTION: u32 = 0xd65f_03c0;

#[inline(never)]
pub fn commit(kind: &str) -> Outcome {
    match kind {
        "panic" => panic!("on purpose"),
        "null" => read(8),
        "kernel" => read(KERNEL_ADDRESS),
        "overflow" => drop(recurse(0)),
        "jump" => jump_into_data()?,
        _ => return Err("no such fault".into()),
    }
    Ok(())
}

#[inline(never)]
fn read(address: usize) {
    // SAFETY: the load has no effect on this program but to end it, which is what is tested.
    unsafe { core::arch::asm!("ldr xzr, [{}]", in(reg) address) };
}

#[inline(never)]
fn recurse(depth: u64) -> u64 {
    let padding = black_box([depth; 512]);
    if black_box(true) {
        recurse(depth + 1) + black_box(&padding)[0]
    } else {
        0
    }
}

fn jump_into_data() -> sys::Result<()> {
    let page = Mapping::anonymous(4096)?;
    // SAFETY: the page is ours, and holds a function that only returns, should it run at all.
    unsafe {
        page.as_ptr().cast::<u32>().write(RETURN_INSTRUCTION);
        core::mem::transmute::<*mut u8, extern "C" fn()>(page.as_ptr())();
    }
    Ok(())
}
