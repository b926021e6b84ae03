//! Calls and returns, once the method is resolved and prepared. Android: `DoInvoke`, `DoCall`.
//!
//! A call lists up to five registers, or names a range of them. They are copied to the last
//! registers of a new frame.

use super::cursor::Cursor;
use super::{Step, Stop};
use crate::interpreter::debugger;
use crate::interpreter::stack::{CALL_UNITS, first_instruction};
use crate::natives::{Function, Native};
use crate::{Method, Thread, Value};

/// How a call chooses its method.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// By the class of the object. An interface's method is found in the same way.
    Virtual,
    /// By the superclass of the caller.
    Super,
    /// A constructor or a private method: just the one that it names.
    Direct,
    Static,
}

impl Cursor<'_> {
    #[inline(always)]
    pub fn invoke<const IS_RANGE: bool>(&mut self, kind: Kind) -> Step {
        let method = self.choose::<IS_RANGE>(kind)?;
        self.save();
        let Some(code) = method.entry.get() else {
            return self.invoke_native::<IS_RANGE>(method);
        };
        let pc = first_instruction(code);
        let registers = self
            .thread
            .stack
            .push(Some(method), code.registers, pc, method.dex);
        let registers = registers.ok_or(Stop::NeedsHelp)?;
        let first = registers.wrapping_add(usize::from(code.registers) - usize::from(code.ins));
        // SAFETY: both methods are checked against the one prototype, so the call has `ins` words,
        // and the new frame has room for them. Volatile keeps this from becoming a call of
        // `memcpy`.
        self.each_argument::<IS_RANGE>(|place, word| unsafe {
            first.add(place).write_volatile(word)
        });

        self.pc = pc;
        self.registers = registers;
        self.dex = method.dex;
        if self.vm.mutators.should_stop() || debugger::has_breakpoints() {
            return Err(Stop::Entered);
        }
        Ok(())
    }

    #[inline(always)]
    fn choose<const IS_RANGE: bool>(&mut self, kind: Kind) -> Step<&'static Method> {
        let named = self.resolved(|dex| dex.methods)?;
        let this = if IS_RANGE {
            self.unit(2)
        } else {
            self.unit(2) & 0xf
        };
        let chosen = match kind {
            Kind::Static => Some(named).filter(|named| named.is_static()),
            Kind::Direct => self
                .object(this)
                .ok()
                .and(Some(named))
                .filter(|named| !named.is_static()),
            Kind::Virtual => self.class_of(self.object(this)?).selected(named),
            Kind::Super => {
                self.object(this)?;
                let caller = self.frame().method.and_then(|caller| caller.class.get());
                let parent = caller.and_then(|class| class.superclass);
                parent
                    .filter(|parent| named.class().is_assignable_from(parent))
                    .and_then(|parent| parent.vtable.get(usize::from(named.vtable_index)))
                    .copied()
            }
        };
        chosen.ok_or(Stop::NeedsHelp)
    }

    /// Gives how many there are.
    #[inline(always)]
    fn each_argument<const IS_RANGE: bool>(&self, mut take: impl FnMut(usize, u32)) -> usize {
        let count = usize::from(if IS_RANGE {
            self.byte(1)
        } else {
            self.nibbles().1
        });
        let listed = usize::from(self.unit(2));
        if IS_RANGE {
            (0..count).for_each(|place| take(place, self.get(listed + place)));
            return count;
        }
        // Written out, so that a call with few arguments runs few instructions.
        for place in [0, 1, 2, 3] {
            if place == count {
                return count;
            }
            take(place, self.get(listed >> (4 * place) & 0xf));
        }
        if count == 5 {
            take(4, self.get(self.nibbles().0));
        }
        count
    }

    #[inline(always)]
    fn invoke_native<const IS_RANGE: bool>(&mut self, method: &'static Method) -> Step {
        let native = method.native.get().ok_or(Stop::NeedsHelp)?;
        let mut listed = [0; 5];
        let words = if IS_RANGE {
            let first = self.registers.wrapping_add(self.unit(2).into());
            // SAFETY: the method is checked, and nothing writes its registers during the call.
            unsafe { core::slice::from_raw_parts(first, self.byte(1).into()) }
        } else {
            let count = self.each_argument::<false>(|place, word| listed[place] = word);
            &listed[..count.min(5)]
        };
        self.thread.stack.result = match native.function {
            Function::Intrinsic { call, .. } => call(self.vm, words).ok_or(Stop::NeedsHelp)?,
            Function::Native { .. } => {
                run_native(self.thread, method, native, words).ok_or(Stop::Threw)?
            }
        };
        self.next(CALL_UNITS)
    }

    /// Pops the frame, and goes on after the call in the one below.
    #[inline(always)]
    pub fn leave(&mut self, result: impl Into<u64>) -> Step {
        self.thread.stack.result = Value(result.into());
        let caller = self.frame().caller;
        self.thread.stack.top = caller;
        self.resume(caller);
        self.next(CALL_UNITS)
    }
}

/// `None` if it threw.
#[inline(never)]
fn run_native(
    thread: &mut Thread,
    method: &'static Method,
    native: &Native,
    words: &[u32],
) -> Option<Value> {
    let outcome = thread.call_native(method, native, words);
    outcome
        .inspect_err(|thrown| thread.exception = Some(thrown.0))
        .ok()
}
