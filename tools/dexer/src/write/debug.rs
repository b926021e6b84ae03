//! Writes a method's lines and the names of its registers: `debug_info_item`.
//!
//! It is a program for a little machine, which steps through the code and notes what changes. A
//! register has a variable's name only while that is live, as it is then free for another.

use dex::code::debug::*;

use super::bytes::Bytes;
use super::ids::Ids;
use crate::compile::{Code, Encodable};

/// `placed` has each instruction with its address. A method without lines or names gets nothing.
pub fn debug_info<'a>(
    ids: &Ids<'a>,
    code: &Code<'a>,
    is_static: bool,
    placed: &[(u32, &Encodable<'a>)],
) -> Option<Bytes> {
    let named = code.arguments.iter();
    let named = Vec::from_iter(named.filter_map(|&(register, name)| Some((register, name?))));
    let first_line = placed.iter().map(|(_, it)| it.line).find(|&line| line != 0);
    if first_line.is_none() && named.is_empty() && placed.iter().all(|(_, it)| it.locals.is_empty())
    {
        return None;
    }
    let mut out = Bytes::default();
    let (mut address, mut line) = (0, first_line.unwrap_or(0));
    out.unsigned(line);
    let parameters = &code.arguments[usize::from(!is_static)..];
    out.unsigned(parameters.len() as u32);
    for (_, local) in parameters {
        out.optional(local.map(|local| ids.strings.index(local.name)));
    }

    let mut locals = &named[..];
    for &(pc, instruction) in placed {
        if instruction.locals != locals {
            advance(&mut out, &mut address, pc);
            let now = &instruction.locals[..];
            let find =
                |list: &[(u16, _)], register| list.binary_search_by_key(&register, |it| it.0);
            for &(register, _) in locals.iter().filter(|it| find(now, it.0).is_err()) {
                out.put(&END_LOCAL);
                out.unsigned(register.into());
            }
            for &(register, local) in now {
                if !find(locals, register).is_ok_and(|index| locals[index].1 == local) {
                    out.put(&START_LOCAL);
                    out.unsigned(register.into());
                    out.optional(Some(ids.strings.index(local.name)));
                    out.optional(Some(ids.types.index(local.descriptor)));
                }
            }
            locals = now;
        }
        let starts_first_line = pc == placed[0].0 && first_line.is_some();
        if starts_first_line || instruction.line != 0 && instruction.line != line {
            // One byte steps both the line and the address, if neither goes far.
            let new_line = if instruction.line == 0 {
                line
            } else {
                instruction.line
            };
            let mut lines = new_line as i32 - line as i32;
            if !(LINE_BASE..LINE_BASE + i32::from(LINE_RANGE)).contains(&lines) {
                out.put(&ADVANCE_LINE);
                out.signed(std::mem::take(&mut lines));
            }
            let special = u32::from(FIRST_SPECIAL) + (lines - LINE_BASE) as u32;
            if special + (pc - address) * u32::from(LINE_RANGE) > 0xff {
                advance(&mut out, &mut address, pc);
            }
            out.put(&((special + (pc - address) * u32::from(LINE_RANGE)) as u8));
            (address, line) = (pc, new_line);
        }
    }
    out.put(&END_SEQUENCE);
    Some(out)
}

fn advance(out: &mut Bytes, address: &mut u32, to: u32) {
    if *address != to {
        out.put(&ADVANCE_PC);
        out.unsigned(to - *address);
        *address = to;
    }
}
