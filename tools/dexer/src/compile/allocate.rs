//! Gives each variable a register, by colouring the graph of their conflicts.
//!
//! First the two ends of each move become one group, if they do not conflict. Then each group gets
//! the first register that none of its neighbours has. DEX fixes two things: the arguments arrive
//! in the last registers, and a call of more than five words passes registers that lie in a row.
//!
//! ```text
//! | scratch | locals | outgoing | arguments |
//! ```
//!
//! Many instructions can name only `v0` to `v15`. Most frames are no larger, and there any register
//! serves any variable. A larger frame keeps its low registers for the variables that need them
//! most, and a few as scratch, through which `select` passes the rest.

use std::cmp::Reverse;

use anyhow::{Result, ensure};

use super::body::{Body, Instruction, Var};
use super::liveness::{Conflicts, Liveness};
use super::select::{self, MAX_LISTED_WORDS, NARROW};
use super::sets::Groups;
use super::{Code, TOO_LARGE};
use crate::bytecode::is_call;

/// A register, before it is known how many there are. Colours count the arguments first, then the
/// outgoing row, and then the locals.
type Colour = usize;

struct Graph<'a, 'body> {
    body: &'body Body<'a>,
    groups: Groups,
    /// These three are for the leader of each group.
    conflicts: Vec<Conflicts>,
    /// The fixed colours that it is moved to or from.
    wishes: Vec<Option<Colour>>,
    /// How often it is used where only a low register will do.
    weights: Vec<u64>,
    fixed: Vec<Option<Colour>>,
    ins: usize,
    outs: usize,
}

pub fn allocate(mut body: Body) -> Result<Code> {
    let (fixed, ins, outs) = fix_colours(&mut body);
    let liveness = Liveness::of(&body)?;
    let frequencies = body.frequencies();
    let mut graph = Graph {
        body: &body,
        groups: Groups::new(fixed.len()),
        conflicts: liveness.conflicts(&body)?,
        wishes: vec![None; fixed.len()],
        weights: vec![0; fixed.len()],
        fixed,
        ins,
        outs,
    };
    graph.coalesce(&frequencies);

    let attempt = |graph: &mut Graph, is_large| {
        let (registers, size) = graph.colour(is_large);
        ensure!(size + MAX_LISTED_WORDS <= u16::MAX.into(), TOO_LARGE);
        Ok(select::select(&body, &liveness, &registers, size))
    };
    let code = attempt(&mut graph, false)?;
    if code.registers <= NARROW {
        return Ok(code);
    }
    graph.weigh(&frequencies);
    let other = attempt(&mut graph, true)?;
    let cost = |code: &Code| -> u64 {
        let blocks = code.blocks.iter().zip(&frequencies);
        blocks
            .map(|(block, often)| block.instructions.len() as u64 * often)
            .sum()
    };
    Ok(if cost(&other) < cost(&code) {
        other
    } else {
        code
    })
}

/// Gives the arguments their colours, and has each long call pass copies that lie in a row.
/// Returns the colours, and the words of the arguments and of the longest row.
fn fix_colours(body: &mut Body) -> (Vec<Option<Colour>>, usize, usize) {
    let mut fixed = vec![None; body.variables.len()];
    let (mut ins, mut outs) = (0, 0);
    for &argument in &body.arguments {
        fixed[argument] = Some(ins);
        ins += body.words(argument);
    }
    let is_long = |body: &Body, call: &Instruction| {
        let words = call.inputs.iter().map(|&input| body.words(input));
        is_call(call.opcode) && words.sum::<usize>() > MAX_LISTED_WORDS
    };
    if !body.instructions().any(|it| is_long(body, it)) {
        return (fixed, ins, outs);
    }
    let mut arrives_in = vec![None; body.variables.len()];
    for (to, from) in body.blocks[0]
        .instructions
        .iter()
        .filter_map(Instruction::as_move)
    {
        arrives_in[to] = fixed[from];
    }
    for id in 0..body.blocks.len() {
        for mut instruction in std::mem::take(&mut body.blocks[id].instructions) {
            if is_long(body, &instruction) {
                // A method that passes its own arguments on has them in a row already.
                let follows = |pair: &[Var]| {
                    let end = arrives_in[pair[0]].map(|colour| colour + body.words(pair[0]));
                    end.is_some() && end == arrives_in[pair[1]]
                };
                let in_place = instruction.inputs.windows(2).all(follows);
                let first = arrives_in[instruction.inputs[0]].filter(|_| in_place);
                let mut colour = first.unwrap_or(ins);
                for input in &mut instruction.inputs {
                    let copy = body.new_variable(body.kind(*input));
                    let set_up = Instruction::copy(copy, *input, instruction.line);
                    body.blocks[id].instructions.push(set_up);
                    fixed.push(Some(colour));
                    colour += body.words(copy);
                    *input = copy;
                }
                outs = outs.max(colour.saturating_sub(ins));
            }
            body.blocks[id].instructions.push(instruction);
        }
    }
    (fixed, ins, outs)
}

