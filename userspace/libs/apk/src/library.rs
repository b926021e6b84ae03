//! An app's code: a position-independent ELF file that needs no symbol from outside.
//! Android: the linker's `ElfReader`, and its `relocate`.
//!
//! [`Library::parse`] checks everything, so that [`Library::place`] cannot fail.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// The newest app ABI that this system runs: the `app_abi` crate's `VERSION`.
pub const ABI_VERSION: u32 = 3;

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
/// The section that it adds if the app's code opts in to the limits of its `targetSdkVersion`.
const LIMITS_SECTION: &[u8] = b".morula.limits\0";
/// No linker's names for its sections take more.
const MAX_SECTION_NAMES_SIZE: usize = 1 << 20;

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
    relocations: &'a [u8],
}

/// A part of a library with one protection.
#[derive(Debug)]
pub struct Segment<'a> {
    /// It holds code.
    pub is_executable: bool,
    /// It holds variables.
    pub is_writable: bool,
    /// Where its first page lies in the file, if its pages can be mapped from there as they are.
    pub file_offset: Option<usize>,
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
        let holds_entry =
            |segment: &Segment| segment.is_executable && segment.memory.contains(&library.entry);
        if library.segments.iter().any(holds_entry) {
            Ok(library)
        } else {
            Err("it has no entry point, so it was not built with Morula's SDK")
        }
    }

    fn add_segment(&mut self, header: &[u8], bytes: &'a [u8]) -> Result<()> {
        let (flags, start) = (field(header, 4..8), field(header, 16..24));
        let end = start
            .checked_add(field(header, 40..48))
            .filter(|end| *end <= MAX_SIZE);
        let offset = field(header, 8..16);
        let is_whole = end == Some(start.wrapping_add(bytes.len()));
        let is_mappable = is_whole && flags & 2 == 0 && offset % PAGE_SIZE == start % PAGE_SIZE;
        let segment = Segment {
            file_offset: is_mappable.then_some(offset - offset % PAGE_SIZE),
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
            let holds = |segment: &&Segment| segment.memory.contains(&address);
            let segment = self.segments.iter().find(holds);
            let segment = segment.ok_or(DAMAGED)?;
            self.relocations = slice(segment.bytes, address - segment.memory.start, length)?;
        }
        for relocation in self.relocations.chunks_exact(RELA_SIZE) {
            if field(relocation, 8..12) != R_AARCH64_RELATIVE {
                return Err(FOREIGN);
            }
            let at = field(relocation, 0..8);
            let holds =
                |part: &&mut Segment| part.memory.contains(&at) && part.memory.end - at >= 8;
            self.segments
                .iter_mut()
                .find(holds)
                .ok_or(DAMAGED)?
                .file_offset = None;
        }
        Ok(())
    }

    /// Fills [`size`](Self::size) bytes of zeroed `memory`, which lies at the address `base`, with
    /// the segments that have no [`file_offset`](Segment::file_offset).
    pub fn place(&self, memory: &mut [u8], base: u64) {
        let is_copied = |segment: &&Segment| segment.file_offset.is_none();
        for segment in self.segments.iter().filter(is_copied) {
            memory[segment.memory.start..][..segment.bytes.len()].copy_from_slice(segment.bytes);
        }
        for relocation in self.relocations.chunks_exact(RELA_SIZE) {
            let pointer = base.wrapping_add(field(relocation, 16..24) as u64);
            memory[field(relocation, 0..8)..][..8].copy_from_slice(&pointer.to_le_bytes());
        }
    }
}

/// Refuses a library that says it was built with the SDK of a later system.
pub fn check_abi_version(file: &[u8]) -> core::result::Result<(), String> {
    match abi_version(file) {
        Ok(needed) if needed > ABI_VERSION => Err(format!(
            "the app needs version {needed} of the app ABI, and this Morula has {ABI_VERSION}"
        )),
        _ => Ok(()),
    }
}

fn abi_version(file: &[u8]) -> Result<u32> {
    let read = |start, length| slice(file, start, length).map(Vec::from);
    let version = slice(file, find_section(&read, ABI_SECTION)?, 4)?;
    Ok(field(version, 0..4) as u32)
}

/// Whether the code opts in. `read` gives a part of the file, by its start and its length.
pub(crate) fn follows_target_sdk(read: &dyn Fn(usize, usize) -> Option<Vec<u8>>) -> bool {
    find_section(
        &|start, length| read(start, length).ok_or(DAMAGED),
        LIMITS_SECTION,
    )
    .is_ok()
}

/// Where a section starts in the file. It reads only the tables that lead there.
fn find_section(read: &dyn Fn(usize, usize) -> Result<Vec<u8>>, name: &[u8]) -> Result<usize> {
    let header = read(0, 64)?;
    let count = field(&header, 60..62);
    let table = read(field(&header, 40..48), count * SECTION_HEADER_SIZE)?;
    let mut sections = table.chunks(SECTION_HEADER_SIZE);
    let names = sections
        .clone()
        .nth(field(&header, 62..64))
        .ok_or(DAMAGED)?;
    let length = field(names, 32..40).min(MAX_SECTION_NAMES_SIZE);
    let names = read(field(names, 24..32), length)?;
    let is_it = |section: &&[u8]| slice(&names, field(section, 0..4), name.len()) == Ok(name);
    let section = sections.find(is_it).ok_or("it has no such section")?;
    Ok(field(section, 24..32))
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    /// Constants with one pointer to the code, and then the code, each in a page of its own.
    fn sample() -> Vec<u8> {
        let mut file = vec![0; 0x1010];
        let mut put = |at: usize, words: &[u64]| {
            let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
            file[at..][..bytes.len()].copy_from_slice(&bytes);
        };
        put(
            0,
            &[0x0102_464c_457f, 0, 183 << 16 | 3, 0x1000, 64, 0, 0, 3],
        );
        put(64, &[4 << 32 | 1, 0, 0, 0, 0x400, 0x400]);
        put(120, &[5 << 32 | 1, 0x1000, 0x1000, 0, 0x10, 0x10]);
        put(176, &[2, 0x200, 0x200, 0, 32, 32]);
        put(0x200, &[7, 0x300, 8, 24]);
        put(0x300, &[0x380, 1027, 0x1008]);
        file
    }

    #[test]
    fn pointers_are_relocated_and_code_stays_in_the_file() {
        let file = sample();
        let library = Library::parse(&file).unwrap();
        let offsets = Vec::from_iter(library.segments.iter().map(|segment| segment.file_offset));
        assert_eq!((offsets, library.size), (vec![None, Some(0x1000)], 0x2000));
        let mut memory = vec![0; library.size];
        library.place(&mut memory, 0x7000_0000);
        assert_eq!(field(&memory, 0x380..0x388), 0x7000_1008);
    }

    #[test]
    fn a_damaged_library_is_refused_or_placed_within_its_memory() {
        let whole = sample();
        assert!((0..whole.len()).all(|length| Library::parse(&whole[..length]).is_err()));
        for (at, byte) in (0..0x320).flat_map(|at| [(at, 0xff), (at, 0x10), (at, 0)]) {
            let mut file = whole.clone();
            file[at] = byte;
            assert_eq!(check_abi_version(&file), Ok(()));
            if let Ok(library) = Library::parse(&file) {
                library.place(&mut vec![0; library.size], 0);
            }
        }
    }
}
