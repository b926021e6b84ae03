//! Where paths meet, a local or an entry of the stack may be another variable on each.
//!
//! A local then gets a stand-in. If that is ever read, it and all that flow into it become one
//! variable, which takes no move: they were one local, so no two are needed at once. Compilers call
//! such a variable a web. An entry of the stack gets a variable that each path moves its own to.

use anyhow::{Result, ensure};
use dex::opcodes::CONST;

use super::blocks::StackBlock;
use super::body::{BlockId, Body, Instruction, Var};
use super::sets::Groups;

/// What the JVM's frame holds at some point.
#[derive(Clone, Default)]
pub struct Frame {
    pub locals: Vec<Option<Var>>,
    pub stack: Vec<Var>,
}

enum Entrance {
    /// The paths that have come so far, and how many blocks lead here.
    Waiting(Vec<(BlockId, Frame)>, usize),
    /// For each place in the frame, the variable that a path must supply, if any.
    Entered {
        locals: Vec<Option<Var>>,
        stack: Vec<Option<Var>>,
    },
}

pub struct Joins {
    entrances: Vec<Entrance>,
    /// Each stand-in, with what one path has for it.
    flows: Vec<(Var, Option<Var>)>,
}

const STACKS_DIFFER: &str = "two paths meet with different stacks";

impl Joins {
    pub fn new(blocks: &[StackBlock]) -> Self {
        // For each block, how many lead to it, and the last of them that was counted.
        let mut ways = vec![(0, None); blocks.len() + 1];
        let mut is_reached = vec![false; blocks.len() + 1];
        let mut pending = vec![0];
        while let Some(id) = pending.pop() {
            for to in blocks.get(id).iter().flat_map(|it| it.edges.successors()) {
                let (count, last) = &mut ways[to];
                *count += usize::from(last.replace(id) != Some(id));
                if !std::mem::replace(&mut is_reached[to], true) {
                    pending.push(to);
                }
            }
        }
        let waiting = |(count, _)| Entrance::Waiting(Vec::new(), count);
        Self {
            entrances: ways.into_iter().map(waiting).collect(),
            flows: Vec::new(),
        }
    }

    /// Notes a path from one block to another. Says whether that one is yet to be entered.
    pub fn arrive(
        &mut self,
        body: &mut Body,
        from: BlockId,
        to: BlockId,
        frame: Frame,
    ) -> Result<bool> {
        let (locals, stack) = match &mut self.entrances[to] {
            Entrance::Entered { locals, stack } => (locals, stack),
            Entrance::Waiting(paths, _) => {
                paths.push((from, frame));
                return Ok(true);
            }
        };
        for (slot, stand_in) in locals.iter().enumerate() {
            let held = frame.locals.get(slot).copied().flatten();
            self.flows.extend(stand_in.map(|stand_in| (stand_in, held)));
        }
        ensure!(stack.len() == frame.stack.len(), STACKS_DIFFER);
        for (carrier, value) in stack.iter().zip(frame.stack) {
            let Some(carrier) = *carrier else { continue };
            ensure!(body.kind(carrier) == body.kind(value), STACKS_DIFFER);
            body.blocks[from].insert_before_exit(Instruction::copy(carrier, value, 0));
        }
        Ok(false)
    }

