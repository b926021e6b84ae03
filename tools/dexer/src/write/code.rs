//! Assembles a method: `code_item`.
//!
//! How long a jump is depends on how far it goes, and that on how long the jumps between are. So
//! all start short, and we assemble again until every one reaches.

use anyhow::{Context, Result};
use dex::code::{CodeHeader, Try};
use dex::opcodes::*;
use rustc_hash::FxHashMap;

use super::bytes::Bytes;
use super::debug::debug_info;
use super::ids::Ids;
use crate::bytecode::{Operand, can_throw, describe, is_call};
use crate::compile::{BlockId, Catch, Code, Encodable};

pub struct Assembled {
    /// It lacks the offset of `debug`.
    pub header: CodeHeader,
    /// The instructions, and the handlers after them.
    pub rest: Bytes,
    pub debug: Option<Bytes>,
}

struct Assembler<'a, 'code> {
    ids: &'code Ids<'a>,
    code: &'code Code<'a>,
    units: Vec<u16>,
    /// Where each block starts.
    starts: Vec<u32>,
    /// For each block, whether its `if` needs the long form, and the units of its `goto`.
    forms: Vec<(bool, usize)>,
    /// The block, the address and the target of each `if` and `goto`.
    jumps: Vec<(BlockId, u32, BlockId)>,
    placed: Vec<(u32, &'code Encodable<'a>)>,
    /// Each instruction that can throw: where it starts and ends, and what catches.
    throwers: Vec<(u32, u32, &'code [Catch<'a>])>,
    /// The instructions that need a table after the code, each with its block.
    tables: Vec<(u32, BlockId, Operand<'a>)>,
}

pub fn assemble<'a>(ids: &Ids<'a>, code: &Code<'a>, is_static: bool) -> Result<Assembled> {
    let mut forms = vec![(false, 1); code.blocks.len()];
    let mut assembler = loop {
        let mut assembler = Assembler {
            ids,
            code,
            units: Vec::new(),
            starts: Vec::new(),
            forms,
            jumps: Vec::new(),
            placed: Vec::new(),
            throwers: Vec::new(),
            tables: Vec::new(),
        };
        (0..code.blocks.len()).for_each(|id| assembler.block(id));
        if assembler.aim_jumps() {
            break assembler;
        }
        forms = assembler.forms;
    };
    assembler.append_tables();

    let mut rest = Bytes::default();
    rest.put(&assembler.units[..]);
    let tries = assembler
        .append_tries(&mut rest)
        .context("it has too many handlers")?;
    let calls = assembler.placed.iter().filter(|(_, it)| is_call(it.opcode));
    let header = CodeHeader {
        registers: code.registers,
        ins: code.ins,
        outs: calls
            .map(|(_, call)| call.registers.len())
            .max()
            .unwrap_or(0) as u16,
        tries,
        debug_info: 0,
        length: assembler.pc(),
    };
    let debug = debug_info(ids, code, is_static, &assembler.placed);
    Ok(Assembled {
        header,
        rest,
        debug,
    })
}

