//! Leaves of an executable what the guest needs: what runs, and the names for its backtraces.
//!
//! ```text
//! linked:   | constants | .eh_frame | code | data | DWARF | all symbols, mangled |
//! stripped: | constants | code | data | functions' names |
//! ```
//!
//! gdb reads the linked file, so no address changes. A dropped section keeps its place in the
//! section table, as an inactive entry, so that no section index changes either.
//!
//! Android: `strip --keep-mini-debug-info`, which keeps `.eh_frame`, as its unwinder reads that.
//! Ours follows frame pointers.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use anyhow::{Context, Result};
use elf::ElfBytes;
use elf::abi::{PT_GNU_EH_FRAME, PT_LOAD, SHF_ALLOC, STB_LOCAL, STT_FUNC};
use elf::endian::LittleEndian;
use elf::section::SectionHeader;

// From the ELF-64 specification: the sizes of headers, and where their fields are.
const PROGRAM_HEADER_SIZE: usize = 56;
const SECTION_HEADER_SIZE: usize = 64;
const SYMBOL_SIZE: usize = 24;
const E_SHOFF: usize = 40;
const P_OFFSET: usize = 8;
const P_FILESZ: usize = 32;
const P_MEMSZ: usize = 40;
const SH_OFFSET: usize = 24;
const SH_SIZE: usize = 32;
const SH_INFO: Range<usize> = 44..48;

type Elf<'a> = ElfBytes<'a, LittleEndian>;

/// Returns the executable without its DWARF and its unwinding tables, and with few symbols.
pub fn strip_debug_info(bytes: &[u8]) -> Result<Vec<u8>> {
    let elf = Elf::minimal_parse(bytes)?;
    let (sections, names) = elf.section_headers_with_strtab()?;
    let (sections, names) = sections.zip(names).context("no section table")?;
    let named = |section: SectionHeader| Ok((names.get(section.sh_name as usize)?, section));
    let sections = sections.iter().map(named).collect::<Result<Vec<_>>>()?;

    let cut = Cut::of_unwinding_tables(&elf, &sections).unwrap_or_default();
    let mut stripped = segments_without(&cut, &elf, bytes)?;
    let functions = Functions::of(&elf, bytes, &sections)?;
    let mut table = Vec::new();
    let headers = bytes[elf.ehdr.e_shoff as usize..].chunks(SECTION_HEADER_SIZE);
    for ((name, section), header) in sections.iter().zip(headers) {
        let mut header = header.to_vec();
        if name.is_empty() || name.starts_with(".debug") || cut.tables.contains(&section.sh_offset)
        {
            header.fill(0);
        } else if is_loaded(section) {
            put(&mut header, SH_OFFSET, cut.moved(section.sh_offset));
        } else {
            let data = match *name {
                ".symtab" => {
                    header[SH_INFO].copy_from_slice(&functions.locals.to_le_bytes());
                    &functions.symbols
                }
                ".strtab" => &functions.names,
                _ => elf.section_data(section)?.0,
            };
            put(&mut header, SH_OFFSET, append(&mut stripped, data));
            put(&mut header, SH_SIZE, data.len() as u64);
        }
        table.extend(header);
    }
    let offset = append(&mut stripped, &table);
    put(&mut stripped, E_SHOFF, offset);
    Ok(stripped)
}

/// What is taken out of the loaded part of the file.
#[derive(Default)]
struct Cut {
    /// The offsets of `.eh_frame_hdr` and `.eh_frame`.
    tables: Range<u64>,
    /// How far all behind them moves: by whole pages, so that it can still be mapped.
    distance: u64,
}

impl Cut {
    /// The linker puts them last among the constants. Anywhere else they have to stay.
    fn of_unwinding_tables(elf: &Elf, sections: &[(&str, SectionHeader)]) -> Option<Self> {
        let from_first = sections
            .iter()
            .skip_while(|(name, _)| !name.starts_with(".eh_frame"));
        let run = Vec::from_iter(from_first.take_while(|(name, _)| name.starts_with(".eh_frame")));
        let (first, last) = (run.first()?.1, run.last()?.1);
        let tables = first.sh_offset..last.sh_offset + last.sh_size;

        let mut loaded = Vec::from_iter(elf.segments()?);
        loaded.retain(|segment| segment.p_type == PT_LOAD);
        let page = loaded.iter().map(|segment| segment.p_align).max()?.max(1);
        let distance = tables.end.checked_sub(tables.start)? / page * page;
        let are_last = loaded.iter().any(|segment| {
            segment.p_offset < tables.start
                && segment.p_offset + segment.p_filesz == tables.end
                && segment.p_filesz == segment.p_memsz
        });
        are_last.then_some(Self { tables, distance })
    }

