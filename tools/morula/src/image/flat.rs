//! Makes `Image` from the kernel's ELF. A boot loader passes the device tree only to a flat image
//! with Linux's arm64 header (`arch/arm64/booting` in its documentation).
//!
//! ```text
//! header, code and data │ zeros: .bss and stacks │ symbol table
//! ◀───────── image_size as linked ──────────────▶
//! ◀───────── image_size as booted ─────────────────────────────▶
//! ```
//!
//! The symbol table gives panics their names, like Linux's kallsyms. It is little-endian: a `u64`
//! count; for each function, by address, a `u64` address, a `u32` size and the `u32` offset of its
//! name from the table's start; then the names, each ended by NUL.

use anyhow::{Context, Result, ensure};
use elf::ElfBytes;
use elf::abi::{PT_LOAD, STT_FUNC};
use elf::endian::LittleEndian;

/// Where the header keeps `image_size`.
const IMAGE_SIZE: std::ops::Range<usize> = 16..24;
const MAGIC: std::ops::Range<usize> = 56..60;

type Elf<'a> = ElfBytes<'a, LittleEndian>;

/// Returns the bootable form of the kernel.
pub fn flatten_kernel(elf: &[u8]) -> Result<Vec<u8>> {
    let elf = Elf::minimal_parse(elf)?;
    let mut image = load(&elf)?;
    ensure!(
        image.get(MAGIC) == Some(b"ARM\x64"),
        "the kernel does not begin with an arm64 Image header"
    );
    let linked_size = u64::from_le_bytes(image[IMAGE_SIZE].try_into()?) as usize;
    ensure!(
        linked_size >= image.len(),
        "the header's image_size does not cover the kernel"
    );
    image.resize(linked_size, 0);
    image.extend(symbol_table(&elf)?);
    let booted_size = image.len() as u64;
    image[IMAGE_SIZE].copy_from_slice(&booted_size.to_le_bytes());
    Ok(image)
}

/// Lays the segments out as they lie in physical memory.
fn load(elf: &Elf) -> Result<Vec<u8>> {
    let segments = elf.segments().into_iter().flatten();
    let loaded = segments.filter(|segment| segment.p_type == PT_LOAD && segment.p_filesz > 0);
    let segments = Vec::from_iter(loaded);
    let start = segments.iter().map(|segment| segment.p_paddr).min();
    let start = start.context("the kernel has no segment to load")?;
    let mut image = Vec::new();
    for segment in segments {
        let data = elf.segment_data(&segment)?;
        let offset = (segment.p_paddr - start) as usize;
        ensure!(
            offset < 1 << 28,
            "a kernel segment loads at {:#x}, far from the first at {start:#x}; see linker.ld",
            segment.p_paddr
        );
        image.resize(image.len().max(offset + data.len()), 0);
        image[offset..][..data.len()].copy_from_slice(data);
    }
    Ok(image)
}

fn symbol_table(elf: &Elf) -> Result<Vec<u8>> {
    let (symbols, strings) = elf.symbol_table()?.context("the kernel is stripped")?;
    let mut functions = Vec::from_iter(symbols.iter());
    functions.retain(|symbol| symbol.st_symtype() == STT_FUNC);
    functions.sort_by_key(|function| function.st_value);
    functions.dedup_by_key(|function| function.st_value);

    let names_start = 8 + 16 * functions.len();
    let mut table = Vec::from((functions.len() as u64).to_le_bytes());
    let mut names = String::new();
    for function in functions {
        table.extend(function.st_value.to_le_bytes());
        table.extend((function.st_size as u32).to_le_bytes());
        table.extend(((names_start + names.len()) as u32).to_le_bytes());
        let name = rustc_demangle::demangle(strings.get(function.st_name as usize)?);
        names += &format!("{name:#}\0");
    }
    table.extend(names.bytes());
    Ok(table)
}
