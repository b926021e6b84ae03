//! A call whose method is still to be resolved, chosen or prepared.

use super::Instruction;
use crate::classes::Body;
use crate::exceptions::*;
use crate::interpreter::debugger;
use crate::{Method, Ref};
use alloc::vec::Vec;
use dex::opcodes::*;

impl Instruction<'_> {
    /// The words in the registers that the instruction lists.
    pub fn arguments(&mut self) -> Vec<u32> {
        let (count, listed) = (self.high_byte(), usize::from(self.unit(2)));
        let (fifth, few) = self.nibbles();
        let is_range = self.row().format == Format::F3rc;
        let registers = self.thread.stack.registers();
        if is_range {
            return registers
                .iter()
                .skip(listed)
                .take(count.into())
                .copied()
                .collect();
        }
        let nibbles = listed | usize::from(fifth) << 16;
        (0..few)
            .map(|place| registers[nibbles >> (4 * place) & 0xf])
            .collect()
    }

    pub fn invoke(mut self) -> Outcome<()> {
        let words = self.arguments();
        let method = self.choose(words.first().copied().and_then(Ref::from_word))?;
        match self.thread.prepare(method)? {
            Body::Bytecode(code) => {
                let pushed = self.thread.stack.push_call(method, code, &words);
                pushed.ok_or_else(|| self.thread.throw_stack_overflow())?;
                debugger::method_entered(self.thread);
                self.thread.safepoint();
            }
            Body::Native(native) => {
                self.thread.stack.result = self.thread.call_native(method, native, &words)?;
                self.finish();
            }
        }
        Ok(())
    }

    fn choose(&mut self, this: Option<Ref>) -> Outcome<&'static Method> {
        let kind = match self.opcode() {
            INVOKE_VIRTUAL | INVOKE_VIRTUAL_RANGE => "virtual",
            INVOKE_SUPER | INVOKE_SUPER_RANGE => "super",
            INVOKE_DIRECT | INVOKE_DIRECT_RANGE => "direct",
            INVOKE_STATIC | INVOKE_STATIC_RANGE => "static",
            _ => "interface",
        };
        let (index, caller) = (self.unit(1), self.method);
        let named = self.thread.resolve_method(caller, index, kind)?;
        if named.is_static() != (kind == "static") {
            let found = if named.is_static() {
                "static"
            } else {
                "not static"
            };
            let message = format_args!(
                "The method '{named}' was expected to be of type {kind} but is {found}"
            );
            return Err(self.thread.throw(INCOMPATIBLE_CLASS_CHANGE, message));
        }
        if named.is_static() {
            return Ok(named);
        }
        let Some(this) = this else {
            let method = caller.dex.pretty_method(index);
            let message = format_args!(
                "Attempt to invoke {kind} method '{method}' on a null object reference"
            );
            return Err(self.thread.throw(NULL_POINTER, message));
        };
        match kind {
            "direct" => Ok(named),
            "super" => {
                // `Some.super.method()` means the default method that `Some` has or inherits.
                let through = self.thread.resolve_type(
                    caller.dex,
                    caller.dex.file.methods[usize::from(index)].class.into(),
                )?;
                match caller
                    .class()
                    .superclass
                    .filter(|_| !through.is_interface())
                {
                    Some(parent) => self.thread.select(parent, named),
                    None => Ok(named),
                }
            }
            _ => self.thread.select(self.thread.vm.class_of(this), named),
        }
    }
}
