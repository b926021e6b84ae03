//! A thread's Java frames. Android: `ShadowFrame` and `ManagedStack`.
//!
//! The stack grows down. A frame is a header, and then the method's registers:
//!
//! ```text
//! top ─▶ | header | locals | arguments | header | locals | arguments | boundary | … | bottom |
//!          the running method            its caller                    Rust called that
//! ```
//!
//! A *boundary* is a frame with no method. Its pc points to an instruction of our own, which leaves
//! the loop, so a return need not ask to whom it returns.

use super::debugger;
use crate::classes::DexCache;
use crate::objects::stack_trace::Place;
use crate::{Method, Value};
use core::ptr::{null, null_mut};
use dex::code::CodeHeader;
use sys::mem::Mapping;

/// An opcode that the instruction set leaves unused.
pub const RETURN_TO_RUST: u8 = 0xf9;

/// The units of every call instruction. A caller's pc stays at its call until that returns.
pub const CALL_UNITS: usize = 3;

static BOUNDARY_CODE: [u16; CALL_UNITS + 1] = [0, 0, 0, RETURN_TO_RUST as u16];

/// What is held back on each of the two stacks, to construct a `StackOverflowError` in.
const JAVA_RESERVE: usize = 32 << 10;
const NATIVE_RESERVE: usize = 128 << 10;

/// How much of the machine's stack may be used before the reserve. Every thread has 1 MiB or more.
const NATIVE_ROOM: usize = 768 << 10;

/// What `new Thread` gets at the least, and at the most.
const SIZES: [usize; 2] = [32 << 10, 256 << 20];

/// A frame's header. gdb reads it too.
#[repr(C, align(16))]
pub struct Frame {
    pub method: Option<&'static Method>,
    /// Its registers end where this begins.
    pub caller: *mut Frame,
    /// The instruction that it is at, as of the last time the loop left it. Null if it is native.
    pub pc: *const u16,
    /// The method's. A boundary has an address in the machine's stack here, for gdb.
    pub dex: *const DexCache,
}

/// One thread's stack. gdb reads the first two fields.
///
/// Invariant: `top` and every `caller` from it, up to a null one, point to frames in `memory`.
#[repr(C)]
pub struct Stack {
    pub(super) top: *mut Frame,
    tid: u32,
    /// No frame may start below this address.
    limit: usize,
    native_limit: usize,
    has_reserve: bool,
    /// What the last call returned, for `move-result`.
    pub(super) result: Value,
    memory: Mapping,
}

// SAFETY: its pointers are into its own mapping, and to what lasts for good.
unsafe impl Send for Stack {}

#[inline(always)]
fn native_stack_pointer() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

/// A method's first instruction, which follows its header.
#[inline(always)]
pub fn first_instruction(code: &CodeHeader) -> *const u16 {
    core::ptr::from_ref(code).wrapping_add(1).cast()
}

impl Stack {
    pub fn new(size: usize) -> sys::Result<Self> {
        let size = size
            .clamp(SIZES[0], SIZES[1])
            .next_multiple_of(align_of::<Frame>());
        let memory = Mapping::anonymous(JAVA_RESERVE + size)?;
        Ok(Self {
            // Zeros make a frame with no method and no caller, which is the bottom.
            top: memory
                .as_ptr()
                .wrapping_add(memory.len() - size_of::<Frame>())
                .cast(),
            tid: 0,
            limit: memory.as_ptr().addr() + JAVA_RESERVE,
            native_limit: 0,
            has_reserve: false,
            result: Value::NULL,
            memory,
        })
    }

    /// Called once by the thread that is to use it, near the bottom of the machine's stack.
    pub fn begin_here(&mut self) {
        self.native_limit = native_stack_pointer() - NATIVE_ROOM;
    }

    pub fn show_to_debugger(&mut self, id: u32, tid: u32) {
        self.tid = tid;
        debugger::set_stack(id, self);
    }

    pub fn hide_from_debugger(&self, id: u32) {
        debugger::set_stack(id, null_mut());
    }

    pub fn size(&self) -> usize {
        self.memory.len() - JAVA_RESERVE
    }

    pub fn allow_reserve(&mut self, allowed: bool) {
        self.has_reserve = allowed;
        self.limit = self.memory.as_ptr().addr() + if allowed { 0 } else { JAVA_RESERVE };
    }

    pub fn has_native_room(&self) -> bool {
        let reserve = if self.has_reserve { NATIVE_RESERVE } else { 0 };
        native_stack_pointer() + reserve > self.native_limit
    }

