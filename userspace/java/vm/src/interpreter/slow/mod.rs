//! The instruction at which the loop has stopped: all that it may need to resolve, wait for or
//! throw. Android: the `Mterp…` helpers, and `interpreter_common.cc`. The messages are Android's.

mod arrays;
mod calls;

use crate::exceptions::*;
use crate::value::is_wide;
use crate::{Class, Method, Ref, Thread, Value};
use core::fmt::Display;
use dex::opcodes::*;

/// One instruction of the thread's top frame.
struct Instruction<'a> {
    thread: &'a mut Thread,
    method: &'static Method,
    /// The whole method's.
    code: &'static [u16],
    pc: usize,
}

/// Runs the instruction, or resolves what it names so that the loop can.
pub fn step(thread: &mut Thread) -> Outcome<()> {
    let mut at = Instruction::of(thread);
    let dex = at.method.dex;
    match at.opcode() {
        CONST_STRING => return at.thread.resolve_string(dex, at.unit(1).into()).map(drop),
        CONST_STRING_JUMBO => return at.thread.resolve_string(dex, at.int(1)).map(drop),
        INSTANCE_OF => return at.named_type().map(drop),
        CONST_CLASS => {
            let class = at.named_type()?;
            return at.thread.mirror_of(class).map(drop);
        }
        INVOKE_VIRTUAL..=INVOKE_INTERFACE_RANGE => return at.invoke(),
        THROW => {
            return Err(Thrown(
                at.object(at.high_byte(), "throw with null exception")?,
            ));
        }

        CHECK_CAST => at.check_cast()?,
        NEW_INSTANCE => at.new_instance()?,
        MONITOR_ENTER | MONITOR_EXIT => at.monitor()?,
        IGET..=SPUT_SHORT => at.field()?,
        NEW_ARRAY => at.new_array()?,
        FILLED_NEW_ARRAY | FILLED_NEW_ARRAY_RANGE => at.filled_new_array()?,
        FILL_ARRAY_DATA => at.fill_array_data()?,
        ARRAY_LENGTH => {
            return Err(at
                .thread
                .throw(NULL_POINTER, "Attempt to get length of null array"));
        }
        AGET..=APUT_SHORT => return Err(at.bad_element()),
        // All others stop the loop for this reason alone.
        _ => return Err(at.thread.throw(ARITHMETIC, "divide by zero")),
    }
    at.finish();
    Ok(())
}

/// The error for an instruction that we lack.
pub fn unsupported(thread: &mut Thread) -> Thrown {
    let at = Instruction::of(thread);
    let (name, method) = (at.row().name(), at.method);
    let message =
        format_args!("Morula lacks the instruction {name}, which {method} uses: dex it for API 25");
    at.thread.throw(LINKAGE, message)
}

impl<'a> Instruction<'a> {
    fn of(thread: &'a mut Thread) -> Self {
        let place = thread.stack.place().expect("the loop stops in a method");
        Self {
            thread,
            method: place.method,
            code: place.method.bytecode().expect("it has been checked").units,
            pc: place.pc as usize,
        }
    }

    fn opcode(&self) -> u8 {
        self.unit(0) as u8
    }

    fn row(&self) -> &'static Opcode {
        OPCODES[usize::from(self.opcode())]
            .as_ref()
            .expect("it has been checked")
    }

    /// Moves the frame on to the next instruction.
    fn finish(self) {
        let next = self.pc + self.row().format.units();
        self.thread.stack.jump(next as u32);
    }

    fn unit(&self, place: usize) -> u16 {
        self.code[self.pc + place]
    }

    fn int(&self, place: usize) -> u32 {
        u32::from(self.unit(place)) | u32::from(self.unit(place + 1)) << 16
    }

    fn high_byte(&self) -> u16 {
        self.unit(0) >> 8
    }

    fn nibbles(&self) -> (u16, u16) {
        (self.high_byte() & 0xf, self.high_byte() >> 4)
    }

    /// Reads a register, or two if the type with this letter is wide.
    fn get(&mut self, register: u16, letter: u8) -> Value {
        Value::take(
            &mut &self.thread.stack.registers()[register.into()..],
            letter,
        )
    }

    fn set(&mut self, register: u16, letter: u8, value: Value) {
        let registers = &mut self.thread.stack.registers()[register.into()..];
        registers[0] = value.word();
        if is_wide(letter) {
            registers[1] = (value.0 >> 32) as u32;
        }
    }

    fn object(&mut self, register: u16, if_null: impl Display) -> Outcome<Ref> {
        self.get(register, b'L')
            .object()
            .ok_or_else(|| self.thread.throw(NULL_POINTER, if_null))
    }

    fn named_type(&mut self) -> Outcome<&'static Class> {
        self.thread
            .resolve_type_for(self.method, self.unit(1).into())
    }

    fn check_cast(&mut self) -> Outcome<()> {
        let class = self.named_type()?;
        let object = self.get(self.high_byte(), b'L').object();
        match object.map(|object| self.thread.vm.class_of(object)) {
            Some(actual) if !class.is_assignable_from(actual) => Err(self.thread.throw(
                CLASS_CAST,
                format_args!("{actual} cannot be cast to {class}"),
            )),
            _ => Ok(()),
        }
    }

    fn new_instance(&mut self) -> Outcome<()> {
        let class = self.named_type()?;
        if !class.is_instantiable() {
            return Err(self.thread.throw(INSTANTIATION_ERROR, class));
        }
        let object = self.thread.new_blank(class)?;
        self.set(self.high_byte(), b'L', object.into());
        Ok(())
    }

    fn monitor(&mut self) -> Outcome<()> {
        let if_null = "Attempt to do a synchronize operation on a null object";
        let object = self.object(self.high_byte(), if_null)?;
        if self.opcode() == MONITOR_EXIT {
            return self.thread.monitor_exit(object);
        }
        self.thread.monitor_enter(object)
    }

    fn field(&mut self) -> Outcome<()> {
        let (index, opcode, vm) = (self.unit(1), self.opcode(), self.thread.vm);
        let is_static = opcode >= SGET;
        let is_read = matches!(opcode, IGET..=IGET_SHORT | SGET..=SGET_SHORT);
        let (class, field) = self.thread.resolve_field(self.method, index, is_static)?;
        let (register, holder, offset) = if is_static {
            (
                self.high_byte(),
                self.thread.mirror_of(class)?,
                vm.known().statics + field.offset,
            )
        } else {
            let (register, object) = self.nibbles();
            let Some(object) = self.get(object, b'L').object() else {
                let verb = if is_read { "read from" } else { "write to" };
                let field = self.method.dex.pretty_field(index);
                let message =
                    format_args!("Attempt to {verb} field '{field}' on a null object reference");
                return Err(self.thread.throw(NULL_POINTER, message));
            };
            (register, object, field.offset)
        };
        if is_read {
            self.set(
                register,
                field.letter,
                vm.read(holder, offset, field.letter),
            );
        } else {
            vm.write(
                holder,
                offset,
                field.letter,
                self.get(register, field.letter),
            );
        }
        Ok(())
    }
}
