//! Makes a body exact and short. An interpreter pays for each instruction, whatever it does.

use dex::opcodes::*;

use super::body::{Body, Instruction, Var};
use crate::bytecode::{Operand, can_throw, is_call};

/// How many constants may each keep a register through a loop.
const MAX_HOISTED: usize = 3;
/// How far an increment may be put off.
const MAX_DELAY: usize = 8;

pub fn simplify(body: &mut Body) {
    tell_booleans_from_bytes(body);
    let constants = find_constants(body);
    for instruction in body.instructions_mut() {
        fold_constant(instruction, &constants);
    }
    remove_unused(body);
    for block in &mut body.blocks {
        let decides = !block.jumps.is_empty() || !block.catches.is_empty() || block.next.is_none();
        let free = block.instructions.len().saturating_sub(decides.into());
        delay_increments(&mut block.instructions[..free]);
    }
    hoist_constants(body, &constants);
}

/// The JVM's `baload` and `bastore` serve both `byte[]` and `boolean[]`. DEX has one for each.
fn tell_booleans_from_bytes(body: &mut Body) {
    let Body {
        blocks, variables, ..
    } = body;
    let mut has_changed = variables.iter().any(|it| it.boolean_dimensions != 0);
    while std::mem::take(&mut has_changed) {
        for instruction in blocks.iter_mut().flat_map(|block| &mut block.instructions) {
            let of_input = |index: usize| variables[instruction.inputs[index]].boolean_dimensions;
            let dimensions = match instruction.opcode {
                MOVE if instruction.operand == Operand::None => of_input(0),
                AGET_OBJECT => of_input(0).saturating_sub(1),
                AGET_BYTE if of_input(0) == 1 => {
                    instruction.opcode = AGET_BOOLEAN;
                    continue;
                }
                APUT_BYTE if of_input(1) == 1 => {
                    instruction.opcode = APUT_BOOLEAN;
                    continue;
                }
                _ => continue,
            };
            if let Some(result) = instruction.result
                && dimensions > variables[result].boolean_dimensions
            {
                (variables[result].boolean_dimensions, has_changed) = (dimensions, true);
            }
        }
    }
}

/// The value of each variable that is set in one place only, and to a constant.
fn find_constants(body: &Body) -> Vec<Option<i64>> {
    let mut constants = vec![None; body.variables.len()];
    let mut is_set = vec![false; body.variables.len()];
    for instruction in body.instructions() {
        let Some(result) = instruction.result else {
            continue;
        };
        constants[result] = match instruction.operand {
            Operand::Literal(bits) if !is_set[result] => Some(bits),
            _ => None,
        };
        is_set[result] = true;
    }
    constants
}

/// Uses the forms that have a small constant in them, and those that compare with zero.
fn fold_constant(instruction: &mut Instruction, constants: &[Option<i64>]) {
    let (opcode, [left, right]) = (instruction.opcode, &instruction.inputs[..]) else {
        return;
    };
    let (other, value, is_right) = match (constants[*left], constants[*right]) {
        (_, Some(value)) => (*left, value, true),
        (Some(value), None) => (*right, value, false),
        (None, None) => return,
    };
    let commutes = matches!(opcode, ADD_INT | MUL_INT | AND_INT | OR_INT | XOR_INT);
    let with_literal = |opcode: u8| opcode - ADD_INT + ADD_INT_LIT8;
    let (folded, value) = match opcode {
        IF_EQ..=IF_LE if value == 0 => {
            let mirrored = [IF_EQZ, IF_NEZ, IF_GTZ, IF_LEZ, IF_LTZ, IF_GEZ];
            let test = opcode - IF_EQ;
            instruction.opcode = if is_right {
                IF_EQZ + test
            } else {
                mirrored[usize::from(test)]
            };
            instruction.inputs = [other].into_iter().collect();
            return;
        }
        SUB_INT if is_right => (ADD_INT_LIT8, -value),
        SUB_INT => (RSUB_INT_LIT8, value),
        SHL_INT..=USHR_INT if is_right => (with_literal(opcode), value & 31),
        ADD_INT..=XOR_INT if is_right || commutes => (with_literal(opcode), value),
        _ => return,
    };
    instruction.opcode = match value {
        -0x80..0x80 => folded,
        -0x8000..0x8000 => folded - ADD_INT_LIT8 + ADD_INT_LIT16,
        _ => return,
    };
    instruction.inputs = [other].into_iter().collect();
    instruction.operand = Operand::Literal(value);
}

