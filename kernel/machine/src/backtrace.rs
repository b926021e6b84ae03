//! Backtraces with names. Linux: `dump_stack` and kallsyms.
//!
//! Each function begins by pushing a record of its caller's frame pointer and return address, so
//! the records form a list. The names come from a table that the host tool appends to `Image`.

use core::arch::asm;
use core::ffi::CStr;

use crate::{console, memory};

const MAX_FRAMES: usize = 48;

/// One function in the table. See `tools/morula/src/image/flat.rs`.
#[repr(C)]
struct Symbol {
    address: usize,
    size: u32,
    name_offset: u32,
}

/// Prints the calls that led here. It takes no lock and no memory.
#[inline(never)]
pub fn print() {
    let mut record: usize;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, x29", out(reg) record) };
    console::emergency(format_args!("Call trace:"));
    for _ in 0..MAX_FRAMES {
        if !record.is_multiple_of(8) || !is_readable(record) || !is_readable(record + 8) {
            return;
        }
        // SAFETY: both words are mapped, and aligned.
        let [next, return_address] = unsafe { (record as *const [usize; 2]).read() };
        // The call itself is the instruction before.
        if let Some((name, offset)) = symbol(return_address.wrapping_sub(4)) {
            console::emergency(format_args!("  {name}+{offset:#x}"));
        }
        record = next;
    }
}

/// The function around an address, and the offset in it.
pub fn symbol(address: usize) -> Option<(&'static str, usize)> {
    let table = memory::symbol_table()?;
    // SAFETY: the host tool wrote a count and that many symbols, and the memory is never reused.
    let symbols: &[Symbol] =
        unsafe { core::slice::from_raw_parts(table.add(8).cast(), table.cast::<usize>().read()) };
    let after = symbols.partition_point(|symbol| symbol.address <= address);
    let symbol = symbols[..after].last()?;
    // SAFETY: each offset leads to a name that ends with NUL.
    let name = unsafe { CStr::from_ptr(table.add(symbol.name_offset as usize).cast()) };
    let offset = address - symbol.address;
    (offset < symbol.size as usize).then_some((name.to_str().ok()?, offset))
}

/// Asks the MMU, since a damaged stack may point anywhere.
fn is_readable(address: usize) -> bool {
    let answer: usize;
    // SAFETY: translating an address changes only PAR_EL1.
    unsafe { asm!("at s1e1r, {}", "isb", "mrs {}, par_el1", in(reg) address, out(reg) answer) };
    address >= stub::LINEAR_MAP + stub::tables::GIB && answer & 1 == 0
}
