//! The arm64 instructions behind system calls, threads and clocks.

use crate::abi::*;
use crate::mem::{Mapping, PAGE_SIZE, Protection};
use crate::sync::Mutex;
use crate::thread::Locals;
use crate::time::{Clock, Duration, Timespec};
use crate::{Errno, Result, calls, fd::Fd, signal};
use alloc::{boxed::Box, vec::Vec};
use core::arch::{asm, naked_asm};
use core::ptr::NonNull;
use core::sync::atomic::{AtomicU32, Ordering};

#[inline(always)]
pub unsafe fn syscall(number: u32, [a, b, c, d, e, f]: [usize; 6]) -> isize {
    let result;
    // SAFETY: the kernel changes only x0; the caller answers for the call itself.
    unsafe {
        asm!(
            "svc #0",
            in("x8") number as usize,
            inlateout("x0") a => result,
            in("x1") b, in("x2") c, in("x3") d, in("x4") e, in("x5") f,
            options(nostack),
        );
    }
    result
}

pub fn write(fd: Fd, bytes: &[u8]) -> Result<usize> {
    calls::write(fd, bytes)
}

pub fn now(clock: Clock) -> Duration {
    let mut time = Timespec::default();
    let _ = calls::clock_gettime(clock as u32, &mut time);
    time.into()
}

/// Sleeps while `word` holds `expected`. It may also return for no reason.
pub fn futex_wait(word: &AtomicU32, expected: u32, timeout: Option<Duration>) {
    let timeout = timeout.map(Timespec::from);

    let (address, wait) = (word.as_ptr() as usize, FUTEX_WAIT | FUTEX_PRIVATE_FLAG);
    // SAFETY: a wait only reads the time-out and, atomically, the word.
    let _ = unsafe { syscall!(__NR_futex, address, wait, expected, timeout.as_ref()) };
}

/// Wakes up to `count` threads that sleep on `word`.
pub fn futex_wake(word: &AtomicU32, count: i32) {
    let wake = FUTEX_WAKE | FUTEX_PRIVATE_FLAG;
    // SAFETY: a wake uses the address only as a name.
    let _ = unsafe { syscall!(__NR_futex, word.as_ptr() as usize, wake, count) };
}

pub fn map_zeroed(hint: usize, length: usize) -> Result<NonNull<u8>> {
    let (allowed, flags) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
    // SAFETY: without `MAP_FIXED`, the kernel replaces nothing.
    let start = unsafe { syscall!(__NR_mmap, hint, length, allowed, flags, Fd(-1)) }?;
    NonNull::new(start as *mut u8).ok_or(Errno::ENOMEM)
}

/// # Safety
/// The range must be a whole mapping that nothing uses.
pub unsafe fn unmap(start: NonNull<u8>, length: usize) {
    // SAFETY: the caller's promise.
    let _ = unsafe { syscall!(__NR_munmap, start.addr().get(), length) };
}

/// # Safety
/// The range must be whole pages from `map_zeroed` that nothing uses.
pub unsafe fn discard(start: NonNull<u8>, length: usize) {
    // SAFETY: the caller's promise.
    let _ = unsafe { syscall!(__NR_madvise, start.addr().get(), length, MADV_DONTNEED) };
}

/// Where the kernel starts a program. The stack holds argc, argv, envp and auxv.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("mov x29, xzr", "mov x30, xzr", "mov x0, sp", "b {}", sym start)
}

unsafe extern "C" fn start(stack: *mut usize) -> ! {
    unsafe extern "Rust" {
        /// Defined by `sys::main!`.
        safe fn sys_program_main() -> i32;
    }
    // SAFETY: `_start` passes the stack pointer that the kernel set.
    unsafe { crate::env::init(stack) };
    let locals = Locals::default();
    // SAFETY: this frame lasts as long as the thread.
    unsafe { set_locals(&locals) };
    crate::process::exit(sys_program_main())
}

/// # Safety
/// `locals` must stay where it is for as long as this thread runs Rust code.
pub unsafe fn set_locals(locals: &Locals) {
    // SAFETY: the thread pointer is ours to use, and only `with_locals` reads it.
    unsafe { asm!("msr tpidr_el0, {}", in(reg) locals, options(nostack)) };
}

