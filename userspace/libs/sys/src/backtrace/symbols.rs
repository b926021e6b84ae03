//! Finds the function at an address, in the symbol table of a 64-bit little-endian ELF file.

use core::ffi::CStr;
use zerocopy::FromBytes;

const SECTIONS_OFFSET: usize = 0x28;
const SECTION_COUNT: usize = 0x3c;
const SHT_SYMTAB: u32 = 2;
const STT_FUNC: u8 = 2;

/// `Elf64_Shdr`.
#[derive(FromBytes)]
#[repr(C)]
struct Section {
    name: u32,
    kind: u32,
    flags_and_address: [u64; 2],
    offset: usize,
    size: usize,
    link: u32,
    rest: [u32; 5],
}

/// `Elf64_Sym`.
#[derive(FromBytes)]
#[repr(C)]
struct Entry {
    name: u32,
    info: u8,
    other: u8,
    section: u16,
    address: usize,
    size: usize,
}

#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    /// Still mangled.
    pub name: &'a str,
    pub address: usize,
}

pub struct SymbolTable<'a> {
    entries: &'a [u8],
    names: &'a [u8],
}

fn read<T: FromBytes>(file: &[u8], offset: usize) -> Option<T> {
    T::read_from_prefix(file.get(offset..)?)
        .ok()
        .map(|(value, _)| value)
}

impl<'a> SymbolTable<'a> {
    /// None for a file that is stripped or damaged.
    pub fn of(file: &'a [u8]) -> Option<Self> {
        let sections = file.get(read::<usize>(file, SECTIONS_OFFSET)?..)?;
        let section = |index: u32| read::<Section>(sections, index as usize * size_of::<Section>());
        let contents = |section: &Section| file.get(section.offset..)?.get(..section.size);
        let count = read::<u16>(file, SECTION_COUNT)?.into();
        let table = (0..count)
            .map_while(section)
            .find(|section| section.kind == SHT_SYMTAB)?;
        Some(Self {
            entries: contents(&table)?,
            names: contents(&section(table.link)?)?,
        })
    }

    pub fn function_at(&self, address: usize) -> Option<Symbol<'a>> {
        let entries = self.entries.chunks_exact(size_of::<Entry>());
        let entry = entries
            .filter_map(|bytes| read::<Entry>(bytes, 0))
            .find(|entry| {
                entry.info & 0xf == STT_FUNC && address.wrapping_sub(entry.address) < entry.size
            })?;
        let name = CStr::from_bytes_until_nul(self.names.get(entry.name as usize..)?).ok()?;
        Some(Symbol {
            name: name.to_str().ok()?,
            address: entry.address,
        })
    }
}
