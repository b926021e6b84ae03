//! Maps an ELF file's segments. Linux: `fs/binfmt_elf.c`.
//!
//! Nothing is read but the headers. The segments become areas that are backed by the file.

use alloc::vec::Vec;

use formats::elf::{Headers, INTERPRETER, LOAD, Segment};
use machine::{Access, PAGE_SIZE, USER_END};

use crate::errno::{Errno, Result};
use crate::fs::FileRef;
use crate::memory::{AddressSpace, Area, Place, page_start, patiently};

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

/// Maps `file` into `space`, at `base` if it may go anywhere.
pub fn load(file: &FileRef, space: &mut AddressSpace, base: usize) -> Result<Loaded> {
    let read = |offset, bytes: &mut [u8]| {
        (file.read_at(offset as u64, bytes) == Ok(bytes.len())).then_some(())
    };
    let headers = Headers::parse(read, USER_END).ok_or(Errno::ENOEXEC)?;
    let bias = if headers.may_go_anywhere { base } else { 0 };
    let mut loaded = Loaded {
        bias,
        entry: headers.entry + bias,
        segment_count: headers.segments.len(),
        ..Loaded::default()
    };
    for segment in headers.segments {
        let Segment {
            offset,
            address,
            file_size,
            memory_size,
            ..
        } = segment;
        match segment.kind {
            LOAD if memory_size > 0 => {
                map_segment(file, space, &segment, address + bias)?;
                loaded.end = loaded.end.max(address + bias + memory_size);
                if (offset..offset + file_size).contains(&headers.segments_offset) {
                    loaded.segments_address = address + bias + headers.segments_offset - offset;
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

fn map_segment(
    file: &FileRef,
    space: &mut AddressSpace,
    segment: &Segment,
    start: usize,
) -> Result<()> {
    let access = match (segment.is_writable(), segment.is_executable()) {
        // No page may be both, so that data never becomes code.
        (true, true) => return Err(Errno::EACCES),
        (true, false) => Access::Write,
        (false, true) => Access::Execute,
        (false, false) => Access::Read,
    };
    // The file's own pages are mapped, so a byte must lie at the same place in both.
    if segment.offset % PAGE_SIZE != start % PAGE_SIZE {
        return Err(Errno::ENOEXEC);
    }
    let not_executable = |error| match error {
        Errno::ENOMEM => error,
        _ => Errno::ENOEXEC,
    };
    let (first, file_end) = (page_start(start), start + segment.file_size);
    let mut zeros_start = first;
    if segment.file_size > 0 {
        zeros_start = file_end.next_multiple_of(PAGE_SIZE);
        let offset = page_start(segment.offset) as u64;
        let area = Area {
            backing: Some(file.mmap(offset, zeros_start - first, false, false)?),
            first_page: offset / PAGE_SIZE as u64,
            ..Area::anonymous(first..zeros_start, access)
        };
        space.map(area, Place::Over).map_err(not_executable)?;
        // The variables that start as zeros begin in the middle of a page.
        if segment.memory_size > segment.file_size && access == Access::Write {
            let zeros = &[0; PAGE_SIZE][..zeros_start - file_end];
            patiently(|| space.write(file_end, zeros)).map_err(not_executable)?;
        }
    }
    let zeros = zeros_start..(start + segment.memory_size).next_multiple_of(PAGE_SIZE);
    if !zeros.is_empty() {
        space
            .map(Area::anonymous(zeros, access), Place::Over)
            .map_err(not_executable)?;
    }
    Ok(())
}
