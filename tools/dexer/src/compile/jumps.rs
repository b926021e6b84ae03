//! Saves jumps. A block needs a `goto` only if its `next` does not lie right after it.

use dex::opcodes::*;

use super::Encodable;
use super::body::{Block, BlockId};
use crate::bytecode::{Operand, can_throw};

/// A block of so few instructions is copied, if that saves a `goto` to it.
const MAX_COPIED: usize = 3;

type Blocks<'a> = Vec<Block<'a, Encodable<'a>>>;

pub fn shorten(blocks: &mut Blocks) {
    skip_empty_blocks(blocks);
    remove_unreached(blocks);
    copy_short_blocks(blocks);
    remove_unreached(blocks);
    for (id, block) in blocks.iter_mut().enumerate() {
        if is_if(block) && block.jumps[0] == id + 1 {
            // Each test has its opposite beside it, such as `if-lt` and `if-ge`.
            block
                .instructions
                .last_mut()
                .into_iter()
                .for_each(|test| test.opcode ^= 1);
            block.jumps = Vec::from_iter(block.next.replace(id + 1));
        }
        // DEX lets no instruction jump to itself.
        let jumps_at_once = block.instructions.len() == usize::from(!block.jumps.is_empty());
        if jumps_at_once && block.exits().any(|to| to == id) {
            let nop = Encodable {
                opcode: NOP,
                registers: Default::default(),
                operand: Operand::None,
                line: 0,
                locals: Vec::new(),
            };
            block.instructions.insert(0, nop);
        }
    }
}

fn is_if(block: &Block<Encodable>) -> bool {
    let last = block.instructions.last();
    last.is_some_and(|last| matches!(last.opcode, IF_EQ..=IF_LEZ))
}

fn redirect(blocks: &mut Blocks, new_ids: &[BlockId]) {
    for block in blocks {
        let handlers = block.catches.iter_mut().map(|(_, handler)| handler);
        for to in block
            .jumps
            .iter_mut()
            .chain(&mut block.next)
            .chain(handlers)
        {
            *to = new_ids[*to];
        }
    }
}

/// What leads to an empty block leads straight to where that goes.
fn skip_empty_blocks(blocks: &mut Blocks) {
    let mut ends = super::sets::Groups::new(blocks.len());
    for (id, block) in blocks.iter().enumerate() {
        if let Some(next) = block.next.filter(|_| block.instructions.is_empty()) {
            ends.merge(next, id);
        }
    }
    let ends = Vec::from_iter((0..blocks.len()).map(|id| ends.leader(id)));
    redirect(blocks, &ends);
}

fn remove_unreached(blocks: &mut Blocks) {
    let mut is_reached = vec![false; blocks.len()];
    let mut pending = vec![0];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_reached[id], true) {
            pending.extend(blocks[id].successors());
        }
    }
    let mut kept = 0;
    let new_ids = Vec::from_iter(is_reached.iter().map(|&is_reached| {
        kept += usize::from(is_reached);
        kept - 1
    }));
    let mut is_reached = is_reached.into_iter();
    blocks.retain(|_| is_reached.next() == Some(true));
    redirect(blocks, &new_ids);
}

/// A `goto` to a return becomes the return. One to the test at the top of a loop becomes the test,
/// so that each round takes one jump instead of two.
fn copy_short_blocks(blocks: &mut Blocks) {
    for id in 0..blocks.len() {
        let block = &blocks[id];
        let Some(next) = block
            .next
            .filter(|&next| next != id + 1 && block.jumps.is_empty())
        else {
            continue;
        };
        let target = &blocks[next];
        let saves_jump =
            target.next.is_none() || is_if(target) && target.exits().any(|to| to == id + 1);
        let throws = target.instructions.iter().any(|it| can_throw(it.opcode));
        let keeps_handlers = !throws || block.catches.is_empty() && target.catches.is_empty();
        if saves_jump && keeps_handlers && target.instructions.len() <= MAX_COPIED {
            let mut target = target.clone();
            let block = &mut blocks[id];
            block.instructions.append(&mut target.instructions);
            (block.jumps, block.next) = (target.jumps, target.next);
        }
    }
}