pub fn with_locals<R>(use_them: impl FnOnce(&Locals) -> R) -> R {
    let locals: *const Locals;
    // SAFETY: each thread calls `set_locals` first, from a frame that outlives its work.
    use_them(unsafe {
        asm!("mrs {}, tpidr_el0", out(reg) locals, options(nostack, nomem));
        &*locals
    })
}

/// A thread's memory, from the bottom: a signal stack, a guard page, the stack.
struct Stack {
    _memory: Mapping,
    /// The kernel clears this when the thread has left the memory for good.
    in_use: Box<AtomicU32>,
}

/// A thread cannot unmap the stack that it stands on, so the next `spawn` does.
static STACKS: Mutex<Vec<Stack>> = Mutex::new(Vec::new());

struct Start {
    work: Box<dyn FnOnce() + Send>,
    signal_stack: *mut u8,
}

pub fn spawn(stack_size: usize, work: Box<dyn FnOnce() + Send>) -> Result<()> {
    let guard = signal::STACK_SIZE..signal::STACK_SIZE + PAGE_SIZE;
    let memory = Mapping::anonymous(guard.end + stack_size.next_multiple_of(PAGE_SIZE))?;
    // SAFETY: the mapping is new, and nothing will read it as a slice.
    unsafe { memory.protect(guard, Protection::NONE)? };
    let in_use = Box::new(AtomicU32::new(1));
    let signal_stack = memory.as_ptr();
    let start = Box::into_raw(Box::new(Start { work, signal_stack }));
    let flags = CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD;
    // With `CLONE_SYSVSEM` these are bionic's flags, the only ones that `qemu-aarch64` takes.
    let flags = (flags | CLONE_SYSVSEM | CLONE_CHILD_CLEARTID) as usize;
    let top = memory.as_ptr() as usize + memory.len();

    let mut stacks = STACKS.lock();
    stacks.retain(|stack| stack.in_use.load(Ordering::Acquire) != 0);
    // SAFETY: `STACKS` keeps the stack and the flag until the kernel clears the flag.
    let tid = unsafe { clone(flags, top, 0, 0, in_use.as_ptr(), start) };
    if tid < 0 {
        // SAFETY: no thread started, so the box is still ours.
        drop(unsafe { Box::from_raw(start) });
        return Err(Errno(-tid as i32));
    }
    stacks.push(Stack {
        _memory: memory,
        in_use,
    });
    Ok(())
}

/// The child wakes on an empty stack, so it cannot return: it goes to `thread_start`.
#[unsafe(naked)]
unsafe extern "C" fn clone(
    flags: usize,
    stack: usize,
    parent_tid: usize,
    thread_pointer: usize,
    child_tid: *mut u32,
    start: *mut Start,
) -> isize {
    naked_asm!(
        "mov x8, {number}",
        "svc #0",
        "cbz x0, 1f",
        "ret",
        "1: mov x29, xzr",
        "mov x30, xzr",
        "mov x0, x5",
        "b {thread_start}",
        number = const __NR_clone,
        thread_start = sym thread_start,
    )
}

unsafe extern "C" fn thread_start(start: *mut Start) -> ! {
    // SAFETY: `spawn` gave this box to this thread alone.
    let Start { work, signal_stack } = *unsafe { Box::from_raw(start) };
    // SAFETY: `spawn` set that memory aside, and it outlives the thread.
    unsafe { signal::use_stack(signal_stack) };
    let locals = Locals::default();
    // SAFETY: this frame lasts as long as the thread.
    unsafe { set_locals(&locals) };
    work();
    locals.clear();
    loop {
        // SAFETY: nothing borrows from this stack any more, so the next `spawn` may unmap it.
        let _ = unsafe { syscall!(__NR_exit, 0) };
    }
}

/// The address of the caller's frame record.
#[inline(always)]
pub fn frame_pointer() -> usize {
    let frame;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, x29", out(reg) frame, options(nostack, nomem)) };
    frame
}

/// Where a signal handler returns to.
#[unsafe(naked)]
pub unsafe extern "C" fn return_from_signal() {
    naked_asm!("mov x8, {}", "svc #0", const __NR_rt_sigreturn)
}
