//! Switching between threads. Linux: `context_switch` and `cpu_switch_to`.
//!
//! Each thread has a kernel stack. To switch is to push the registers that a function must keep,
//! change stacks, and pop the other thread's. Which thread runs next is the kernel's business.

use alloc::sync::Arc;
use core::arch::naked_asm;
use core::cell::UnsafeCell;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::{NonNull, null};
use core::sync::atomic::Ordering::{Acquire, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

use aarch64_cpu::asm::barrier;

use super::Cpu;
use super::registers::{Registers, Vectors, set_thread_pointer, thread_pointer};
use crate::NoMemory;
use crate::memory::stack::Stack;
use crate::memory::translation::{self, Root};

/// The kernel's thread type.
///
/// # Safety
/// Only one type may implement it, and always return the same context. [`crate::kernel!`] does.
pub unsafe trait Thread: Send + Sync + 'static {
    /// What the machine keeps of the thread.
    fn context(&self) -> &Context;
}

/// What the machine keeps of a thread.
pub struct Context {
    #[expect(dead_code, reason = "it lasts as long as the thread")]
    stack: Stack,
    /// Guards `saved`, which belongs to the CPU that set this.
    running: AtomicBool,
    saved: UnsafeCell<Saved>,
    /// Which of its next allocations is to fail, or 0. See [`crate::injection`].
    pub fail_nth: AtomicU32,
}

// SAFETY: see `running`.
unsafe impl Sync for Context {}

struct Saved {
    /// Points at a [`SwitchFrame`].
    stack_pointer: usize,
    /// `None` for a thread that never runs user code.
    page_table: Option<Arc<Root>>,
    thread_pointer: usize,
    vectors: Vectors,
}

/// What `switch_stacks` pushes: `x29`, `x30`, then `x19` to `x28`.
type SwitchFrame = [usize; 12];

impl Context {
    /// A thread that starts in the kernel's `first_run`, and then enters user mode with `registers`
    /// and a copy of the running thread's vector registers.
    pub fn new(
        registers: &Registers,
        thread_pointer: usize,
        page_table: Option<&crate::PageTable>,
    ) -> Result<Self, NoMemory> {
        let stack = Stack::new()?;
        let user = stack.top() - size_of::<Registers>();
        let stack_pointer = user - size_of::<SwitchFrame>();
        let mut frame: SwitchFrame = [0; _];
        frame[1] = super::trap::thread_entry as *const () as usize;
        // SAFETY: both lie in the new stack, and are aligned.
        unsafe {
            (user as *mut Registers).write(registers.clone());
            (stack_pointer as *mut SwitchFrame).write(frame);
        }
        let mut vectors = Vectors::default();
        vectors.save();
        Ok(Self {
            stack,
            running: AtomicBool::new(false),
            saved: UnsafeCell::new(Saved {
                stack_pointer,
                page_table: page_table.map(|table| table.root().clone()),
                thread_pointer,
                vectors,
            }),
            fail_nth: AtomicU32::new(0),
        })
    }

    /// Looks at the running thread's context, unless the CPU is still starting.
    #[inline(always)]
    pub(crate) fn with_running<T>(look: impl FnOnce(&Self) -> T) -> Option<T> {
        // SAFETY: the CPU holds a count of the thread that owns it.
        unsafe { Cpu::this().context.get().as_ref() }.map(look)
    }

    /// Gives the running thread another address space, or none.
    pub fn use_page_table(page_table: Option<&crate::PageTable>) {
        let context = Cpu::this().context.get();
        assert!(!context.is_null(), "no thread runs yet");
        let root = page_table.map(|table| table.root().clone());
        translation::activate(root.as_ref());
        // SAFETY: the context is running, and on this CPU.
        unsafe { (*(*context).saved.get()).page_table = root };
    }

