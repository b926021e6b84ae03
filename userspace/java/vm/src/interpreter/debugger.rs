//! What gdb needs in order to show Java frames, and to stop in a Java method. Its side is in
//! `tools/gdb/morula_gdb/java_*.py`.
//!
//! Differs from Android, where a Java debugger talks JDWP to an agent in the process. gdb sees only
//! machine code, and all Java methods run in one loop, so it needs some help.

use super::Stack;
use crate::{Method, Thread};
use core::sync::atomic::{AtomicPtr, AtomicU32, Ordering::Relaxed};
use dex::code::Code;

/// Each thread's Java stack, by the thread's id. gdb finds the one with the kernel's id that it
/// wants.
#[used]
static JAVA_STACKS: [AtomicPtr<Stack>; 1 << 12] =
    [const { AtomicPtr::new(core::ptr::null_mut()) }; _];

/// Which methods gdb waits for. Only at one of those is the machine stopped.
///
/// gdb writes it in each process that has a VM, and the child of a fork inherits it. It has a page
/// to itself, so that the kernel is never in the middle of copying it.
#[repr(C, align(4096))]
struct Breakpoints {
    /// [`MARK`], once the VM has started.
    mark: AtomicU32,
    /// The [`name_hash`] of each, up to the first zero.
    hashes: [AtomicU32; 64],
}

const MARK: u32 = u32::from_le_bytes(*b"java");

#[used]
static JAVA_BREAKPOINTS: Breakpoints = Breakpoints {
    mark: AtomicU32::new(0),
    hashes: [const { AtomicU32::new(0) }; _],
};

pub fn set_stack(id: u32, stack: *mut Stack) {
    JAVA_STACKS[id as usize].store(stack, Relaxed);
    if JAVA_BREAKPOINTS.mark.load(Relaxed) != MARK {
        // This also brings the page into memory, which gdb cannot.
        JAVA_BREAKPOINTS.mark.store(MARK, Relaxed);
        java_vm_started(&JAVA_BREAKPOINTS, JAVA_BREAKPOINTS.hashes.len());
    }
}

/// gdb can read only pages that a process has touched. So before a method first runs, this touches
/// those with its lines and its file's name.
pub fn touch_lines(method: &Method, code: &Code) {
    let first_line = method.dex.file.line_at(code, 0).ok();
    core::hint::black_box((first_line, method.class().source_file()));
}

/// The loop asks this at each call.
#[inline(always)]
pub fn has_breakpoints() -> bool {
    JAVA_BREAKPOINTS.hashes[0].load(Relaxed) != 0
}

/// The top frame is about to run its first instruction.
#[inline(always)]
pub fn method_entered(thread: &mut Thread) {
    if has_breakpoints() {
        stop_if_wanted(thread);
    }
}

#[cold]
fn stop_if_wanted(thread: &mut Thread) {
    let Some(place) = thread.stack.place() else {
        return;
    };
    let hash = name_hash(place.method);
    let hashes = JAVA_BREAKPOINTS.hashes.iter();
    let mut wanted = hashes
        .map(|wanted| wanted.load(Relaxed))
        .take_while(|&wanted| wanted != 0);
    if wanted.any(|wanted| wanted == hash) {
        java_breakpoint(place.method);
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

/// gdb breaks here to fill in the table of a new VM.
#[inline(never)]
extern "C" fn java_vm_started(table: &Breakpoints, room: usize) {
    core::hint::black_box((table, room));
}

/// gdb has the user's breakpoint here, and compares the whole name.
#[inline(never)]
extern "C" fn java_breakpoint(method: &Method) {
    core::hint::black_box(method);
}