    /// Pushes a frame with this many registers, all zero, and gives the first. `None` if it is
    /// full.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        method: Option<&'static Method>,
        registers: u16,
        pc: *const u16,
        dex: *const DexCache,
    ) -> Option<*mut u32> {
        let caller = self.top;
        let room = (4 * usize::from(registers)).next_multiple_of(align_of::<Frame>());
        let first = caller.wrapping_byte_sub(room);
        let frame = first.wrapping_sub(1);
        if frame.addr() < self.limit {
            return None;
        }
        // SAFETY: all from `frame` up to `caller` is inside the mapping, unused, and aligned.
        unsafe {
            // What earlier calls left there would look like references to the collector. Frames
            // are small, so a volatile loop beats the call of `memset` that a plain one would
            // become.
            let mut end = caller.cast::<u128>();
            while end != first.cast() {
                end = end.sub(1);
                end.write_volatile(0);
            }
            frame.write(Frame {
                method,
                caller,
                pc,
                dex,
            });
        }
        self.top = frame;
        Some(first.cast())
    }

    /// Pushes the frame of a method whose code has been checked.
    pub(super) fn push_call(
        &mut self,
        method: &'static Method,
        code: &CodeHeader,
        arguments: &[u32],
    ) -> Option<()> {
        self.push(
            Some(method),
            code.registers,
            first_instruction(code),
            method.dex,
        )?;
        self.registers()[..code.registers.into()][usize::from(code.registers - code.ins)..]
            .copy_from_slice(arguments);
        Some(())
    }

    /// The same, on top of a boundary. It is inlined so that gdb finds the address in its caller.
    #[inline(always)]
    pub(super) fn push_from_rust(
        &mut self,
        method: &'static Method,
        code: &CodeHeader,
        arguments: &[u32],
    ) -> Option<()> {
        let here = core::ptr::without_provenance(native_stack_pointer());
        self.push(None, 0, BOUNDARY_CODE.as_ptr(), here)?;
        self.push_call(method, code, arguments).or_else(|| {
            self.pop();
            None
        })
    }

    #[inline(always)]
    pub(super) fn push_native(&mut self, method: &'static Method) -> Option<()> {
        self.push(Some(method), 0, null(), null()).map(drop)
    }

    #[inline(always)]
    fn frame(&mut self) -> &mut Frame {
        // SAFETY: the invariant. Other threads read it only while this one has left Java.
        unsafe { &mut *self.top }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) {
        let caller = self.frame().caller;
        assert!(!caller.is_null());
        self.top = caller;
    }

    /// Pops the boundary, and gives what was returned to it.
    pub(super) fn return_to_rust(&mut self) -> Value {
        self.pop();
        self.result
    }

    /// Where the top frame is. `None` if it is a boundary.
    pub(super) fn place(&mut self) -> Option<Place> {
        self.frame().place()
    }

    /// Makes the top frame go on at `pc`, which the check of its method has found an instruction
    /// at.
    pub(super) fn jump(&mut self, pc: u32) {
        let frame = self.frame();
        let code = frame
            .method
            .and_then(Method::bytecode)
            .expect("the frame has code");
        frame.pc = code.units[pc as usize..].as_ptr();
    }

    /// The top frame's.
    pub(super) fn registers(&mut self) -> &mut [u32] {
        let count = self.frame().register_count();
        // SAFETY: they lie between this frame's header and its caller's.
        unsafe { core::slice::from_raw_parts_mut(self.top.add(1).cast(), count) }
    }

    pub(super) fn frames(&self) -> &Frames {
        // SAFETY: `Frames` is a transparent wrapper of this pointer, and the borrow keeps it valid.
        unsafe { &*(&raw const self.top).cast() }
    }

    /// For a thread that leaves Java. It must replace this before it next changes its stack.
    pub fn frames_for_others(&self) -> Frames {
        Frames(self.top)
    }
}

impl Frame {
    fn place(&self) -> Option<Place> {
        let method = self.method?;
        // Only a method that has no quick entry needs its code looked up again.
        let code = || {
            method
                .entry
                .get()
                .or_else(|| Some(method.bytecode()?.header))
        };
        let start = (!self.pc.is_null())
            .then(code)
            .flatten()
            .map_or(self.pc, first_instruction);
        let pc = ((self.pc.addr() - start.addr()) / 2) as u32;
        Some(Place { method, pc })
    }

    fn register_count(&self) -> usize {
        let first = core::ptr::from_ref(self).addr() + size_of::<Self>();
        self.caller.addr().saturating_sub(first) / 4
    }
}

/// A stack that stands still, to be read. The default is an empty one.
#[derive(Default)]
#[repr(transparent)]
pub struct Frames(*mut Frame);

// SAFETY: the frames are only read, and their thread takes this back before it goes on.
unsafe impl Send for Frames {}

/// A method's frame.
pub struct FrameView<'a> {
    pub place: Place,
    pub registers: &'a [u32],
}

impl Frames {
    /// From the innermost on, leaving out boundaries.
    pub fn iter(&self) -> impl Iterator<Item = FrameView<'_>> {
        let mut next = self.0;
        let all = core::iter::from_fn(move || {
            // SAFETY: the stack's invariant, which holds for as long as `self` is borrowed.
            let frame = unsafe { next.as_ref()? };
            // SAFETY: the registers lie between this frame's header and its caller's.
            let registers =
                unsafe { core::slice::from_raw_parts(next.add(1).cast(), frame.register_count()) };
            next = frame.caller;
            Some(frame.place().map(|place| FrameView { place, registers }))
        });
        all.flatten()
    }
}