/// Drops each instruction whose result nothing reads, if it does nothing else.
fn remove_unused(body: &mut Body) {
    let mut uses = body.count_uses();
    // From the end, so that what only a dropped instruction read goes too.
    for block in body.blocks.iter_mut().rev() {
        block.instructions.reverse();
        block.instructions.retain_mut(|instruction| {
            if instruction.result.is_none_or(|result| uses[result] != 0) {
                return true;
            } else if is_call(instruction.opcode) {
                instruction.result = None;
            } else if !can_throw(instruction.opcode) {
                instruction
                    .inputs
                    .iter()
                    .for_each(|&input| uses[input] -= 1);
            }
            can_throw(instruction.opcode)
        });
        block.instructions.reverse();
    }
}

/// `a[i++]` copies `i`, adds to it, and then uses the copy. If it adds last, it needs no copy.
fn delay_increments(instructions: &mut [Instruction]) {
    for index in 1..instructions.len() {
        let Some((copy, counter)) = instructions[index - 1].as_move() else {
            continue;
        };
        let rest = &mut instructions[index..];
        let (ADD_INT_LIT8, Some(sum)) = (rest[0].opcode, rest[0].result) else {
            continue;
        };
        let touches = |it: &Instruction, variable: Var| {
            it.result == Some(variable) || it.inputs.contains(&variable)
        };
        let passable = rest[1..].iter().take(MAX_DELAY);
        let mut passable = passable.take_while(|it| !touches(it, counter) && !touches(it, sum));
        if rest[0].inputs[0] == counter
            && let Some(user) = passable.position(|it| it.inputs.contains(&copy))
        {
            rest[..user + 2].rotate_left(1);
        }
    }
}

/// Sets constants before a loop instead of on each round, if the loop is a tight one.
fn hoist_constants(body: &mut Body, constants: &[Option<i64>]) {
    let loop_ends = body.loop_ends();
    if loop_ends.iter().all(Option::is_none) {
        return;
    }
    let predecessors = body.predecessors();
    // To hoist one that is moved elsewhere would only turn the `const` into a `move`.
    let mut can_hoist = Vec::from_iter(constants.iter().map(Option::is_some));
    for (_, from) in body.instructions().filter_map(Instruction::as_move) {
        can_hoist[from] = false;
    }
    for (start, end) in loop_ends.iter().enumerate() {
        let Some(end) = *end else { continue };
        let is_plain = |id: usize| {
            let comes_from_within = |&from: &usize| (start..=end).contains(&from);
            let mut entrances = predecessors[id]
                .iter()
                .filter(|from| !comes_from_within(from));
            (id == start || loop_ends[id].is_none())
                && entrances.all(|&from| id == start && from + 1 == start)
                && !body.blocks[id]
                    .instructions
                    .iter()
                    .any(|it| is_call(it.opcode))
        };
        if !(start..=end).all(is_plain) {
            continue;
        }
        let mut hoisted = Vec::new();
        for block in &mut body.blocks[start..=end] {
            // A block that leaves the loop runs only once.
            if block.exits().any(|to| (start..=end).contains(&to)) {
                let is_constant = |it: &mut Instruction| it.result.is_some_and(|it| can_hoist[it]);
                let room = MAX_HOISTED - hoisted.len();
                hoisted.extend(block.instructions.extract_if(.., is_constant).take(room));
            }
        }
        for mut constant in hoisted {
            constant.line = 0;
            body.blocks[start - 1].insert_before_exit(constant);
        }
    }
}
