//! Drops the DWARF of an executable and keeps its symbol table, as `strip --strip-debug` does, so
//! that the rootfs stays small and backtraces in the guest still have names.
//!
//! What is loaded comes first in the file and stays where it is. The other sections are packed
//! behind it. A dropped one keeps its place in the section table, as an inactive entry, so that no
//! section index changes.

use anyhow::{Context, Result};
use elf::ElfBytes;
use elf::abi::{SHF_ALLOC, SHT_NULL};
use elf::endian::LittleEndian;

// From the ELF-64 specification.
const SECTION_HEADER_SIZE: usize = 64;
const E_SHOFF: std::ops::Range<usize> = 40..48;
const SH_OFFSET: std::ops::Range<usize> = 24..32;

/// Returns the executable without its `.debug_*` sections.
pub fn strip_debug_info(bytes: &[u8]) -> Result<Vec<u8>> {
    let elf = ElfBytes::<LittleEndian>::minimal_parse(bytes)?;
    let (sections, names) = elf.section_headers_with_strtab()?;
    let (sections, names) = sections.zip(names).context("no section table")?;
    let segments = elf.segments().into_iter().flatten();
    let ends = segments.map(|segment| segment.p_offset + segment.p_filesz);
    let loaded = ends.max();
    let loaded = loaded.and_then(|end| bytes.get(..end as usize));
    let mut stripped = loaded.context("no segments, or one is cut short")?.to_vec();

    let mut table = Vec::new();
    let headers = bytes[elf.ehdr.e_shoff as usize..].chunks(SECTION_HEADER_SIZE);
    for (section, header) in sections.iter().zip(headers) {
        let mut header = header.to_vec();
        if names.get(section.sh_name as usize)?.starts_with(".debug") {
            header.fill(0);
        } else if section.sh_type != SHT_NULL && section.sh_flags & u64::from(SHF_ALLOC) == 0 {
            let offset = append(&mut stripped, elf.section_data(&section)?.0);
            header[SH_OFFSET].copy_from_slice(&offset.to_le_bytes());
        }
        table.extend(header);
    }
    let offset = append(&mut stripped, &table);
    stripped[E_SHOFF].copy_from_slice(&offset.to_le_bytes());
    Ok(stripped)
}

/// Adds `data` at the next multiple of 8, and returns where.
fn append(file: &mut Vec<u8>, data: &[u8]) -> u64 {
    let offset = file.len().next_multiple_of(8);
    file.resize(offset, 0);
    file.extend_from_slice(data);
    offset as u64
}
