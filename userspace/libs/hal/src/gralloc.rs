//! Pixels that two processes share. Android: `GraphicBuffer`, from gralloc.
//!
//! A buffer is a memfd that is sealed against shrinking, so whoever maps it can never be made to
//! fault. A pixel is premultiplied `0xAARRGGBB`, and rows have no padding.

use alloc::{format, string::String};
use core::slice;
use sys::abi::{__NR_fcntl, __NR_memfd_create, F_ADD_SEALS, F_GET_SEALS};
use sys::abi::{F_SEAL_GROW, F_SEAL_SEAL, F_SEAL_SHRINK, MFD_ALLOW_SEALING, MFD_CLOEXEC};
use sys::fd::{Fd, OwnedFd};
use sys::mem::{Mapping, Protection};
use sys::{Errno, Result, raw};

/// The most pixels that a buffer has on a side.
pub const MAX_SIDE: i32 = 4096;

fn byte_length(width: i32, height: i32) -> Result<usize> {
    let sides = 1..=MAX_SIDE;
    let fits = sides.contains(&width) && sides.contains(&height);
    fits.then(|| (width * height * 4) as usize)
        .ok_or(Errno::EINVAL)
}

fn seals(file: Fd, command: u32, seals: u32) -> Result<u32> {
    let arguments = [file.0 as usize, command as usize, seals as usize];
    // SAFETY: neither sealing command takes a pointer.
    unsafe { raw::syscall(__NR_fcntl, arguments) }.map(|seals| seals as u32)
}

/// The drawing end of a buffer.
pub struct GraphicBuffer(Mapping);

impl GraphicBuffer {
    /// A transparent buffer, and the file that lets another process see it.
    pub fn allocate(width: i32, height: i32) -> Result<(Self, OwnedFd)> {
        let length = byte_length(width, height)?;
        let flags = (MFD_CLOEXEC | MFD_ALLOW_SEALING) as usize;
        let name = c"GraphicBuffer".as_ptr() as usize;
        // SAFETY: the name ends in a NUL, and the kernel only reads it.
        let file = unsafe { raw::syscall(__NR_memfd_create, [name, flags]) }?;
        let file = OwnedFd::from_raw_fd(file as i32);
        file.set_len(length as u64)?;
        seals(
            *file,
            F_ADD_SEALS,
            F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL,
        )?;
        let mapping = Mapping::shared(*file, length, Protection::READ_WRITE)?;
        Ok((Self(mapping), file))
    }

    /// Its pixels, row by row.
    pub fn pixels_mut(&mut self) -> &mut [u32] {
        // SAFETY: the mapping is page-aligned, writable and borrowed; the other end only reads.
        unsafe { slice::from_raw_parts_mut(self.0.as_ptr().cast(), self.0.len() / 4) }
    }
}

/// The reading end of a buffer that came from another process.
pub struct MappedBuffer(Mapping);

impl MappedBuffer {
    /// Maps `file`, or says why it is no buffer of this size.
    pub fn import(file: Fd, width: i32, height: i32) -> core::result::Result<Self, String> {
        let length = byte_length(width, height).map_err(|_| "the size is out of range")?;
        // In this order: once it is sealed, the size that we see cannot go down.
        if seals(file, F_GET_SEALS, 0).unwrap_or(0) & F_SEAL_SHRINK == 0 {
            return Err("the buffer is not a memfd sealed with F_SEAL_SHRINK".into());
        }
        let size = file.metadata().map_or(0, |metadata| metadata.size);
        if size < length as u64 {
            return Err(format!(
                "{size} bytes are too few for {width}x{height} pixels"
            ));
        }
        let mapping = Mapping::shared(file, length, Protection::READ);
        mapping
            .map(Self)
            .map_err(|error| format!("cannot map the buffer: {error}"))
    }

    /// Its pixels, row by row. They are the sender's word: use them only as colours.
    pub fn pixels(&self) -> &[u32] {
        // SAFETY: the mapping is page-aligned, and the seal keeps every page of it readable. A
        // sender that draws out of turn changes only colours, for which any bits are valid.
        unsafe { slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() / 4) }
    }
}