impl Graph<'_, '_> {
    /// Joins the ends of moves, those that run most often first.
    fn coalesce(&mut self, frequencies: &[u64]) {
        let mut moves = Vec::new();
        for (block, &often) in self.body.blocks.iter().zip(frequencies) {
            let ends = block.instructions.iter().filter_map(Instruction::as_move);
            moves.extend(ends.map(|ends| (often, ends)));
        }
        moves.sort_by_key(|&(often, _)| Reverse(often));
        let is_free = |&(_, (to, from)): &(u64, (Var, Var))| {
            self.fixed[to].is_none() && self.fixed[from].is_none()
        };
        let (free, with_fixed_end): (Vec<_>, Vec<_>) = moves.into_iter().partition(is_free);
        for (_, (to, from)) in free {
            let mut ends = [to, from].map(|end| self.groups.leader(end));
            ends.sort_by_key(|&end| self.conflicts[end].len());
            let [small, large] = ends;
            let mut conflicts = self.conflicts[small].iter().filter(|it| !it.is_copy);
            if small != large && !conflicts.any(|it| self.groups.leader(it.with as Var) == large) {
                self.groups.merge(large, small);
                let inherited = std::mem::take(&mut self.conflicts[small]);
                self.conflicts[large].extend(inherited);
            }
        }
        // An argument had best stay where it arrives.
        for (_, (to, from)) in with_fixed_end {
            match self.fixed[from] {
                Some(colour) => self.wishes[self.groups.leader(to)] = Some(colour),
                None => {
                    let wish = &mut self.wishes[self.groups.leader(from)];
                    *wish = wish.or(self.fixed[to]);
                }
            }
        }
    }

    fn weigh(&mut self, frequencies: &[u64]) {
        for (block, often) in self.body.blocks.iter().zip(frequencies) {
            for instruction in block.instructions.iter().filter(|it| select::is_narrow(it)) {
                let result = instruction.result.filter(|_| !is_call(instruction.opcode));
                for &variable in instruction.inputs.iter().chain(&result) {
                    self.weights[self.groups.leader(variable)] += often;
                }
            }
        }
    }

    /// The register of each variable, and how many there are.
    fn colour(&mut self, is_large: bool) -> (Vec<u16>, usize) {
        let results = self.body.instructions().filter_map(|it| it.result);
        let mut order = Vec::from_iter(results.map(|result| self.groups.leader(result)));
        // A large frame does not keep what is much used in its high registers.
        let wish_of = |group: Var| self.wishes[group].filter(|_| self.weights[group] <= 1);
        order.sort_by_key(|&group| (wish_of(group).is_none(), Reverse(self.weights[group])));

        let first_local = self.ins + if is_large { self.outs } else { 0 };
        let mut end = self.ins + self.outs;
        let mut colours = self.fixed.clone();
        // The group for which each colour was last found to be taken.
        let mut taken = Vec::new();
        for group in order {
            if colours[group].is_some() {
                continue;
            }
            let words = self.body.words(group);
            taken.resize(end + 2, None);
            let mut copies = Vec::new();
            for conflict in &self.conflicts[group] {
                let other = self.groups.leader(conflict.with as Var);
                match colours[other] {
                    Some(colour) if conflict.is_copy => copies.push(colour),
                    Some(colour) => taken[colour..][..self.body.words(other)].fill(Some(group)),
                    None => {}
                }
            }
            let is_free = |&colour: &Colour| {
                let overlaps_half = words == 2 && copies.iter().any(|it| it.abs_diff(colour) == 1);
                !taken[colour..][..words].contains(&Some(group)) && !overlaps_half
            };
            // The frame grows only if nothing in it is free.
            let within = |start: Colour, end: Colour| start..(end + 1).saturating_sub(words);
            let arguments = within(0, if is_large { 0 } else { self.ins });
            let old = wish_of(group)
                .into_iter()
                .chain(within(first_local, end))
                .chain(arguments);
            let new = first_local.max(end.saturating_sub(1))..end;
            let colour = old.chain(new).find(is_free).unwrap_or(end);
            colours[group] = Some(colour);
            end = end.max(colour + words);
        }

        let register = |colour: Colour| match colour {
            _ if colour >= first_local => colour - first_local,
            _ if colour >= self.ins => end - first_local + (colour - self.ins),
            _ => end - self.ins + colour,
        };
        let colours = (0..colours.len()).map(|variable| colours[self.groups.leader(variable)]);
        let registers = colours.map(|colour| colour.map_or(0, register) as u16);
        (registers.collect(), end)
    }
}
