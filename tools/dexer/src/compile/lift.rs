//! Runs each block once, on a stack that holds variables instead of values.
//!
//! A load only pushes the variable that a local is, and `dup` and `pop` only shuffle, so none of
//! them leaves an instruction. Every result and every store makes a new variable.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use dex::opcodes::*;
use smallvec::SmallVec;

use super::blocks::{self, StackBlock};
use super::body::{Block, BlockId, Body, Instruction, Var};
use super::joins::{Frame, Joins};
use super::{MAX_WORK, TOO_LARGE};
use crate::bytecode::*;
use crate::names::{Kind, Name, parameters, result};

/// A call has one byte in which to count the words that it passes.
const MAX_ARGUMENT_WORDS: usize = 255;

struct Lifter<'a> {
    body: Body<'a>,
    block: BlockId,
    frame: Frame,
    line: u32,
}

pub fn lift<'a>(code: &Bytecode<'a>, arguments: &[Name<'a>]) -> Result<Body<'a>> {
    let blocks = blocks::cut(code)?;
    let mut lifter = Lifter {
        body: Body::default(),
        block: 0,
        frame: Frame::default(),
        line: blocks[0].line,
    };
    lifter.body.blocks.resize(blocks.len(), Block::new());
    lifter.receive(code, arguments)?;

    let mut joins = Joins::new(&blocks);
    // Taken in the order of the file, most blocks come after all that lead to them.
    let (mut pending, mut work) = (BTreeSet::from([0]), 0);
    while let Some(id) = pending.pop_first() {
        if id != 0 {
            lifter.frame = joins.enter(&mut lifter.body, id)?;
        }
        let block = &blocks[id];
        lifter.run(id, block)?;
        let frame = &mut lifter.frame;
        let mut successors = SmallVec::<[BlockId; 4]>::from_iter(block.edges.successors());
        successors.sort_unstable();
        successors.dedup();
        for to in successors {
            let is_landing = blocks
                .get(to)
                .context("its code runs off the end")?
                .is_landing;
            work += frame.locals.len() + frame.stack.len();
            ensure!(work <= MAX_WORK / 4, TOO_LARGE);
            let frame = Frame {
                locals: frame.locals.clone(),
                stack: if is_landing {
                    Vec::new()
                } else {
                    frame.stack.clone()
                },
            };
            if joins.arrive(&mut lifter.body, id, to, frame)? {
                pending.insert(to);
            }
        }
    }
    joins.unite(&mut lifter.body)?;
    Ok(lifter.body)
}

impl<'a> Lifter<'a> {
    /// Stores the arguments in the first locals.
    fn receive(&mut self, code: &Bytecode<'a>, arguments: &[Name<'a>]) -> Result<()> {
        let mut slot = 0;
        for &descriptor in arguments {
            let name = code.argument_names.iter().find(|named| named.0 == slot);
            let name = name.map(|named| named.1);
            let argument = self.typed_variable(descriptor);
            self.body.variables[argument].name = name;
            self.body.arguments.push(argument);
            self.store(slot, argument, name);
            slot += Kind::of(descriptor).words();
            ensure!(
                slot as usize <= MAX_ARGUMENT_WORDS,
                "it has too many parameters"
            );
        }
        Ok(())
    }

    fn run(&mut self, id: BlockId, block: &StackBlock<'a, '_>) -> Result<()> {
        (self.block, self.line) = (id, block.line);
        if block.is_landing {
            let exception = self.body.new_variable(Kind::Object);
            self.produce(MOVE_EXCEPTION, exception, &[], Operand::None);
        }
        for step in block.steps {
            self.step(step)?;
        }
        let lifted = &mut self.body.blocks[id];
        lifted.jumps.clone_from(&block.edges.jumps);
        lifted.catches.clone_from(&block.edges.catches);
        lifted.next = block.edges.next;
        Ok(())
    }

    fn step(&mut self, step: &Step<'a>) -> Result<()> {
        match *step {
            Step::Label(_) | Step::Goto(_) => {}
            Step::Line(line) => self.line = line,
            Step::Push(kind, bits) => self.push_constant(kind, bits),
            Step::Load(kind, slot) => {
                let variable = self.local(kind, slot)?;
                self.frame.stack.push(variable);
            }
            Step::Store(kind, slot, name) => {
                let value = self.pop(kind)?;
                self.store(slot, value, name);
            }
            Step::Increment(slot, amount) => {
                let old = self.local(Kind::Word, slot)?;
                let new = self.replace_local(slot, Kind::Word, self.body.variables[old].name);
                self.push_constant(Kind::Word, amount.into());
                let amount = self.pop(Kind::Word)?;
                self.emit(ADD_INT, Some(new), &[old, amount], Operand::None);
            }
            Step::Pop(words) => self.frame.stack.truncate(self.depth_of(words)?),
            Step::Dup { words, under } => {
                let copied = self.frame.stack[self.depth_of(words)?..].to_vec();
                let place = self.depth_of(words + under)?;
                self.frame.stack.splice(place..place, copied);
            }
            Step::Swap => {
                let (top, second) = (self.depth_of(1)?, self.depth_of(2)?);
                self.frame.stack.swap(top, second);
            }
            Step::Do(opcode, Operand::Method(method)) => self.call(opcode, method)?,
            Step::Do(CHECK_CAST, operand @ Operand::Type(class)) => {
                // To ART's verifier a cast changes the type of its register. So it gets a copy,
                // in case the value is still needed as what it was.
                let (value, cast) = (self.pop(Kind::Object)?, self.typed_variable(class));
                self.produce(MOVE, cast, &[value], operand);
                self.emit(CHECK_CAST, None, &[cast], operand);
            }
            Step::Do(opcode, operand) => self.compute(opcode, operand)?,
            Step::If(opcode, _) => self.compute(opcode, Operand::None)?,
            Step::Switch([], ..) => drop(self.pop(Kind::Word)?),
            Step::Switch(keys, ..) => self.compute(SPARSE_SWITCH, Operand::Keys(keys))?,
            _ => unreachable!("`rewrite` leaves no such step"),
        }
        Ok(())
    }

    /// Any instruction whose row in the table of opcodes says what it takes.
    fn compute(&mut self, opcode: u8, operand: Operand<'a>) -> Result<()> {
        let is_put = matches!(opcode, APUT..=APUT_SHORT | IPUT..=IPUT_SHORT | SPUT..=SPUT_SHORT);
        let only_reads = matches!(
            opcode,
            RETURN_VOID..=RETURN_OBJECT
                | MONITOR_ENTER..=MONITOR_EXIT
                | FILL_ARRAY_DATA..=SPARSE_SWITCH
                | IF_EQ..=IF_LEZ
        );
        let has_result = !is_put && !only_reads;
        let (written, read) = describe(opcode).registers.split_at(has_result.into());
        let mut inputs = self.pop_several(read.len())?;
        if is_put {
            // DEX names the value first, and the JVM pushes it last.
            inputs.rotate_right(1);
        }
        let fits = |(&input, &width)| self.body.words(input) == width as usize;
        ensure!(inputs.iter().zip(read).all(fits), WRONG_TYPE);
        let variable = match (written, opcode, operand) {
            ([], ..) => {
                self.emit(opcode, None, &inputs, operand);
                return Ok(());
            }
            (_, _, Operand::Field(field)) => self.typed_variable(field.descriptor),
            (_, NEW_ARRAY | NEW_INSTANCE, Operand::Type(class)) => self.typed_variable(class),
            (_, CONST_STRING | CONST_CLASS | AGET_OBJECT, _) => {
                self.body.new_variable(Kind::Object)
            }
            ([Width::Wide], ..) => self.body.new_variable(Kind::Wide),
            _ => self.body.new_variable(Kind::Word),
        };
        self.produce(opcode, variable, &inputs, operand);
        Ok(())
    }

    fn call(&mut self, opcode: u8, method: &'a crate::names::Member<'a>) -> Result<()> {
        let this = (opcode != INVOKE_STATIC).then_some(Kind::Object);
        let kinds = this
            .into_iter()
            .chain(parameters(method.descriptor).map(Kind::of));
        let kinds = SmallVec::<[Kind; 16]>::from_iter(kinds);
        let inputs = self.pop_several(kinds.len())?;
        let words: usize = inputs.iter().map(|&input| self.body.words(input)).sum();
        ensure!(words <= MAX_ARGUMENT_WORDS, "a call has too many arguments");
        ensure!(
            inputs.iter().map(|&it| self.body.kind(it)).eq(kinds),
            WRONG_TYPE
        );
        let returned = result(method.descriptor);
        let variable = (returned != "V").then(|| self.typed_variable(returned));
        self.emit(opcode, variable, &inputs, Operand::Method(method));
        self.frame.stack.extend(variable);
        Ok(())
    }

    fn store(&mut self, slot: Slot, value: Var, name: Option<&'a Local<'a>>) {
        let kind = self.body.kind(value);
        let old = self.frame.locals.get(slot as usize).copied().flatten();
        let last = self.body.blocks[self.block].instructions.last();
        let constant = last.filter(|it| it.opcode == CONST && it.result == Some(value));
        let constant = constant.map(|instruction| instruction.operand);
        let new = self.replace_local(slot, kind, name);
        let Some(constant) = constant else {
            return self.emit(MOVE, Some(new), &[value], Operand::None);
        };
        // `x = null` may be there only to let go of an object. `joins` sees to that.
        let forgotten = old.filter(|&old| kind == Kind::Object && self.body.kind(old) == kind);
        self.emit(CONST, Some(new), forgotten.as_slice(), constant);
    }

    /// Gives a slot a new variable, which the caller then sets.
    fn replace_local(&mut self, slot: Slot, kind: Kind, name: Option<&'a Local<'a>>) -> Var {
        let slots = slot as usize..(slot + kind.words()) as usize;
        let locals = &mut self.frame.locals;
        locals.resize(locals.len().max(slots.end), None);
        // A wide value in the slot before loses its second half.
        let before = slots.start.checked_sub(1);
        let before = before.filter(|&it| locals[it].is_some_and(|it| self.body.words(it) == 2));
        for slot in before.into_iter().chain(slots.clone()) {
            // In `a[i++]` the old value is still on the stack, and may lose its register.
            if let Some(old) = self.frame.locals[slot].take()
                && self.frame.stack.contains(&old)
            {
                let copy = self.body.new_variable(self.body.kind(old));
                self.emit(MOVE, Some(copy), &[old], Operand::None);
                let stale = self.frame.stack.iter_mut().filter(|entry| **entry == old);
                stale.for_each(|entry| *entry = copy);
            }
        }
        let new = self.body.new_variable(kind);
        self.body.variables[new].name = name;
        self.frame.locals[slots.start] = Some(new);
        new
    }

    fn local(&self, kind: Kind, slot: Slot) -> Result<Var> {
        let variable = self.frame.locals.get(slot as usize).copied().flatten();
        let variable = variable.filter(|&variable| self.body.kind(variable) == kind);
        variable.with_context(|| format!("local {slot} is read as what it does not hold"))
    }

    fn typed_variable(&mut self, descriptor: Name) -> Var {
        let variable = self.body.new_variable(Kind::of(descriptor));
        if let [dimensions @ .., b'Z'] = descriptor.0 {
            self.body.variables[variable].boolean_dimensions = dimensions.len() as u8;
        }
        variable
    }

    fn push_constant(&mut self, kind: Kind, bits: i64) {
        let variable = self.body.new_variable(kind);
        self.produce(CONST, variable, &[], Operand::Literal(bits));
    }

    fn pop(&mut self, kind: Kind) -> Result<Var> {
        let variable = self.frame.stack.pop().context(EMPTY_STACK)?;
        ensure!(self.body.kind(variable) == kind, WRONG_TYPE);
        Ok(variable)
    }

    fn pop_several(&mut self, count: usize) -> Result<SmallVec<[Var; 3]>> {
        let rest = self.frame.stack.len().checked_sub(count);
        Ok(self
            .frame
            .stack
            .drain(rest.context(EMPTY_STACK)?..)
            .collect())
    }

    /// How many entries of the stack lie beneath its top `words`.
    fn depth_of(&self, mut words: u32) -> Result<usize> {
        for (depth, &entry) in self.frame.stack.iter().enumerate().rev() {
            words = (words.checked_sub(self.body.kind(entry).words())).context(WRONG_TYPE)?;
            if words == 0 {
                return Ok(depth);
            }
        }
        bail!(EMPTY_STACK)
    }

    /// Emits an instruction, and pushes its result.
    fn produce(&mut self, opcode: u8, result: Var, inputs: &[Var], operand: Operand<'a>) {
        self.emit(opcode, Some(result), inputs, operand);
        self.frame.stack.push(result);
    }

    fn emit(&mut self, opcode: u8, result: Option<Var>, inputs: &[Var], operand: Operand<'a>) {
        self.body.blocks[self.block].instructions.push(Instruction {
            opcode,
            result,
            inputs: SmallVec::from_slice(inputs),
            operand,
            line: self.line,
        });
    }
}

const EMPTY_STACK: &str = "an instruction takes more than is on the stack";
const WRONG_TYPE: &str = "an instruction finds a value of the wrong type on the stack";