impl<'a, 'code> Assembler<'a, 'code> {
    fn pc(&self) -> u32 {
        self.units.len() as u32
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.code.blocks[id];
        let (is_if_long, goto_units) = self.forms[id];
        self.starts.push(self.pc());
        for instruction in &block.instructions {
            let (pc, mut opcode) = (self.pc(), instruction.opcode);
            self.placed.push((pc, instruction));
            match (opcode, instruction.operand) {
                (IF_EQ..=IF_LEZ, _) if is_if_long => {
                    // The opposite test skips a `goto/32`, which reaches anywhere.
                    self.encode(opcode ^ 1, &instruction.registers, 5);
                    self.jump(id, GOTO_32, &[], block.jumps[0]);
                    continue;
                }
                (IF_EQ..=IF_LEZ, _) => {
                    self.jump(id, opcode, &instruction.registers, block.jumps[0]);
                    continue;
                }
                (_, Operand::Keys(keys)) if is_dense(keys) => opcode = PACKED_SWITCH,
                _ => {}
            }
            let value = match instruction.operand {
                Operand::Literal(bits) => bits,
                table @ (Operand::Keys(_) | Operand::Elements(..)) => {
                    self.tables.push((pc, id, table));
                    0
                }
                named => self.ids.of_operand(named).into(),
            };
            if opcode == CONST_STRING && value > u16::MAX.into() {
                opcode = CONST_STRING_JUMBO;
            }
            self.encode(opcode, &instruction.registers, value);
            if can_throw(opcode) {
                self.throwers.push((pc, self.pc(), &block.catches));
            }
        }
        if let Some(next) = block.next.filter(|&next| next != id + 1) {
            self.jump(id, [GOTO, GOTO_16, GOTO_32][goto_units - 1], &[], next);
        }
    }

    fn jump(&mut self, from: BlockId, opcode: u8, registers: &[u16], to: BlockId) {
        self.jumps.push((from, self.pc(), to));
        self.encode(opcode, registers, 0);
    }

    /// Fills in the distance of each jump. If one is too short for it, notes that and says no.
    fn aim_jumps(&mut self) -> bool {
        let mut all_reach = true;
        for &(from, pc, to) in &self.jumps {
            let distance = self.starts[to] as i32 - pc as i32;
            let units = &mut self.units[pc as usize..];
            let (is_if_long, goto_units) = &mut self.forms[from];
            match (units[0] as u8, distance) {
                (GOTO, -0x80..0x80) => units[0] |= (distance as u16) << 8,
                (GOTO_32, _) => units[1..3].copy_from_slice(&halves(distance)),
                (GOTO_16 | IF_EQ..=IF_LEZ, -0x8000..0x8000) => units[1] = distance as u16,
                (GOTO | GOTO_16, _) => (*goto_units, all_reach) = (*goto_units + 1, false),
                _ => (*is_if_long, all_reach) = (true, false),
            }
        }
        all_reach
    }

    /// Packs an instruction. `value` is its literal, its index or its distance.
    fn encode(&mut self, opcode: u8, registers: &[u16], value: i64) {
        use Format::*;
        let register = |index: usize| registers.get(index).copied().unwrap_or(0);
        let (a, b, c) = (register(0), register(1), register(2));
        let first = |high_byte: u16| u16::from(opcode) | high_byte << 8;
        let [low, high] = halves(value as i32);
        let [third, top] = halves((value >> 32) as i32);
        let count = registers.len() as u16;
        let units: &[u16] = match describe(opcode).format {
            F10x | F10t | F11x => &[first(a)],
            F12x => &[first(a | b << 4)],
            F11n => &[first(a | (low & 0xf) << 4)],
            F20t | F21t | F21s | F21c => &[first(a), low],
            F21h => &[first(a), if opcode == CONST_HIGH16 { high } else { top }],
            F22x => &[first(a), b],
            F23x => &[first(a), b | c << 8],
            F22b => &[first(a), b | low << 8],
            F22t | F22s | F22c => &[first(a | b << 4), low],
            F32x => &[first(0), a, b],
            F30t | F31i | F31t | F31c => &[first(a), low, high],
            F35c => &[
                first(register(4) | count << 4),
                low,
                a | b << 4 | c << 8 | register(3) << 12,
            ],
            F3rc => &[first(count), low, a],
            F51l => &[first(a), low, high, third, top],
            F45cc | F4rcc => unreachable!("we emit no invoke-polymorphic"),
        };
        self.units.extend_from_slice(units);
    }

