//! Picks the shortest form of each instruction that its registers and its constant fit.
//!
//! Where no form fits, the value goes through a scratch register. Those are the lowest of the
//! frame, so to add one moves all the others up, and then we start again.

use dex::opcodes::*;
use smallvec::SmallVec;

use super::body::{Block, Body, Instruction, Var};
use super::liveness::Liveness;
use super::sets::VarSet;
use super::{Code, Encodable};
use crate::bytecode::{Local, Operand, describe, is_call};
use crate::names::Kind;

/// How many registers four bits can name, and how many a byte can.
pub const NARROW: u16 = 16;
const BYTE: u16 = 256;
/// A call that passes more words names only the first of a row of registers.
pub const MAX_LISTED_WORDS: usize = 5;

type Registers = SmallVec<[u16; 8]>;

struct Selector<'a, 'body> {
    body: &'body Body<'a>,
    registers: &'body [u16],
    scratch: u16,
    /// How much scratch the instruction at hand has taken, and the most that any has.
    taken: u16,
    needed: u16,
    line: u32,
    locals: Vec<(u16, &'a Local<'a>)>,
    out: Vec<Encodable<'a>>,
}

/// `registers` has one for each variable, in a frame of `size` without scratch.
pub fn select<'a>(body: &Body<'a>, live: &Liveness, registers: &[u16], size: usize) -> Code<'a> {
    let mut selector = Selector {
        body,
        registers,
        scratch: 0,
        taken: 0,
        needed: 0,
        line: 0,
        locals: Vec::new(),
        out: Vec::new(),
    };
    loop {
        let blocks = selector.blocks(live);
        if selector.needed <= selector.scratch {
            let arguments = body.arguments.iter();
            let named = |&it: &Var| (selector.register(it), body.variables[it].name);
            return Code {
                registers: size as u16 + selector.scratch,
                ins: arguments.clone().map(|&it| body.words(it) as u16).sum(),
                arguments: arguments.map(named).collect(),
                blocks,
            };
        }
        selector.scratch = selector.needed;
    }
}

/// Whether an instruction can name only the first 16 registers.
pub fn is_narrow(instruction: &Instruction) -> bool {
    use Format::*;
    match instruction.opcode {
        MOVE => false,
        opcode if is_call(opcode) => instruction.inputs.len() > 1,
        opcode => matches!(describe(opcode).format, F12x | F22c | F22t | F22s),
    }
}