    fn moved(&self, offset: u64) -> u64 {
        if offset < self.tables.end {
            offset
        } else {
            offset - self.distance
        }
    }
}

/// The start of the file, up to the end of its last segment.
fn segments_without(cut: &Cut, elf: &Elf, bytes: &[u8]) -> Result<Vec<u8>> {
    let segments = Vec::from_iter(elf.segments().into_iter().flatten());
    let ends = segments.iter().map(|part| part.p_offset + part.p_filesz);
    let loaded = ends.max().and_then(|end| bytes.get(..end as usize));
    let mut file = loaded.context("no segments, or one is cut short")?.to_vec();
    file.drain((cut.tables.end - cut.distance) as usize..cut.tables.end as usize);

    let table = file.get_mut(elf.ehdr.e_phoff as usize..);
    let table = table.context("the program headers are not loaded")?;
    for (segment, header) in segments.iter().zip(table.chunks_mut(PROGRAM_HEADER_SIZE)) {
        put(header, P_OFFSET, cut.moved(segment.p_offset));
        let offsets = segment.p_offset..segment.p_offset + segment.p_filesz;
        if cut.tables.is_empty() || !offsets.contains(&cut.tables.start) {
            continue;
        } else if segment.p_type == PT_GNU_EH_FRAME {
            header.fill(0);
        } else {
            put(header, P_FILESZ, cut.tables.start - offsets.start);
            put(header, P_MEMSZ, cut.tables.start - offsets.start);
        }
    }
    Ok(file)
}

/// A symbol table with one symbol for each function, named as a backtrace prints it.
///
/// A mangled name ends in a hash. Without that, all copies of a generic function share one text.
struct Functions {
    symbols: Vec<u8>,
    names: Vec<u8>,
    /// How many of the symbols are local. They come first.
    locals: u32,
}

impl Functions {
    fn of(elf: &Elf, bytes: &[u8], sections: &[(&str, SectionHeader)]) -> Result<Self> {
        // Each table begins with an entry that stands for none.
        let mut kept = Self {
            symbols: vec![0; SYMBOL_SIZE],
            names: vec![0],
            locals: 1,
        };
        let table = sections.iter().find(|(name, _)| *name == ".symtab");
        let Some(((symbols, strings), (_, table))) = elf.symbol_table()?.zip(table) else {
            return Ok(kept);
        };
        let (mut addresses, mut offsets) = (HashSet::new(), HashMap::new());
        let entries = bytes[table.sh_offset as usize..].chunks(SYMBOL_SIZE);
        for (symbol, entry) in symbols.iter().zip(entries) {
            let is_function = symbol.st_symtype() == STT_FUNC && symbol.st_size > 0;
            if !is_function || !addresses.insert(symbol.st_value) {
                continue;
            }
            let name = rustc_demangle::demangle(strings.get(symbol.st_name as usize)?);
            let offset = offsets.entry(format!("{name:#}\0"));
            let offset = offset.or_insert_with_key(|name| {
                kept.names.extend(name.bytes());
                (kept.names.len() - name.len()) as u32
            });
            // The name is an entry's first field.
            kept.symbols.extend(offset.to_le_bytes());
            kept.symbols.extend(&entry[size_of::<u32>()..]);
            kept.locals += u32::from(symbol.st_bind() == STB_LOCAL);
        }
        Ok(kept)
    }
}

fn is_loaded(section: &SectionHeader) -> bool {
    section.sh_flags & u64::from(SHF_ALLOC) != 0
}

fn put(header: &mut [u8], field: usize, value: u64) {
    header[field..][..8].copy_from_slice(&value.to_le_bytes());
}

/// Adds `data` at the next multiple of 8, and returns where.
fn append(file: &mut Vec<u8>, data: &[u8]) -> u64 {
    let offset = file.len().next_multiple_of(8);
    file.resize(offset, 0);
    file.extend_from_slice(data);
    offset as u64
}