    /// The frame with which a block starts.
    pub fn enter(&mut self, body: &mut Body, id: BlockId) -> Result<Frame> {
        let Entrance::Waiting(paths, ways) = &mut self.entrances[id] else {
            unreachable!("a block is entered once");
        };
        // Only if every path has come do we know that they agree on something.
        let (is_complete, mut paths) = (paths.len() == *ways, std::mem::take(paths));
        if is_complete && paths.len() == 1 {
            return Ok(paths.remove(0).1);
        }
        let frames = || paths.iter().map(|(_, frame)| frame);
        let mut frame = paths[0].1.clone();
        let mut locals = vec![None; frame.locals.len()];
        for (slot, local) in frame.locals.iter_mut().enumerate() {
            let agree = is_complete && frames().all(|it| it.locals.get(slot) == Some(local));
            if let Some(first) = local.filter(|_| !agree) {
                *local = Some(body.new_variable(body.kind(first)));
                locals[slot] = *local;
            }
        }
        let mut stack = vec![None; frame.stack.len()];
        for (depth, entry) in frame.stack.iter_mut().enumerate() {
            if !(is_complete && frames().all(|it| it.stack.get(depth) == Some(entry))) {
                // The carrier lives only on the way in, so to set it can harm no other value.
                let kind = body.kind(*entry);
                let carrier = body.new_variable(kind);
                (*entry, stack[depth]) = (body.new_variable(kind), Some(carrier));
                let unload = Instruction::copy(*entry, carrier, 0);
                body.blocks[id].instructions.push(unload);
            }
        }
        self.entrances[id] = Entrance::Entered { locals, stack };
        for (from, frame) in paths {
            self.arrive(body, from, id, frame)?;
        }
        Ok(frame)
    }

    /// Makes one variable of each stand-in that is read, and all that flow into it.
    pub fn unite(mut self, body: &mut Body) -> Result<()> {
        // javac uses a slot again for another variable, so many stand-ins hold nothing sound.
        let mut is_unsound = vec![false; body.variables.len()];
        let mut onward = Vec::new();
        for &(stand_in, held) in &self.flows {
            match held.filter(|&held| body.kind(held) == body.kind(stand_in)) {
                Some(held) => onward.push((held, stand_in)),
                None => is_unsound[stand_in] = true,
            }
        }
        spread(&mut is_unsound, &mut onward);

        let mut backward = Vec::from_iter(onward.iter().map(|&(held, to)| (to, held)));
        let mut is_read = vec![false; body.variables.len()];
        let reading = body.instructions().filter(|it| it.opcode != CONST);
        reading
            .flat_map(|it| &it.inputs)
            .for_each(|&input| is_read[input] = true);
        spread(&mut is_read, &mut backward);
        let is_sound = is_read
            .iter()
            .zip(&is_unsound)
            .all(|(read, unsound)| !(read & unsound));
        ensure!(is_sound, "a local is read that some path has not set");

        // The collector takes any register for a root. So a null that nothing reads is still
        // stored, and in the very register that has the object.
        for null in body.instructions_mut().filter(|it| it.opcode == CONST) {
            match (null.result, &null.inputs[..]) {
                (Some(new), &[old]) if !is_read[new] && !is_unsound[old] => {
                    null.result = Some(old);
                    is_read[old] = true;
                }
                _ => null.inputs.clear(),
            }
        }
        spread(&mut is_read, &mut backward);

        let mut webs = Groups::new(body.variables.len());
        self.flows.retain(|&(stand_in, _)| is_read[stand_in]);
        for (stand_in, held) in self.flows {
            held.inspect(|&held| webs.merge(held, stand_in));
        }
        for variable in 0..body.variables.len() {
            let name = body.variables[variable].name;
            let leader = &mut body.variables[webs.leader(variable)];
            leader.name = leader.name.or(name);
        }
        for instruction in body.instructions_mut() {
            for variable in instruction.inputs.iter_mut().chain(&mut instruction.result) {
                *variable = webs.leader(*variable);
            }
        }
        Ok(())
    }
}

/// Marks every variable to which these edges lead from a marked one.
fn spread(marks: &mut [bool], edges: &mut [(Var, Var)]) {
    edges.sort_unstable();
    let sources = edges.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0);
    let mut pending = Vec::from_iter(sources.filter(|&from| marks[from]));
    while let Some(from) = pending.pop() {
        let first = edges.partition_point(|edge| edge.0 < from);
        for &(_, to) in edges[first..].iter().take_while(|edge| edge.0 == from) {
            if !std::mem::replace(&mut marks[to], true) {
                pending.push(to);
            }
        }
    }
}
