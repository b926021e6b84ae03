//! An app's code: a position-independent ELF file that needs no symbol from outside.
//! Android: the linker's `ElfReader`, and its `relocate`.
//!
//! [`Library::parse`] checks everything, so that [`Library::place`] cannot fail.

use alloc::vec::Vec;
use core::ops::Range;

const PAGE_SIZE: usize = 4096;
/// The most memory that a library may take.
pub const MAX_SIZE: usize = 64 << 20;

// From the System V ABI, and Arm's "ELF for the Arm 64-bit Architecture".
const MAGIC: &[u8] = b"\x7fELF\x02\x01";
const ET_DYN: usize = 3;
const EM_AARCH64: usize = 183;
const PROGRAM_HEADER_SIZE: usize = 56;
const SECTION_HEADER_SIZE: usize = 64;
const PT_LOAD: usize = 1;
const PT_DYNAMIC: usize = 2;
const DT_NEEDED: usize = 1;
const DT_RELA: usize = 7;
const DT_RELASZ: usize = 8;
const DT_JMPREL: usize = 23;
const DT_RELR: usize = 36;
const RELA_SIZE: usize = 24;
const R_AARCH64_RELATIVE: usize = 1027;

/// The section in which the SDK leaves the version of the app ABI that it needs.
const ABI_SECTION: &[u8] = b".morula.abi\0";

const DAMAGED: &str = "it is damaged";
const FOREIGN: &str = "it needs other libraries, so it was not built with Morula's SDK";

type Result<T> = core::result::Result<T, &'static str>;

/// A library that can be loaded.
#[derive(Debug)]
pub struct Library<'a> {
    /// What goes into memory, in rising order.
    pub segments: Vec<Segment<'a>>,
    /// How much memory that is, in whole pages.
    pub size: usize,
    /// The offset of `morula_main`.
    pub entry: usize,
    /// The version of the app ABI that it needs, if it says.
    pub abi_version: Option<u32>,
    relocations: &'a [u8],
}

/// A part of a library with one protection.
#[derive(Debug)]
pub struct Segment<'a> {
    /// It holds code.
    pub is_executable: bool,
    /// It holds variables.
    pub is_writable: bool,
    memory: Range<usize>,
    bytes: &'a [u8],
}

impl Segment<'_> {
    /// The offsets of its pages, which no other segment shares.
    pub fn pages(&self) -> Range<usize> {
        self.memory.start / PAGE_SIZE * PAGE_SIZE..self.memory.end.next_multiple_of(PAGE_SIZE)
    }
}

fn slice(bytes: &[u8], start: usize, length: usize) -> Result<&[u8]> {
    bytes
        .get(start..)
        .and_then(|rest| rest.get(..length))
        .ok_or(DAMAGED)
}

/// The little-endian number at `range`, which lies within a header of known size.
fn field(header: &[u8], range: Range<usize>) -> usize {
    header[range]
        .iter()
        .rev()
        .fold(0, |number, &byte| number << 8 | usize::from(byte))
}

impl<'a> Library<'a> {
    /// Reads a library, or says in a few words why it cannot run here.
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        let header = file.get(..64).filter(|header| header.starts_with(MAGIC));
        let header = header.ok_or("it is not a 64-bit ELF file")?;
        if (field(header, 16..18), field(header, 18..20)) != (ET_DYN, EM_AARCH64) {
            return Err("it is not position-independent arm64 code");
        }
        let mut library = Self {
            segments: Vec::new(),
            size: 0,
            entry: field(header, 24..32),
            abi_version: abi_version(file, header).ok(),
            relocations: &[],
        };
        let mut dynamic = &[][..];
        let count = field(header, 56..58);
        let table = slice(file, field(header, 32..40), count * PROGRAM_HEADER_SIZE)?;
        for header in table.chunks(PROGRAM_HEADER_SIZE) {
            let bytes = slice(file, field(header, 8..16), field(header, 32..40));
            match field(header, 0..4) {
                PT_LOAD => library.add_segment(header, bytes?)?,
                PT_DYNAMIC => dynamic = bytes?,
                _ => {}
            }
        }
        library.find_relocations(dynamic)?;
        let holds_entry = |it: &Segment| it.is_executable && it.memory.contains(&library.entry);
        match library.segments.iter().any(holds_entry) {
            true => Ok(library),
            false => Err("it has no entry point, so it was not built with Morula's SDK"),
        }
    }

    fn add_segment(&mut self, header: &[u8], bytes: &'a [u8]) -> Result<()> {
        let (flags, start) = (field(header, 4..8), field(header, 16..24));
        let end = start
            .checked_add(field(header, 40..48))
            .filter(|end| *end <= MAX_SIZE);
        let segment = Segment {
            is_executable: flags & 1 != 0,
            is_writable: flags & 2 != 0,
            memory: start..end.ok_or("it takes over 64 MiB of memory")?,
            bytes,
        };
        if segment.is_executable && segment.is_writable {
            return Err("it has a segment that is both writable and executable");
        }
        if bytes.len() > segment.memory.len() || segment.pages().start < self.size {
            return Err(DAMAGED);
        }
        self.size = segment.pages().end;
        self.segments.push(segment);
        Ok(())
    }

    fn find_relocations(&mut self, dynamic: &[u8]) -> Result<()> {
        let (mut address, mut length) = (0, 0);
        for entry in dynamic.chunks_exact(16) {
            match field(entry, 0..8) {
                DT_RELA => address = field(entry, 8..16),
                DT_RELASZ => length = field(entry, 8..16),
                DT_NEEDED | DT_JMPREL | DT_RELR => return Err(FOREIGN),
                _ => {}
            }
        }
        if length > 0 {
            let segment = self.segments.iter().find(|it| it.memory.contains(&address));
            let segment = segment.ok_or(DAMAGED)?;
            self.relocations = slice(segment.bytes, address - segment.memory.start, length)?;
        }
        for relocation in self.relocations.chunks_exact(RELA_SIZE) {
            if field(relocation, 8..12) != R_AARCH64_RELATIVE {
                return Err(FOREIGN);
            } else if field(relocation, 0..8).saturating_add(8) > self.size {
                return Err(DAMAGED);
            }
        }
        Ok(())
    }

    /// Fills [`size`](Self::size) bytes of zeroed `memory`, which lies at the address `base`.
    pub fn place(&self, memory: &mut [u8], base: u64) {
        for segment in &self.segments {
            memory[segment.memory.start..][..segment.bytes.len()].copy_from_slice(segment.bytes);
        }
        for relocation in self.relocations.chunks_exact(RELA_SIZE) {
            let pointer = base.wrapping_add(field(relocation, 16..24) as u64);
            memory[field(relocation, 0..8)..][..8].copy_from_slice(&pointer.to_le_bytes());
        }
    }
}

fn abi_version(file: &[u8], header: &[u8]) -> Result<u32> {
    let count = field(header, 60..62);
    let table = slice(file, field(header, 40..48), count * SECTION_HEADER_SIZE)?;
    let contents = |section: &[u8]| slice(file, field(section, 24..32), field(section, 32..40));
    let mut sections = table.chunks(SECTION_HEADER_SIZE);
    let names = contents(sections.clone().nth(field(header, 62..64)).ok_or(DAMAGED)?)?;
    let is_it = |it: &&[u8]| slice(names, field(it, 0..4), ABI_SECTION.len()) == Ok(ABI_SECTION);
    let version = slice(contents(sections.find(is_it).ok_or(DAMAGED)?)?, 0, 4)?;
    Ok(field(version, 0..4) as u32)
}
