//! Writes stack code. It may be naive, as `compile` removes the needless loads and stores.

use dex::opcodes::*;

use crate::bytecode::*;
use crate::names::{Arena, Kind, Member, Name, result};

/// A local that holds a value of this type.
#[derive(Clone, Copy)]
pub struct Saved<'a> {
    pub slot: Slot,
    pub descriptor: Name<'a>,
}

pub struct Emitter<'a> {
    pub arena: &'a Arena,
    /// The code so far. Its free slots serve each rewritten instruction in turn.
    pub code: Bytecode<'a>,
}

impl<'a> Emitter<'a> {
    /// Starts a new method, and says where its arguments are.
    pub fn method(arena: &'a Arena, arguments: &[Name<'a>]) -> (Self, Vec<Saved<'a>>) {
        let code = Bytecode::default();
        (Self { arena, code }, lay_out(0, arguments))
    }

    /// A method that passes its arguments on to `target`.
    pub fn forwarder(
        arena: &'a Arena,
        arguments: &[Name<'a>],
        opcode: u8,
        target: &'a Member<'a>,
    ) -> Bytecode<'a> {
        let (mut out, arguments) = Self::method(arena, arguments);
        arguments
            .into_iter()
            .for_each(|argument| out.load(argument));
        out.invoke(opcode, target);
        out.plain(return_opcode(result(target.descriptor)));
        out.code
    }

    pub fn step(&mut self, step: Step<'a>) {
        self.code.steps.push(step);
    }

    pub fn new_label(&mut self) -> Label {
        self.code.labels += 1;
        self.code.labels - 1
    }

    /// Pops values of these types, the last of which is on top, into free slots.
    pub fn save(&mut self, types: &[Name<'a>]) -> Vec<Saved<'a>> {
        let saved = lay_out(self.code.slots, types);
        for value in saved.iter().rev() {
            self.step(Step::Store(Kind::of(value.descriptor), value.slot, None));
        }
        saved
    }

    pub fn load(&mut self, value: Saved) {
        self.step(Step::Load(Kind::of(value.descriptor), value.slot));
    }

    pub fn int(&mut self, value: i64) {
        self.step(Step::Push(Kind::Word, value));
    }

    pub fn string(&mut self, text: Name<'a>) {
        self.step(Step::Do(CONST_STRING, Operand::String(text)));
    }

    pub fn plain(&mut self, opcode: u8) {
        self.step(Step::Do(opcode, Operand::None));
    }

    pub fn typed(&mut self, opcode: u8, class: impl Into<Name<'a>>) {
        self.step(Step::Do(opcode, Operand::Type(class.into())));
    }

    /// Pushes a new object twice: once for its constructor, and once to keep.
    pub fn allocate(&mut self, class: impl Into<Name<'a>>) {
        self.typed(NEW_INSTANCE, class);
        self.step(DUP);
    }

    /// `plain` is `IGET`, `IPUT`, `SGET` or `SPUT`.
    pub fn field(&mut self, plain: u8, field: &'a Member<'a>) {
        let opcode = field_opcode(plain, field.descriptor);
        self.step(Step::Do(opcode, Operand::Field(field)));
    }

    pub fn invoke(&mut self, opcode: u8, method: &'a Member<'a>) {
        self.step(Step::Do(opcode, Operand::Method(method)));
    }

    pub fn call(
        &mut self,
        opcode: u8,
        class: impl Into<Name<'a>>,
        name: impl Into<Name<'a>>,
        descriptor: impl Into<Name<'a>>,
    ) {
        self.invoke(opcode, self.arena.member(class, name, descriptor));
    }
}

fn lay_out<'a>(mut free: Slot, types: &[Name<'a>]) -> Vec<Saved<'a>> {
    Vec::from_iter(types.iter().map(|&descriptor| {
        let slot = free;
        free += Kind::of(descriptor).words();
        Saved { slot, descriptor }
    }))
}
