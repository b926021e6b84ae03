//! Checks a method's structure, once, so that the interpreter need not look again.
//! Android: the first passes of `MethodVerifier`.
//!
//! In a method that passes:
//!
//! - every register that an instruction names is within the frame, and every index in its table;
//! - every branch, case and handler leads to the start of an instruction;
//! - control never runs off the end, or into the table of a switch;
//! - an instruction on a field is the one for that field's type;
//! - it takes, and each of its calls passes, as many words as the prototype says.
//!
//! Differs from Android: there is no flow analysis, so nothing checks which type a register holds.

use crate::code::Code;
use crate::opcodes::{self as op, Format, OPCODES, Opcode, Table};
use crate::{DexFile, Signature};
use alloc::{vec, vec::Vec};

/// Why a method may not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// The instruction at fault.
    pub pc: usize,
    /// What is wrong with it.
    pub what: &'static str,
}

type Checked<T = ()> = Result<T, &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Checks the code of a method that has this signature.
pub fn check_method(
    dex: &DexFile,
    code: &Code,
    signature: Signature,
    is_static: bool,
) -> Result<(), Flaw> {
    let mut checker = Checker {
        dex,
        units: code.units,
        registers: code.header.registers.into(),
        pc: 0,
        starts: vec![false; code.units.len()],
        jumps: Vec::new(),
    };
    let checked = checker.check(code, signature, is_static);
    let pc = checker.pc;
    checked.map_err(|what| Flaw { pc, what })
}

struct Checker<'a> {
    dex: &'a DexFile<'a>,
    units: &'a [u16],
    registers: usize,
    /// The instruction that is being checked.
    pc: usize,
    /// For each unit, whether an instruction that may run starts there.
    starts: Vec<bool>,
    /// Where from and where to. A jump forward can be judged only at the end.
    jumps: Vec<(usize, usize)>,
}