    /// The tables of switches and of arrays lie after the code, each at an even address.
    fn append_tables(&mut self) {
        for &(pc, id, table) in &self.tables {
            let units = &mut self.units;
            units.resize(units.len().next_multiple_of(2), NOP.into());
            let distance = units.len() as i32 - pc as i32;
            units[pc as usize + 1..][..2].copy_from_slice(&halves(distance));
            let block = &self.code.blocks[id];
            let distance_to = |to: &BlockId| halves(self.starts[*to] as i32 - pc as i32);
            match table {
                Operand::Keys(keys @ &[first, .., last]) if is_dense(keys) => {
                    units.extend([PACKED_SWITCH_PAYLOAD, (last - first + 1) as u16]);
                    units.extend(halves(first));
                    for key in first..=last {
                        let case = keys
                            .binary_search(&key)
                            .ok()
                            .map(|index| &block.jumps[index]);
                        units.extend(
                            case.or(block.next.as_ref())
                                .into_iter()
                                .flat_map(distance_to),
                        );
                    }
                }
                Operand::Keys(keys) => {
                    units.extend([SPARSE_SWITCH_PAYLOAD, keys.len() as u16]);
                    units.extend(keys.iter().copied().flat_map(halves));
                    units.extend(block.jumps.iter().flat_map(distance_to));
                }
                Operand::Elements(size, bytes) => {
                    units.extend([FILL_ARRAY_DATA_PAYLOAD, size.into()]);
                    units.extend(halves(bytes.len() as i32 / i32::from(size)));
                    let unit = |pair: &[u8]| [pair[0], pair.get(1).copied().unwrap_or(0)];
                    units.extend(bytes.chunks(2).map(unit).map(u16::from_le_bytes));
                }
                _ => unreachable!("no other operand has a table"),
            }
        }
    }

    /// Appends the `try` blocks and their handlers. Says how many blocks, unless they are too many.
    fn append_tries(&self, out: &mut Bytes) -> Option<u16> {
        // What lies between two instructions that throw cannot, so one block may span it.
        let mut spans: Vec<(u32, u32, &[Catch])> = Vec::new();
        for &(start, end, catches) in &self.throwers {
            match spans.last_mut() {
                Some(last) if last.2 == catches && end - last.0 <= u16::MAX.into() => last.1 = end,
                _ => spans.push((start, end, catches)),
            }
        }
        spans.retain(|(_, _, catches)| !catches.is_empty());
        if spans.is_empty() {
            return Some(0);
        }
        let (mut lists, mut offsets) = (Bytes::default(), FxHashMap::default());
        for &(_, _, catches) in &spans {
            offsets
                .entry(catches)
                .or_insert_with(|| self.append_handlers(&mut lists, catches));
        }
        let mut count = Bytes::default();
        count.unsigned(offsets.len() as u32);
        out.align(4);
        for &(start, end, catches) in &spans {
            out.put(&Try {
                start,
                length: (end - start) as u16,
                handlers: (count.0.len() + offsets[catches]).try_into().ok()?,
            });
        }
        out.put(&count.0[..]);
        out.put(&lists.0[..]);
        spans.len().try_into().ok()
    }

    /// Returns where the list starts.
    fn append_handlers(&self, out: &mut Bytes, catches: &[Catch<'a>]) -> usize {
        let offset = out.0.len();
        let typed = catches.iter().filter(|(class, _)| class.is_some()).count() as i32;
        // A count that is not positive says that one more follows, which catches all.
        out.signed(if typed as usize == catches.len() {
            typed
        } else {
            -typed
        });
        for &(class, handler) in catches {
            class.inspect(|&class| out.unsigned(self.ids.types.index(class)));
            out.unsigned(self.starts[handler]);
        }
        offset
    }
}

/// Whether a table with a row for every number between the keys is about as short as a list.
fn is_dense(keys: &[i32]) -> bool {
    matches!(*keys, [first, .., last] if first.abs_diff(last) as usize <= 3 * keys.len())
}

fn halves(number: i32) -> [u16; 2] {
    [number as u16, (number >> 16) as u16]
}
