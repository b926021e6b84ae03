//! Just enough of `guest.rs`, over `std`, for unit tests on the host.

use crate::thread::Locals;
use crate::time::{Clock, Duration};
use crate::{Errno, Result, fd::Fd};
use alloc::alloc::{Layout, alloc_zeroed, dealloc};
use alloc::{boxed::Box, string::String};
use core::ptr::NonNull;
use core::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Condvar, LazyLock, Mutex};
use std::time::{Instant, UNIX_EPOCH};

pub unsafe fn syscall(_number: u32, _registers: [usize; 6]) -> isize {
    -Errno::ENOSYS.0 as isize
}

pub fn write(fd: Fd, bytes: &[u8]) -> Result<usize> {
    match fd {
        Fd::STDOUT => std::print!("{}", String::from_utf8_lossy(bytes)),
        Fd::STDERR => std::eprint!("{}", String::from_utf8_lossy(bytes)),
        _ => return Err(Errno::ENOSYS),
    }
    Ok(bytes.len())
}

pub fn now(clock: Clock) -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    match clock {
        Clock::Realtime => UNIX_EPOCH.elapsed().unwrap_or_default(),
        Clock::Monotonic => START.elapsed(),
    }
}

/// All futexes share one queue, which is allowed: a wait may end for no reason.
static QUEUE: (Mutex<()>, Condvar) = (Mutex::new(()), Condvar::new());

/// Sleeps while `word` holds `expected`. It may also return for no reason.
pub fn futex_wait(word: &AtomicU32, expected: u32, timeout: Option<Duration>) {
    let guard = QUEUE.0.lock().unwrap();
    if word.load(Ordering::SeqCst) == expected {
        drop(
            QUEUE
                .1
                .wait_timeout(guard, timeout.unwrap_or(Duration::MAX)),
        );
    }
}

/// Wakes up to `count` threads that sleep on `word`.
pub fn futex_wake(_word: &AtomicU32, _count: i32) {
    let _guard = QUEUE.0.lock().unwrap();
    QUEUE.1.notify_all();
}

/// With no more than the C library's own alignment, zeroed memory costs nothing until it is used.
fn layout(length: usize) -> Result<Layout> {
    Layout::from_size_align(length.max(1), 16).map_err(|_| Errno::ENOMEM)
}

pub fn map_zeroed(_hint: usize, length: usize) -> Result<NonNull<u8>> {
    // SAFETY: the size is not zero.
    NonNull::new(unsafe { alloc_zeroed(layout(length)?) }).ok_or(Errno::ENOMEM)
}

pub unsafe fn unmap(start: NonNull<u8>, length: usize) {
    // SAFETY: on the host, every mapping comes from `map_zeroed`, which used this layout.
    unsafe { dealloc(start.as_ptr(), layout(length).unwrap()) }
}

pub unsafe fn discard(start: NonNull<u8>, length: usize) {
    // SAFETY: the caller passes memory from `map_zeroed` that nothing uses.
    unsafe { start.write_bytes(0, length) }
}

pub unsafe fn set_locals(_locals: &Locals) {}

pub fn with_locals<R>(use_them: impl FnOnce(&Locals) -> R) -> R {
    std::thread_local!(static LOCALS: Locals = Locals::default());
    LOCALS.with(use_them)
}

pub fn spawn(_stack_size: usize, work: Box<dyn FnOnce() + Send>) -> Result<()> {
    std::thread::spawn(|| {
        work();
        with_locals(Locals::clear);
    });
    Ok(())
}

pub fn frame_pointer() -> usize {
    0
}

pub fn return_from_signal() {}