impl<'a> Selector<'a, '_> {
    fn blocks(&mut self, liveness: &Liveness) -> Vec<Block<'a, Encodable<'a>>> {
        let body = self.body;
        let has_names = body.variables.iter().any(|it| it.name.is_some());
        let mut live = VarSet::new(if has_names { body.variables.len() } else { 0 });
        Vec::from_iter(body.blocks.iter().enumerate().map(|(id, block)| {
            let mut locals = Vec::new();
            if has_names {
                let note = |it: &Instruction, live: &VarSet| locals.push(self.named(it, live));
                liveness.walk_back(body, id, &mut live, note);
            }
            self.out.reserve(block.instructions.len());
            for instruction in &block.instructions {
                (self.line, self.taken) = (instruction.line, 0);
                self.locals = locals.pop().unwrap_or_default();
                self.instruction(instruction);
            }
            Block {
                instructions: std::mem::take(&mut self.out),
                jumps: block.jumps.clone(),
                next: block.next,
                catches: block.catches.clone(),
            }
        }))
    }

    /// The variables of the source that are live before an instruction, by register.
    fn named(&self, instruction: &Instruction, after: &VarSet) -> Vec<(u16, &'a Local<'a>)> {
        let kept = after
            .members()
            .iter()
            .filter(|&&it| Some(it) != instruction.result);
        let named = |&it: &Var| Some((self.register(it), self.body.variables[it].name?));
        let mut locals = Vec::from_iter(kept.chain(&instruction.inputs).filter_map(named));
        locals.sort_by_key(|&(register, local)| (register, local.name));
        locals.dedup_by_key(|(register, _)| *register);
        locals
    }

    fn instruction(&mut self, instruction: &Instruction<'a>) {
        let Instruction {
            opcode,
            result,
            operand,
            ..
        } = *instruction;
        let inputs = &instruction.inputs[..];
        match (opcode, result, operand) {
            (MOVE, Some(to), _) => {
                self.copy(
                    self.body.kind(to),
                    self.register(to),
                    self.register(inputs[0]),
                );
            }
            (CONST, Some(to), Operand::Literal(bits)) => {
                let opcode = constant_opcode(self.body.kind(to), bits, self.register(to));
                self.fit(opcode, result, &[], operand, BYTE);
            }
            _ if is_call(opcode) => self.call(instruction),
            (ADD_INT..=REM_DOUBLE, Some(to), _) => {
                let [to, mut left, mut right] =
                    [to, inputs[0], inputs[1]].map(|it| self.register(it));
                // Not for floats, where the order can decide which NaN comes out.
                let commutes = matches!(opcode, ADD_INT | MUL_INT | AND_INT..=XOR_INT)
                    || matches!(opcode, ADD_LONG | MUL_LONG | AND_LONG..=XOR_LONG);
                if commutes && to == right {
                    (left, right) = (right, left);
                }
                if to == left && left.max(right) < NARROW {
                    self.emit(opcode - ADD_INT + ADD_INT_2ADDR, &[left, right], operand);
                } else {
                    self.fit(opcode, result, inputs, operand, BYTE);
                }
            }
            _ => {
                let limit = if is_narrow(instruction) { NARROW } else { BYTE };
                self.fit(opcode, result, inputs, operand, limit);
                if opcode == CHECK_CAST && self.taken != 0 {
                    // The verifier knows the new type only of the copy.
                    self.copy(Kind::Object, self.register(inputs[0]), 0);
                }
            }
        }
    }

    /// Emits an instruction whose registers must all be below `limit`.
    fn fit(&mut self, opcode: u8, to: Option<Var>, from: &[Var], operand: Operand<'a>, limit: u16) {
        let mut registers = Registers::from_iter(from.iter().map(|&it| self.fetch(it, limit)));
        let Some(to) = to else {
            return self.emit(opcode, &registers, operand);
        };
        let (kind, home) = (self.body.kind(to), self.register(to));
        let register = if home < limit { home } else { 0 };
        if register != home {
            self.needed = self.needed.max(kind.words() as u16);
        }
        registers.insert(0, register);
        self.emit(opcode, &registers, operand);
        self.copy(kind, home, register);
    }

    fn call(&mut self, call: &Instruction<'a>) {
        let words_of = |first: u16, input: Var| first..first + self.body.words(input) as u16;
        let mut words = Registers::new();
        words.extend(
            call.inputs
                .iter()
                .flat_map(|&it| words_of(self.register(it), it)),
        );
        let can_list = words.len() <= MAX_LISTED_WORDS && words.iter().all(|&word| word < NARROW);
        let mut opcode = call.opcode;
        if !can_list && words.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            opcode += INVOKE_VIRTUAL_RANGE - INVOKE_VIRTUAL;
        } else if !can_list {
            words.clear();
            for &input in &call.inputs {
                // The list names both halves of a pair.
                let size = self.body.words(input) as u16;
                let first = self.fetch(input, NARROW + 1 - size);
                words.extend(first..first + size);
            }
        }
        self.emit(opcode, &words, call.operand);
        if let Some(result) = call.result {
            let opcode = match self.body.kind(result) {
                Kind::Word => MOVE_RESULT,
                Kind::Wide => MOVE_RESULT_WIDE,
                Kind::Object => MOVE_RESULT_OBJECT,
            };
            self.fit(opcode, call.result, &[], Operand::None, BYTE);
        }
    }

    /// A register below `limit` that holds this variable.
    fn fetch(&mut self, variable: Var, limit: u16) -> u16 {
        let (kind, home, scratch) = (
            self.body.kind(variable),
            self.register(variable),
            self.taken,
        );
        if home < limit {
            return home;
        }
        self.taken += kind.words() as u16;
        self.needed = self.needed.max(self.taken);
        self.copy(kind, scratch, home);
        scratch
    }

    fn copy(&mut self, kind: Kind, to: u16, from: u16) {
        let forms = match kind {
            Kind::Word => [MOVE, MOVE_FROM16, MOVE_16],
            Kind::Wide => [MOVE_WIDE, MOVE_WIDE_FROM16, MOVE_WIDE_16],
            Kind::Object => [MOVE_OBJECT, MOVE_OBJECT_FROM16, MOVE_OBJECT_16],
        };
        let form = usize::from(to.max(from) >= NARROW) + usize::from(to >= BYTE);
        if to != from {
            self.emit(forms[form], &[to, from], Operand::None);
        }
    }

    fn register(&self, variable: Var) -> u16 {
        self.scratch + self.registers[variable]
    }

    fn emit(&mut self, opcode: u8, registers: &[u16], operand: Operand<'a>) {
        self.out.push(Encodable {
            opcode,
            registers: Registers::from_slice(registers),
            operand,
            line: self.line,
            locals: self.locals.clone(),
        });
    }
}

fn constant_opcode(kind: Kind, bits: i64, register: u16) -> u8 {
    match (kind, bits) {
        (Kind::Wide, -0x8000..0x8000) => CONST_WIDE_16,
        (Kind::Wide, -0x8000_0000..0x8000_0000) => CONST_WIDE_32,
        (Kind::Wide, _) if bits.trailing_zeros() >= 48 => CONST_WIDE_HIGH16,
        (Kind::Wide, _) => CONST_WIDE,
        (_, -8..8) if register < NARROW => CONST_4,
        (_, -0x8000..0x8000) => CONST_16,
        _ if bits.trailing_zeros() >= 16 => CONST_HIGH16,
        _ => CONST,
    }
}
