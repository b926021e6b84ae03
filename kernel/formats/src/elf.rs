//! Reads and checks an ELF file's headers. Linux: the first half of `load_elf_binary`.
//!
//! Differs from Linux: only 64-bit programs for arm64, with at most 64 segments.

use alloc::vec::Vec;

use zerocopy::{FromBytes, IntoBytes};

/// The magic number, 64 bits, little-endian.
const IDENTITY: &[u8] = b"\x7fELF\x02\x01";
const AARCH64: u16 = 183;
const FIXED_ADDRESS: u16 = 2;
const POSITION_INDEPENDENT: u16 = 3;
/// `PT_LOAD`: a segment that is to be mapped.
pub const LOAD: u32 = 1;
/// `PT_INTERP`: a segment that holds the dynamic linker's path.
pub const INTERPRETER: u32 = 3;
const MAX_SEGMENTS: u16 = 64;

/// `Elf64_Ehdr`.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    identity: [u8; 16],
    kind: u16,
    machine: u16,
    _version: u32,
    entry: usize,
    segments_offset: usize,
    _sections: [u8; 14],
    segment_size: u16,
    segment_count: u16,
    _more_on_sections: [u8; 6],
}

/// `Elf64_Phdr`: a part of the file, and its place in memory.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Segment {
    /// [`LOAD`], [`INTERPRETER`], or one that the kernel ignores.
    pub kind: u32,
    flags: u32,
    /// Where it starts in the file.
    pub offset: usize,
    /// Where it starts in memory, unless the program is moved.
    pub address: usize,
    _physical_address: usize,
    /// How many of its bytes the file has.
    pub file_size: usize,
    /// Those, and the zeros that follow them.
    pub memory_size: usize,
    _alignment: usize,
}

impl Segment {
    /// `PF_W`.
    pub fn is_writable(&self) -> bool {
        self.flags & 2 != 0
    }

    /// `PF_X`.
    pub fn is_executable(&self) -> bool {
        self.flags & 1 != 0
    }
}

/// A program for our machine. Its addresses, and the offsets and sizes of what is to be loaded, are
/// so small that no sum of them overflows.
pub struct Headers {
    /// It is position-independent.
    pub may_go_anywhere: bool,
    /// The address of its first instruction.
    pub entry: usize,
    /// Where the table of segments is in the file.
    pub segments_offset: usize,
    /// In that table's order.
    pub segments: Vec<Segment>,
}

impl Headers {
    /// `read` fills a buffer from an offset, or fails. `limit` is a power of two above all
    /// addresses. `None` is Linux's `ENOEXEC`.
    pub fn parse(read: impl Fn(usize, &mut [u8]) -> Option<()>, limit: usize) -> Option<Self> {
        let header: Header = read_as(&read, 0)?;
        if !header.identity.starts_with(IDENTITY)
            || header.machine != AARCH64
            || ![FIXED_ADDRESS, POSITION_INDEPENDENT].contains(&header.kind)
            || usize::from(header.segment_size) != size_of::<Segment>()
            || !(1..=MAX_SEGMENTS).contains(&header.segment_count)
            || header.segments_offset.max(header.entry) >= limit
        {
            return None;
        }
        let is_sound = |segment: &Segment| {
            segment.kind != LOAD
                || (segment.offset | segment.address | segment.memory_size) < limit
                    && segment.file_size <= segment.memory_size
        };
        let segments = (0..usize::from(header.segment_count)).map(|index| {
            read_as(&read, header.segments_offset + index * size_of::<Segment>()).filter(is_sound)
        });
        Some(Self {
            may_go_anywhere: header.kind == POSITION_INDEPENDENT,
            entry: header.entry,
            segments_offset: header.segments_offset,
            segments: segments.collect::<Option<_>>()?,
        })
    }
}

fn read_as<T: FromBytes + IntoBytes>(
    read: impl Fn(usize, &mut [u8]) -> Option<()>,
    offset: usize,
) -> Option<T> {
    let mut value = T::new_zeroed();
    read(offset, value.as_mut_bytes()).map(|()| value)
}
