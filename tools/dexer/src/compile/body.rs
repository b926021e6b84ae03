//! Register code with as many registers as it likes, which are called variables.

use dex::opcodes::MOVE;
use smallvec::SmallVec;

use crate::bytecode::{Local, Operand};
use crate::names::{Kind, Name};

/// An index of [`Body::variables`].
pub type Var = usize;
/// An index of [`Body::blocks`].
pub type BlockId = usize;

#[derive(Default)]
pub struct Body<'a> {
    /// In the order of the class file. The first is where the method starts.
    pub blocks: Vec<Block<'a, Instruction<'a>>>,
    pub variables: Vec<Variable<'a>>,
    /// The variables in which the arguments arrive. Only the moves at the start read them.
    pub arguments: Vec<Var>,
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub kind: Kind,
    /// If it is known to hold an array of `boolean`, its dimensions. Else 0.
    pub boolean_dimensions: u8,
    pub name: Option<&'a Local<'a>>,
}

/// A DEX instruction, but that `MOVE` and `CONST` serve every kind, and that a call has a result.
#[derive(Clone)]
pub struct Instruction<'a> {
    pub opcode: u8,
    pub result: Option<Var>,
    pub inputs: SmallVec<[Var; 3]>,
    pub operand: Operand<'a>,
    pub line: u32,
}

/// Instructions that run one after another.
#[derive(Clone)]
pub struct Block<'a, I> {
    pub instructions: Vec<I>,
    /// Where the last instruction jumps to, if it is an `if` or a switch.
    pub jumps: Vec<BlockId>,
    /// Where it goes on otherwise, unless it returns or throws.
    pub next: Option<BlockId>,
    /// A block that has any has only one instruction that can throw. In a [`Body`] it is the last.
    pub catches: Vec<Catch<'a>>,
}

/// The type that is caught, or `None` for all, and the block that handles it.
pub type Catch<'a> = (Option<Name<'a>>, BlockId);

impl<'a, I> Block<'a, I> {
    pub fn new() -> Self {
        Self {
            instructions: Vec::new(),
            jumps: Vec::new(),
            next: None,
            catches: Vec::new(),
        }
    }

    /// Where it goes if nothing is thrown.
    pub fn exits(&self) -> impl Iterator<Item = BlockId> {
        self.jumps.iter().copied().chain(self.next)
    }

    pub fn handlers(&self) -> impl Iterator<Item = BlockId> {
        self.catches.iter().map(|&(_, handler)| handler)
    }

    pub fn successors(&self) -> impl Iterator<Item = BlockId> {
        self.exits().chain(self.handlers())
    }

    /// Adds an instruction as late as it can be and still run on every way out.
    pub fn insert_before_exit(&mut self, instruction: I) {
        let last_decides = !self.jumps.is_empty() || !self.catches.is_empty();
        let place = self.instructions.len() - usize::from(last_decides);
        self.instructions.insert(place, instruction);
    }
}

impl<'a> Instruction<'a> {
    pub fn copy(to: Var, from: Var, line: u32) -> Self {
        Self {
            opcode: MOVE,
            result: Some(to),
            inputs: SmallVec::from_slice(&[from]),
            operand: Operand::None,
            line,
        }
    }

    /// Its result and its input, if it is a move.
    pub fn as_move(&self) -> Option<(Var, Var)> {
        let to = self.result.filter(|_| self.opcode == MOVE)?;
        Some((to, self.inputs[0]))
    }
}

impl<'a> Body<'a> {
    pub fn new_variable(&mut self, kind: Kind) -> Var {
        self.variables.push(Variable {
            kind,
            boolean_dimensions: 0,
            name: None,
        });
        self.variables.len() - 1
    }

    pub fn kind(&self, variable: Var) -> Kind {
        self.variables[variable].kind
    }

    pub fn words(&self, variable: Var) -> usize {
        self.kind(variable).words() as usize
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction<'a>> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction<'a>> {
        self.blocks.iter_mut().flat_map(|it| &mut it.instructions)
    }

    /// How many instructions read each variable.
    pub fn count_uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.variables.len()];
        let inputs = self.instructions().flat_map(|it| &it.inputs);
        inputs.for_each(|&input| uses[input] += 1);
        uses
    }

    pub fn predecessors(&self) -> Vec<SmallVec<[BlockId; 2]>> {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            block.successors().for_each(|to| predecessors[to].push(id));
        }
        predecessors
    }

    /// For each block that starts a loop, the last block that jumps back to it.
    pub fn loop_ends(&self) -> Vec<Option<BlockId>> {
        let mut ends = vec![None; self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            let starts = block.exits().filter(|&to| to <= id);
            starts.for_each(|start| ends[start] = Some(id));
        }
        ends
    }

    /// A guess at how often each block runs: eight times more for each loop that it is in.
    pub fn frequencies(&self) -> Vec<u64> {
        let mut open = Vec::new();
        Vec::from_iter(self.loop_ends().into_iter().enumerate().map(|(id, end)| {
            open.retain(|&end| end >= id);
            open.extend(end);
            8_u64.pow(open.len().min(6) as u32)
        }))
    }
}