    /// Completes a switch, on the new thread's stack.
    ///
    /// # Safety
    /// `previous` is what `switch_stacks` passed on.
    #[doc(hidden)]
    #[inline(always)]
    pub unsafe fn take_over<T: Thread>(previous: *const T) -> Option<Arc<T>> {
        // SAFETY: it carries the count that the CPU held.
        let previous = unsafe { Arc::from_raw(NonNull::new(previous.cast_mut())?.as_ptr()) };
        previous.context().running.store(false, Release);
        Some(previous)
    }
}

/// The running thread. It cannot be sent to another thread, so it is always valid.
pub struct Current<T>(NonNull<T>);

/// The running thread.
#[inline(always)]
pub fn current<T: Thread>() -> Current<T> {
    let thread = NonNull::new(Cpu::this().thread.get().cast_mut());
    Current(thread.expect("no thread runs yet").cast())
}

impl<T> Current<T> {
    /// A reference that can be kept.
    #[inline(always)]
    pub fn to_arc(&self) -> Arc<T> {
        // SAFETY: the pointer is an `Arc`'s, whose count the CPU keeps.
        Arc::clone(&ManuallyDrop::new(unsafe {
            Arc::from_raw(self.0.as_ptr())
        }))
    }
}

impl<T> Deref for Current<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: whenever this thread's code runs, its CPU holds a count.
        unsafe { self.0.as_ref() }
    }
}

/// Runs `next`. When the caller runs again, it gets the thread that ran just before it.
#[inline(always)]
pub fn switch_to<T: Thread>(next: Arc<T>) -> Arc<T> {
    let previous = current::<T>();
    let saved = previous.context().saved.get();
    // The program may be in the middle of its own cache upkeep, and go on on another CPU.
    barrier::dsb(barrier::ISH);
    // SAFETY: the running context belongs to this CPU, until `take_over` says otherwise.
    let before = unsafe {
        if (*saved).page_table.is_some() {
            (*saved).vectors.save();
            (*saved).thread_pointer = thread_pointer();
        }
        Context::take_over(resume(
            next,
            previous.0.as_ptr(),
            &raw mut (*saved).stack_pointer,
        ))
    };
    before.expect("a CPU starts only with a new thread")
}

/// Leaves the boot stack for a CPU's first thread.
pub fn run_first<T: Thread>(first: Arc<T>) -> ! {
    assert!(Cpu::this().thread.get().is_null());
    // SAFETY: there is no previous thread, and nobody comes back to this stack.
    unsafe { resume(first, null(), &mut 0) };
    unreachable!()
}

#[inline(always)]
unsafe fn resume<T: Thread>(next: Arc<T>, previous: *const T, save_to: *mut usize) -> *const T {
    let (cpu, context) = (Cpu::this(), next.context());
    assert!(!context.running.swap(true, Acquire), "it runs elsewhere");
    // SAFETY: this CPU has just claimed the context.
    let saved = unsafe { &*context.saved.get() };
    if let Some(root) = &saved.page_table {
        translation::activate(Some(root));
        saved.vectors.load();
        set_thread_pointer(saved.thread_pointer);
    }
    cpu.context.set(context);
    cpu.thread.set(Arc::into_raw(next).cast());
    // SAFETY: a context that is not running has a `SwitchFrame` at its stack pointer.
    unsafe { switch_stacks(previous.cast(), save_to, saved.stack_pointer).cast() }
}

/// Returns `previous` on the other stack.
#[unsafe(naked)]
unsafe extern "C" fn switch_stacks(previous: *const (), from: *mut usize, to: usize) -> *const () {
    naked_asm!(
        "stp x29, x30, [sp, #-96]!",
        "stp x19, x20, [sp, #16]",
        "stp x21, x22, [sp, #32]",
        "stp x23, x24, [sp, #48]",
        "stp x25, x26, [sp, #64]",
        "stp x27, x28, [sp, #80]",
        "mov x3, sp",
        "str x3, [x1]",
        "mov sp, x2",
        "ldp x19, x20, [sp, #16]",
        "ldp x21, x22, [sp, #32]",
        "ldp x23, x24, [sp, #48]",
        "ldp x25, x26, [sp, #64]",
        "ldp x27, x28, [sp, #80]",
        "ldp x29, x30, [sp], #96",
        "ret",
    )
}
