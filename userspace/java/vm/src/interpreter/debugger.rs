//! What gdb needs in order to show Java frames, and to stop in a Java method.
//!
//! Differs from Android, where a Java debugger talks JDWP to an agent in the process. gdb sees only
//! machine code, and all Java methods run in one loop, so it needs some help.

use super::Stack;
use crate::{Method, Thread};
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// Each thread's Java stack, by the thread's id. gdb finds the one with the kernel's id that it
/// wants.
#[used]
static JAVA_STACKS: [AtomicPtr<Stack>; 1 << 12] =
    [const { AtomicPtr::new(core::ptr::null_mut()) }; _];

/// The [`name_hash`] of each method that gdb waits for, up to the first zero.
///
/// Nothing in the guest writes it. It lies in a page of the program's file, which all its processes
/// share, so one write by gdb reaches zygote's children too, even those that are yet to be.
static JAVA_BREAKPOINTS: [u32; 64] = [0; _];

pub fn set_stack(id: u32, stack: *mut Stack) {
    JAVA_STACKS[id as usize].store(stack, Relaxed);
}

#[inline(always)]
fn breakpoint(place: usize) -> u32 {
    // SAFETY: it reads a static. Being volatile, it is not replaced by the zero that is there at
    // first.
    unsafe { core::ptr::from_ref(&JAVA_BREAKPOINTS[place]).read_volatile() }
}

/// The loop asks this at each call.
#[inline(always)]
pub fn has_breakpoints() -> bool {
    breakpoint(0) != 0
}

/// The top frame is about to run its first instruction.
pub fn method_entered(thread: &mut Thread) {
    if has_breakpoints()
        && let Some(place) = thread.stack.place()
    {
        let hash = name_hash(place.method);
        let mut wanted = (0..JAVA_BREAKPOINTS.len())
            .map(breakpoint)
            .take_while(|&hash| hash != 0);
        if wanted.any(|wanted| wanted == hash) {
            java_breakpoint(place.method);
        }
    }
}

/// Of `Main;run` for `org.example.Main.run`, as `String.hashCode` would give it, and made odd.
fn name_hash(method: &Method) -> u32 {
    let descriptor = method.class().descriptor.0;
    let simple_name = descriptor
        .get(1..)
        .and_then(|name| name.rsplit(|&byte| byte == b'/').next());
    let bytes = simple_name
        .unwrap_or_default()
        .iter()
        .chain(method.name().0);
    bytes.fold(0_u32, |hash, &byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    }) | 1
}

/// gdb has its breakpoint here, and compares the whole name.
#[inline(never)]
fn java_breakpoint(method: &Method) {
    core::hint::black_box(method);
}
