//! Where the loop is: its instruction, its frame and its file. mterp keeps the same in `rPC`, `rFP`
//! and `rSELF`. Everything here is inlined into the loop, so the cursor lives in the CPU's
//! registers.
//!
//! Nothing is checked. That is sound because of two facts, which each `unsafe` block of the loop
//! refers to:
//!
//! - **The method is checked.** `dex::check` has passed it before it got a frame, and each
//!   instruction is decoded here by its own format. So its units, its registers and its indices are
//!   all in range, and each branch leads to another instruction.
//! - **Types are trusted.** A register that is used as an object holds `null`, or an object of a
//!   class that fits. A compiler keeps to that if the classes extend what it saw them extend, and
//!   on Android the verifier proves it. We take it on trust: code that breaks it can damage the
//!   process that it runs in, as a native app can.

use super::{Step, Stop};
use crate::classes::DexCache;
use crate::heap::{Slot, layout};
use crate::interpreter::stack::Frame;
use crate::{Class, Ref, Thread, Vm};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub struct Cursor<'a> {
    pub thread: &'a mut Thread,
    pub vm: &'static Vm,
    pub pc: *const u16,
    /// The top frame's first register. Its header lies just below.
    pub registers: *mut u32,
    pub dex: *const DexCache,
    /// What a reference is added to.
    heap: *mut u8,
}

/// A type that registers can hold, in one of them or in two.
pub trait Operand: Copy {
    fn from_words(word: impl Fn(usize) -> u32) -> Self;
    fn to_words(self, word: impl Fn(usize, u32));
}

macro_rules! operands {
    ($($narrow:ty, $wide:ty;)*) => {$(
        impl Operand for $narrow {
            #[inline(always)]
            fn from_words(word: impl Fn(usize) -> u32) -> Self {
                Self::from_ne_bytes(word(0).to_ne_bytes())
            }

            #[inline(always)]
            fn to_words(self, word: impl Fn(usize, u32)) {
                word(0, u32::from_ne_bytes(self.to_ne_bytes()));
            }
        }

        impl Operand for $wide {
            #[inline(always)]
            fn from_words(word: impl Fn(usize) -> u32) -> Self {
                Self::from_ne_bytes((u64::from(word(0)) | u64::from(word(1)) << 32).to_ne_bytes())
            }

            #[inline(always)]
            fn to_words(self, word: impl Fn(usize, u32)) {
                let bits = u64::from_ne_bytes(self.to_ne_bytes());
                word(0, bits as u32);
                word(1, (bits >> 32) as u32);
            }
        }
    )*};
}

operands! {
    u32, u64;
    i32, i64;
    f32, f64;
}

impl<'a> Cursor<'a> {
    /// At the top frame, which has code.
    #[inline(always)]
    pub fn new(thread: &'a mut Thread) -> Self {
        let mut cursor = Self {
            vm: thread.vm,
            heap: thread.vm.heap.memory.base(),
            pc: core::ptr::null(),
            registers: core::ptr::null_mut(),
            dex: core::ptr::null(),
            thread,
        };
        cursor.resume(cursor.thread.stack.top);
        cursor
    }

    /// Goes on in a frame, from where it was left.
    #[inline(always)]
    pub fn resume(&mut self, frame: *mut Frame) {
        self.registers = frame.wrapping_add(1).cast();
        self.pc = self.frame().pc;
        self.dex = self.frame().dex;
    }

    #[inline(always)]
    pub fn frame(&mut self) -> &mut Frame {
        // SAFETY: `registers` always follows the header of the thread's top frame.
        unsafe { &mut *self.registers.cast::<Frame>().sub(1) }
    }

    /// Notes in the frame which instruction it is at, for whoever looks next.
    #[inline(always)]
    pub fn save(&mut self) {
        self.frame().pc = self.pc;
    }

    /// Goes on to the instruction after this one, which takes `units`.
    #[inline(always)]
    pub fn next(&mut self, units: usize) -> Step {
        self.pc = self.pc.wrapping_add(units);
        Ok(())
    }