impl Checker<'_> {
    fn check(&mut self, code: &Code, signature: Signature, is_static: bool) -> Checked {
        let ins = usize::from(code.header.ins);
        let fits = Some(ins) == argument_words(signature, is_static) && ins <= self.registers;
        require(fits, "its registers do not fit its parameters")?;

        // Tools pad with `nop`, so those may lie between the last instruction and a table or the
        // end. They do not count as starts until a real instruction follows them.
        let (mut falls_through, mut nops) = (true, 0);
        while self.pc < self.units.len() {
            let first = self.units[self.pc];
            if let Some(length) = self.payload_length(self.pc)? {
                require(!falls_through, "control runs into a table")?;
                nops = 0;
                self.pc += length;
            } else if first as u8 == op::NOP {
                nops += 1;
                self.pc += 1;
            } else {
                self.starts[self.pc - nops..=self.pc].fill(true);
                nops = 0;
                falls_through = !matches!(
                    first as u8,
                    op::RETURN_VOID..=op::RETURN_OBJECT | op::THROW..=op::GOTO_32
                );
                self.pc += self.instruction()?;
            }
        }
        require(!falls_through, "control runs off the end")?;

        for block in code.tries {
            self.pc = block.start as usize;
            self.not_too_many_jumps()?;
            for handler in code.handlers(block).map_err(|damage| damage.0)? {
                let caught = handler.catches.map(|index| self.index(Table::Type, index));
                caught.transpose()?;
                self.jumps.push((self.pc, handler.pc as usize));
            }
        }
        for &(from, to) in &self.jumps {
            self.pc = from;
            let lands = self.starts.get(to) == Some(&true);
            require(lands, "a branch or a handler leads to no instruction")?;
        }
        Ok(())
    }

    /// Checks one, and gives its length.
    fn instruction(&mut self) -> Checked<usize> {
        use Format::*;
        let code = self.units[self.pc] as u8;
        let opcode = OPCODES[usize::from(code)].as_ref();
        let opcode = opcode.ok_or("an opcode is not in the instruction set")?;
        let length = opcode.format.units();
        let units = self.units.get(self.pc..self.pc + length);
        let units = units.ok_or("the last instruction is cut short")?;
        let unit = |place: usize| units.get(place).copied().unwrap_or(0);
        let (high, second) = (unit(0) >> 8, unit(1));
        let both = u32::from(second) | u32::from(unit(2)) << 16;

        let registers = match opcode.format {
            F12x | F11n | F22t | F22s | F22c => [high & 0xf, high >> 4, 0],
            F22x => [high, second, 0],
            F32x => [second, unit(2), 0],
            _ => [high, second & 0xff, second >> 8],
        };
        for (register, &width) in core::iter::zip(registers, opcode.registers) {
            self.registers_from(register, width as usize)?;
        }
        if let Some(table) = opcode.table {
            let is_jumbo = opcode.format == F31c;
            self.index(table, if is_jumbo { both } else { second.into() })?;
        }
        if opcode.table == Some(Table::Field) {
            self.field_type(code, second)?;
        }
        match opcode.format {
            F10t => self.jump((high as i8).into()),
            F20t | F21t | F22t => self.jump((second as i16).into()),
            F30t => self.jump(both as i32),
            F31t => self.payload(code, both as i32)?,
            F35c | F3rc => self.argument_list(code, opcode, units)?,
            _ => {}
        }
        Ok(length)
    }

    fn argument_list(&self, code: u8, opcode: &Opcode, units: &[u16]) -> Checked {
        let mut count = usize::from(units[0] >> 8);
        if opcode.format == Format::F35c {
            count >>= 4;
            require(count <= 5, "a call lists more than five registers")?;
            let nibbles = u32::from(units[2]) | u32::from(units[0] >> 8) << 16;
            for place in 0..count {
                self.registers_from((nibbles >> (4 * place)) as u16 & 0xf, 1)?;
            }
        } else if count != 0 {
            self.registers_from(units[2], count)?;
        }
        if opcode.table != Some(Table::Method) {
            return Ok(());
        }
        let callee = self.dex.methods[usize::from(units[1])];
        let is_static = matches!(code, op::INVOKE_STATIC | op::INVOKE_STATIC_RANGE);
        let expected = argument_words(self.dex.signature(callee.proto), is_static);
        require(expected == Some(count), "a call passes too few or too many")
    }

    /// Each of `iget`, `iput`, `sget` and `sput` comes in the same seven kinds.
    fn field_type(&self, code: u8, field: u16) -> Checked {
        const KINDS: [&[u8]; 7] = [b"IF", b"JD", b"L[", b"Z", b"B", b"C", b"S"];
        let kind = KINDS[usize::from(code - op::IGET) % KINDS.len()];
        let value_type = self
            .dex
            .descriptor(self.dex.fields[usize::from(field)].value_type);
        let fits = value_type
            .0
            .first()
            .is_some_and(|letter| kind.iter().any(|one| one == letter));
        require(fits, "an instruction does not fit its field's type")
    }

    /// Many switches or blocks may share one table, and the work must not grow as their product.
    fn not_too_many_jumps(&self) -> Checked {
        let in_bounds = self.jumps.len() <= 64 * self.units.len();
        require(in_bounds, "it has over 64 cases or handlers for each unit")
    }

    fn registers_from(&self, first: u16, count: usize) -> Checked {
        let inside = usize::from(first) + count <= self.registers;
        require(inside, "a register is outside the frame")
    }

    fn index(&self, table: Table, index: u32) -> Checked {
        let rows = match table {
            Table::String => self.dex.strings.len(),
            Table::Type => self.dex.types.len(),
            Table::Field => self.dex.fields.len(),
            Table::Method => self.dex.methods.len(),
        };
        require((index as usize) < rows, "an index is outside its table")
    }

    fn jump(&mut self, offset: i32) {
        let target = self.pc.wrapping_add_signed(offset as isize);
        self.jumps.push((self.pc, target));
    }

    /// Checks the table of a switch, or the data for an array.
    fn payload(&mut self, code: u8, offset: i32) -> Checked {
        let start = self.pc.wrapping_add_signed(offset as isize);
        let expected = match code {
            op::PACKED_SWITCH => op::PACKED_SWITCH_PAYLOAD,
            op::SPARSE_SWITCH => op::SPARSE_SWITCH_PAYLOAD,
            _ => op::FILL_ARRAY_DATA_PAYLOAD,
        };
        let is_there = start.is_multiple_of(2) && self.units.get(start) == Some(&expected);
        require(is_there, "an instruction's table is not where it says")?;
        let end = start + self.payload_length(start)?.unwrap_or(0);
        if code != op::FILL_ARRAY_DATA {
            // The targets end both kinds of table.
            let targets = &self.units[end - 2 * usize::from(self.units[start + 1])..end];
            self.not_too_many_jumps()?;
            for &[low, high] in targets.as_chunks().0 {
                self.jump(i32::from(low) | i32::from(high) << 16);
            }
        }
        Ok(())
    }

    /// The units of the table that starts at `pc`, if one does.
    #[inline]
    fn payload_length(&self, pc: usize) -> Checked<Option<usize>> {
        let unit = |place| usize::from(self.units.get(pc + place).copied().unwrap_or(0));
        let length = match self.units[pc] {
            op::PACKED_SWITCH_PAYLOAD => 4 + 2 * unit(1),
            op::SPARSE_SWITCH_PAYLOAD => 2 + 4 * unit(1),
            op::FILL_ARRAY_DATA_PAYLOAD => 4 + (unit(1) * (unit(2) | unit(3) << 16)).div_ceil(2),
            _ => return Ok(None),
        };
        require(pc + length <= self.units.len(), "a table is cut short")?;
        Ok(Some(length))
    }
}

fn argument_words(signature: Signature, is_static: bool) -> Option<usize> {
    Some(signature.parameter_words()? + usize::from(!is_static))
}
