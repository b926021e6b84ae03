//! Maps an ELF file's segments. Linux: `fs/binfmt_elf.c`.
//!
//! Nothing is read but the headers. The segments become areas that are backed by the file.

use alloc::vec::Vec;

use machine::{Access, PAGE_SIZE, USER_END};
use zerocopy::{FromBytes, IntoBytes};

use crate::errno::{Errno, Result};
use crate::fs::FileRef;
use crate::memory::{AddressSpace, Area, Place, page_start};

/// The magic number, 64 bits, little-endian.
const IDENTITY: &[u8] = b"\x7fELF\x02\x01";
const AARCH64: u16 = 183;
const FIXED_ADDRESS: u16 = 2;
const POSITION_INDEPENDENT: u16 = 3;
const LOAD: u32 = 1;
const INTERPRETER: u32 = 3;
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
    kind: u32,
    flags: u32,
    offset: usize,
    address: usize,
    _physical_address: usize,
    file_size: usize,
    memory_size: usize,
    _alignment: usize,
}

/// What a program needs to know of itself, to start.
#[derive(Default)]
pub struct Loaded {
    /// What was added to the file's addresses.
    pub bias: usize,
    pub entry: usize,
    pub segments_address: usize,
    pub segment_count: usize,
    pub end: usize,
    /// The path of its dynamic linker.
    pub interpreter: Option<Vec<u8>>,
}

fn read<T: FromBytes + IntoBytes>(file: &FileRef, offset: usize) -> Result<T> {
    let mut value = T::new_zeroed();
    let size = file.read_at(offset as u64, value.as_mut_bytes())?;
    (size == size_of::<T>())
        .then_some(value)
        .ok_or(Errno::ENOEXEC)
}

/// Maps `file` into `space`, at `base` if it may go anywhere.
pub fn load(file: &FileRef, space: &mut AddressSpace, base: usize) -> Result<Loaded> {
    let header: Header = read(file, 0)?;
    if !header.identity.starts_with(IDENTITY)
        || header.machine != AARCH64
        || ![FIXED_ADDRESS, POSITION_INDEPENDENT].contains(&header.kind)
        || usize::from(header.segment_size) != size_of::<Segment>()
        || !(1..=MAX_SEGMENTS).contains(&header.segment_count)
        || header.segments_offset.max(header.entry) >= USER_END
    {
        return Err(Errno::ENOEXEC);
    }
    let bias = if header.kind == FIXED_ADDRESS {
        0
    } else {
        base
    };
    let mut loaded = Loaded {
        bias,
        entry: header.entry + bias,
        segment_count: header.segment_count.into(),
        ..Loaded::default()
    };
    for index in 0..loaded.segment_count {
        let segment: Segment = read(file, header.segments_offset + index * size_of::<Segment>())?;
        let Segment {
            offset,
            address,
            file_size,
            memory_size,
            ..
        } = segment;
        match segment.kind {
            LOAD if (offset | address | memory_size) >= USER_END => return Err(Errno::ENOEXEC),
            LOAD if memory_size > 0 => {
                map_segment(file, space, &segment, address + bias)?;
                loaded.end = loaded.end.max(address + bias + memory_size);
                if (offset..offset + file_size).contains(&header.segments_offset) {
                    loaded.segments_address = address + bias + header.segments_offset - offset;
                }
            }
            INTERPRETER => {
                let mut path = alloc::vec![0; file_size.clamp(1, PAGE_SIZE) - 1];
                file.read_at(offset as u64, &mut path)?;
                loaded.interpreter = Some(path);
            }
            _ => {}
        }
    }
    (loaded.end > 0).then_some(loaded).ok_or(Errno::ENOEXEC)
}

fn map_segment(file: &FileRef, space: &mut AddressSpace, it: &Segment, start: usize) -> Result<()> {
    let access = match (it.flags & 2 != 0, it.flags & 1 != 0) {
        (true, true) => return Err(Errno::EACCES),
        (true, false) => Access::Write,
        (false, true) => Access::Execute,
        (false, false) => Access::Read,
    };
    if it.file_size > it.memory_size || it.offset % PAGE_SIZE != start % PAGE_SIZE {
        return Err(Errno::ENOEXEC);
    }
    let not_executable = |error| match error {
        Errno::ENOMEM => error,
        _ => Errno::ENOEXEC,
    };
    let (first, file_end) = (page_start(start), start + it.file_size);
    let mut zeros_start = first;
    if it.file_size > 0 {
        zeros_start = file_end.next_multiple_of(PAGE_SIZE);
        let offset = page_start(it.offset) as u64;
        let area = Area {
            backing: Some(file.mmap(offset, zeros_start - first, false, false)?),
            first_page: offset / PAGE_SIZE as u64,
            ..Area::anonymous(first..zeros_start, access)
        };
        space.map(area, Place::Over).map_err(not_executable)?;
        // The variables that start as zeros begin in the middle of a page.
        if it.memory_size > it.file_size && access == Access::Write {
            let zeros = &[0; PAGE_SIZE][..zeros_start - file_end];
            space.write(file_end, zeros).map_err(not_executable)?;
        }
    }
    let zeros = zeros_start..(start + it.memory_size).next_multiple_of(PAGE_SIZE);
    if !zeros.is_empty() {
        (space.map(Area::anonymous(zeros, access), Place::Over)).map_err(not_executable)?;
    }
    Ok(())
}
