//! Cuts stack code into blocks, and finds where each can go.
//!
//! Within a `try`, a block ends at each instruction that can throw, so that an exception is just
//! one more way out of a block. It leads to a landing: a block of our own before the handler, which
//! fetches the exception. DEX lets nothing else reach a `move-exception`.

use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Block, BlockId, Catch};
use super::{MAX_WORK, TOO_LARGE};
use crate::bytecode::{Bytecode, Label, Step, can_throw};

pub struct StackBlock<'a, 'code> {
    pub steps: &'code [Step<'a>],
    /// The line that it starts in.
    pub line: u32,
    pub is_landing: bool,
    /// Its ways out. The `next` of the last block is a block that does not exist.
    pub edges: Block<'a, ()>,
}

/// The first block is empty, and nothing jumps to it.
pub fn cut<'a, 'code>(code: &'code Bytecode<'a>) -> Result<Vec<StackBlock<'a, 'code>>> {
    let steps = &code.steps[..];
    let handled = FxHashSet::from_iter(code.handlers.iter().map(|handler| handler.target));
    let line_at = |index: usize, before: u32| match steps.get(index) {
        Some(Step::Line(line)) => *line,
        _ => before,
    };
    let mut places = FxHashMap::<Label, usize>::default();
    for (index, step) in steps.iter().enumerate() {
        if let Step::Label(label) = step {
            places.insert(*label, index);
        }
    }
    ensure!(places.len() * code.handlers.len() <= MAX_WORK, TOO_LARGE);

    // What we put before the first line, such as taking a lock, belongs to that line.
    let mut lines = (0..steps.len()).map(|index| line_at(index, 0));
    let mut line = lines.find(|&line| line != 0).unwrap_or(0);
    let block = |steps, line, is_landing| StackBlock {
        steps,
        line,
        is_landing,
        edges: Block::new(),
    };
    let mut blocks = vec![block(&steps[..0], line, false)];
    let mut starts = FxHashMap::<Label, BlockId>::default();
    // Until every label has its block, a catch has its handler's label.
    let mut catches: Vec<Catch> = Vec::new();
    let (mut start, mut first_line, mut edges) = (0, line, 0);
    for (index, step) in steps.iter().enumerate() {
        line = line_at(index, line);
        if let Step::Label(label) = *step {
            blocks.push(block(&steps[start..index], first_line, false));
            (start, first_line) = (index + 1, line_at(index + 1, line));
            if handled.contains(&label) {
                blocks.push(block(&[], first_line, true));
            }
            starts.insert(label, blocks.len());
            catches = catches_at(code, &places, index);
        }
        let is_guarded = !catches.is_empty() && matches!(step, Step::Do(op, _) if can_throw(*op));
        if is_guarded || !step.continues() || matches!(step, Step::If(..)) {
            let mut ended = block(&steps[start..=index], first_line, false);
            if is_guarded {
                edges += catches.len();
                ensure!(edges <= MAX_WORK / 16, TOO_LARGE);
                ended.edges.catches = catches.clone();
            }
            blocks.push(ended);
            (start, first_line) = (index + 1, line);
        }
    }
    blocks.push(block(&steps[start..], first_line, false));

    for id in 0..blocks.len() {
        let falls_on_landing = blocks.get(id + 1).is_some_and(|next| next.is_landing);
        let StackBlock { steps, edges, .. } = &mut blocks[id];
        let last = steps.last();
        edges.jumps = Vec::from_iter(
            last.iter()
                .flat_map(|it| it.targets())
                .map(|it| starts[&it]),
        );
        edges.next = match last {
            // A goto and the default of a switch need no instruction of their own.
            Some(step) if !step.continues() => edges.jumps.pop(),
            _ => Some(id + 1 + usize::from(falls_on_landing)),
        };
        for (_, handler) in &mut edges.catches {
            *handler = starts[&(*handler as Label)] - 1;
        }
    }
    Ok(blocks)
}

/// The handlers that an exception at this step can reach.
fn catches_at<'a>(
    code: &Bytecode<'a>,
    places: &FxHashMap<Label, usize>,
    index: usize,
) -> Vec<Catch<'a>> {
    let (mut catches, mut seen) = (Vec::new(), FxHashSet::default());
    for handler in &code.handlers {
        let covers = (places[&handler.start]..places[&handler.end]).contains(&index);
        if covers && seen.insert(handler.catches) {
            catches.push((handler.catches, handler.target as BlockId));
            if handler.catches.is_none() {
                break;
            }
        }
    }
    catches
}
