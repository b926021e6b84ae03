//! A method's code, with its exception handlers and its lines. Android: `CodeItemDataAccessor`.
//!
//! A position in the code, a `pc`, counts units of 16 bits from the first instruction.

use crate::reader::Reader;
use crate::{DexFile, Result};
use alloc::vec::Vec;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// What stands just before a method's instructions: the start of `code_item`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct CodeHeader {
    /// How many registers of 32 bits it uses.
    pub registers: u16,
    /// How many of them, the last ones, receive its arguments.
    pub ins: u16,
    /// The most words of arguments that it passes in one call.
    pub outs: u16,
    /// How many [`Try`] rows follow the instructions.
    pub tries: u16,
    /// The offset of its lines, or 0.
    pub debug_info: u32,
    /// How many units its instructions take.
    pub length: u32,
}

/// A run of instructions that have the same handlers: `try_item`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Try {
    /// The first instruction.
    pub start: u32,
    /// How many units it covers.
    pub length: u16,
    /// Where its handlers are, from the start of the method's list of them.
    pub handlers: u16,
}

/// One `catch`.
#[derive(Clone, Copy)]
pub struct Handler {
    /// The type that it catches. `None` catches all, as `finally` does.
    pub catches: Option<u32>,
    /// Where it starts.
    pub pc: u32,
}

/// A method's code.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    /// Its sizes.
    pub header: &'a CodeHeader,
    /// Its instructions.
    pub units: &'a [u16],
    /// Its `try` blocks, which are sorted and do not overlap.
    pub tries: &'a [Try],
    handlers: &'a [u8],
}

impl Code<'_> {
    /// The `try` block that covers `pc`.
    pub fn try_at(&self, pc: u32) -> Option<&Try> {
        let begun = self.tries.partition_point(|block| block.start <= pc);
        let last = self.tries[..begun].last();
        last.filter(|block| pc.wrapping_sub(block.start) < block.length.into())
    }

    /// A block's handlers, in the order in which they are tried.
    pub fn handlers(&self, block: &Try) -> Result<Vec<Handler>> {
        let mut reader = Reader::at(self.handlers, block.handlers.into());
        // A count that is not positive says that one more follows, which catches all.
        let count = reader.signed()?;
        let mut handlers = Vec::new();
        for _ in 0..count.unsigned_abs() {
            let (catches, pc) = (Some(reader.unsigned()?), reader.unsigned()?);
            handlers.push(Handler { catches, pc });
        }
        if count <= 0 {
            let pc = reader.unsigned()?;
            handlers.push(Handler { catches: None, pc });
        }
        Ok(handlers)
    }
}

/// The instructions of the small program that gives a method's lines: `debug_info_item`.
#[allow(missing_docs, reason = "they are the specification's DBG_ constants")]
pub mod debug {
    pub const END_SEQUENCE: u8 = 0;
    pub const ADVANCE_PC: u8 = 1;
    pub const ADVANCE_LINE: u8 = 2;
    pub const START_LOCAL: u8 = 3;
    pub const START_LOCAL_EXTENDED: u8 = 4;
    pub const END_LOCAL: u8 = 5;
    pub const RESTART_LOCAL: u8 = 6;
    pub const SET_FILE: u8 = 9;
    /// From here on, a byte advances both the pc and the line, and marks a position.
    pub const FIRST_SPECIAL: u8 = 10;
    pub const LINE_BASE: i32 = -4;
    pub const LINE_RANGE: u8 = 15;
}

impl<'a> DexFile<'a> {
    /// The code at an offset that a [`Member`](crate::class::Member) gave.
    pub fn code(&self, offset: u32) -> Result<Code<'a>> {
        let mut reader = Reader::at(self.bytes, offset);
        let header: &CodeHeader = reader.row()?;
        let units = reader.rows(header.length as usize)?;
        let mut tries: &[Try] = &[];
        if header.tries != 0 {
            let _padding = reader.rows::<u16>(units.len() % 2)?;
            tries = reader.rows(header.tries.into())?;
        }
        Ok(Code {
            header,
            units,
            tries,
            handlers: reader.0,
        })
    }

    /// The line of source that the instruction at `pc` came from, if the file says.
    pub fn line_at(&self, code: &Code, pc: u32) -> Result<Option<u32>> {
        if code.header.debug_info == 0 {
            return Ok(None);
        }
        let mut reader = Reader::at(self.bytes, code.header.debug_info);
        let skip =
            |reader: &mut Reader, count| (0..count).try_for_each(|_| reader.unsigned().map(drop));
        let mut line = reader.unsigned()?;
        let parameter_names = reader.count()?;
        skip(&mut reader, parameter_names)?;

        let (mut address, mut found) = (0_u32, None);
        loop {
            match reader.byte()? {
                debug::END_SEQUENCE => return Ok(found),
                debug::ADVANCE_PC => address = address.saturating_add(reader.unsigned()?),
                debug::ADVANCE_LINE => line = line.wrapping_add_signed(reader.signed()?),
                debug::START_LOCAL => skip(&mut reader, 3)?,
                debug::START_LOCAL_EXTENDED => skip(&mut reader, 4)?,
                debug::END_LOCAL | debug::RESTART_LOCAL | debug::SET_FILE => skip(&mut reader, 1)?,
                special @ debug::FIRST_SPECIAL.. => {
                    let steps = special - debug::FIRST_SPECIAL;
                    address = address.saturating_add((steps / debug::LINE_RANGE).into());
                    if address > pc {
                        return Ok(found);
                    }
                    let lines = debug::LINE_BASE + i32::from(steps % debug::LINE_RANGE);
                    line = line.wrapping_add_signed(lines);
                    found = Some(line);
                }
                // The end of the prologue and the start of the epilogue are for debuggers.
                _ => {}
            }
        }
    }
}
