//! A variable is live where its value may yet be read. Two that are live at once cannot share a
//! register, unless one is a copy of the other.

use anyhow::{Result, ensure};
use smallvec::SmallVec;

use super::body::{BlockId, Body, Instruction, Var};
use super::sets::VarSet;
use super::{MAX_WORK, TOO_LARGE};
use crate::bytecode::Operand;

/// The variables that are live where each block starts.
pub struct Liveness(Vec<Vec<Var>>);

/// Another variable that is live where this one is set, or the other way round.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub with: u32,
    /// They hold the same value there. They may share their registers, though not half of a pair.
    pub is_copy: bool,
}

pub type Conflicts = SmallVec<[Conflict; 8]>;

impl Liveness {
    pub fn of(body: &Body) -> Result<Self> {
        // The blocks that set each variable, and those that read it before they set it.
        let (mut sets, mut reads) = (Vec::new(), Vec::new());
        let mut set_in = vec![None; body.variables.len()];
        for (id, block) in body.blocks.iter().enumerate() {
            for instruction in &block.instructions {
                let from_before = instruction
                    .inputs
                    .iter()
                    .filter(|&&it| set_in[it] != Some(id));
                reads.extend(from_before.map(|&input| (input, id)));
                // An instruction that throws sets nothing, so a handler may need the old value.
                let is_guarded =
                    !block.catches.is_empty() && crate::bytecode::can_throw(instruction.opcode);
                if let Some(result) = instruction.result {
                    set_in[result] = Some(id);
                    sets.push((result, id, is_guarded));
                }
            }
        }
        sets.sort_unstable();
        reads.sort_unstable();

        // From each read, go back along every path until a block sets the variable.
        let predecessors = body.predecessors();
        let mut live = vec![Vec::new(); body.blocks.len()];
        let mut work = 0;
        while let Some((variable, id)) = reads.pop() {
            if live[id].last() == Some(&variable) {
                continue;
            }
            live[id].push(variable);
            work += predecessors[id].len();
            ensure!(work <= MAX_WORK, TOO_LARGE);
            for &from in &predecessors[id] {
                let sets = |is_guarded| sets.binary_search(&(variable, from, is_guarded)).is_ok();
                let is_set = sets(false) || body.blocks[from].next == Some(id) && sets(true);
                if !is_set {
                    reads.push((variable, from));
                }
            }
        }
        Ok(Self(live))
    }

    /// Shows a block's instructions from last to first, each with what is live after it.
    pub fn walk_back<'a>(
        &self,
        body: &Body<'a>,
        id: BlockId,
        live: &mut VarSet,
        mut visit: impl FnMut(&Instruction<'a>, &VarSet),
    ) {
        let block = &body.blocks[id];
        live.clear();
        block
            .exits()
            .flat_map(|to| &self.0[to])
            .for_each(|&it| live.insert(it));
        let mut handlers = block.handlers();
        for instruction in block.instructions.iter().rev() {
            visit(instruction, live);
            instruction.result.inspect(|&result| live.remove(result));
            // The handlers branch off just before the last instruction takes effect.
            let caught = handlers.by_ref().flat_map(|to| &self.0[to]);
            caught
                .chain(&instruction.inputs)
                .for_each(|&it| live.insert(it));
        }
    }

    /// For each variable, those that it cannot share a register with.
    pub fn conflicts(&self, body: &Body) -> Result<Vec<Conflicts>> {
        let mut conflicts = vec![Conflicts::new(); body.variables.len()];
        let (mut live, mut work) = (VarSet::new(body.variables.len()), 0);
        for id in 0..body.blocks.len() {
            self.walk_back(body, id, &mut live, |instruction, live| {
                work += live.members().len();
                let Some(result) = instruction.result.filter(|_| work <= MAX_WORK) else {
                    return;
                };
                let copied = instruction.as_move().map(|(_, from)| from);
                let copied = copied.filter(|_| instruction.operand == Operand::None);
                for &other in live.members().iter().filter(|&&other| other != result) {
                    let is_copy = copied == Some(other);
                    for (one, with) in [(result, other as u32), (other, result as u32)] {
                        conflicts[one].push(Conflict { with, is_copy });
                    }
                }
            });
        }
        ensure!(work <= MAX_WORK, TOO_LARGE);
        Ok(conflicts)
    }
}
