//! Reads and checks an ELF file's headers. Linux: the first half of `load_elf_binary`.
//!
//! It needs nothing of the kernel, so that it can be fuzzed on the host.

use alloc::vec::Vec;

use zerocopy::{FromBytes, IntoBytes};

/// The magic number, 64 bits, little-endian.
const IDENTITY: &[u8] = b"\x7fELF\x02\x01";
const AARCH64: u16 = 183;
const FIXED_ADDRESS: u16 = 2;
const POSITION_INDEPENDENT: u16 = 3;
pub const LOAD: u32 = 1;
pub const INTERPRETER: u32 = 3;
const MAX_SEGMENTS: u16 = 64;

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

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Segment {
    pub kind: u32,
    pub flags: u32,
    pub offset: usize,
    pub address: usize,
    _physical_address: usize,
    pub file_size: usize,
    pub memory_size: usize,
    _alignment: usize,
}

/// A program for our machine. Its addresses, and the offsets and sizes of what is to be loaded, are
/// so small that no sum of them overflows.
pub struct Headers {
    pub may_go_anywhere: bool,
    pub entry: usize,
    pub segments_offset: usize,
    pub segments: Vec<Segment>,
}

impl Headers {
    /// `read` fills a buffer from an offset, or fails. `limit` is above all addresses.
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
        let is_sound = |it: &Segment| {
            it.kind != LOAD
                || (it.offset | it.address | it.memory_size) < limit
                    && it.file_size <= it.memory_size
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