    /// Every branch is a safepoint, which is cheaper than asking which way it goes.
    #[inline(always)]
    pub fn branch(&mut self, units: i32) -> Step {
        self.pc = self.pc.wrapping_offset(units as isize);
        if self.vm.mutators.should_stop() {
            Err(Stop::Safepoint)
        } else {
            Ok(())
        }
    }

    /// A byte of the instruction. The first is its opcode.
    #[inline(always)]
    pub fn byte(&self, place: usize) -> u8 {
        // SAFETY: the method is checked.
        unsafe { *self.pc.cast::<u8>().add(place) }
    }

    /// A unit of the instruction, or of a table that it points to.
    #[inline(always)]
    pub fn unit(&self, place: isize) -> u16 {
        // SAFETY: the method is checked.
        unsafe { *self.pc.offset(place) }
    }

    /// Two units, of which the low one comes first.
    #[inline(always)]
    pub fn int(&self, place: isize) -> i32 {
        i32::from(self.unit(place)) | i32::from(self.unit(place + 1)) << 16
    }

    /// The two registers of four bits each in the second byte, which the specification calls A and
    /// B.
    #[inline(always)]
    pub fn nibbles(&self) -> (u8, u8) {
        (self.byte(1) & 0xf, self.byte(1) >> 4)
    }

    #[inline(always)]
    pub fn get<T: Operand>(&self, register: impl Into<usize>) -> T {
        let first = self.registers.wrapping_add(register.into());
        // SAFETY: the method is checked.
        T::from_words(|word| unsafe { *first.add(word) })
    }

    #[inline(always)]
    pub fn set<T: Operand>(&mut self, register: impl Into<usize>, value: T) {
        let first = self.registers.wrapping_add(register.into());
        // SAFETY: the method is checked.
        value.to_words(|word, bits| unsafe { *first.add(word) = bits });
    }

    /// The object in a register. The slow path throws for a `null`.
    #[inline(always)]
    pub fn object(&self, register: impl Into<usize>) -> Step<Ref> {
        Ref::from_word(self.get(register)).ok_or(Stop::NeedsHelp)
    }

    /// A place in the heap, which `T` must be an atomic integer for.
    #[inline(always)]
    pub fn cell<T>(&self, address: u32, offset: usize) -> &'static T {
        // SAFETY: types are trusted, so this is an aligned field or element of a live object.
        unsafe {
            &*self
                .heap
                .wrapping_add(address as usize)
                .wrapping_add(offset)
                .cast()
        }
    }

    #[inline(always)]
    pub fn header(&self, object: Ref, offset: u32) -> &'static AtomicU32 {
        self.cell(object.address(), offset as usize)
    }

    #[inline(always)]
    pub fn class_of(&self, object: Ref) -> &'static Class {
        let id = self.header(object, layout::CLASS).load(Relaxed) as usize;
        // SAFETY: types are trusted, so it is an object, and its class was installed before it was
        // made.
        unsafe {
            self.vm
                .classes
                .by_id
                .get_unchecked(id)
                .get()
                .unwrap_unchecked()
        }
    }

    /// The row of one of the cache's tables that the instruction's index names.
    #[inline(always)]
    pub fn row<T>(
        &self,
        table: impl FnOnce(&DexCache) -> &'static [T],
        index: usize,
    ) -> &'static T {
        // SAFETY: the method is checked, and a frame with code points to its method's cache.
        unsafe { table(&*self.dex).get_unchecked(index) }
    }

    /// The type or method that the instruction names, if it has been resolved.
    #[inline(always)]
    pub fn resolved<T>(
        &self,
        table: impl FnOnce(&DexCache) -> &'static [Slot<T>],
    ) -> Step<&'static T> {
        self.row(table, self.unit(1).into())
            .get()
            .ok_or(Stop::NeedsHelp)
    }
}
