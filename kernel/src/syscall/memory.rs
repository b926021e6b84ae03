//! Adding, removing, moving and protecting areas of memory.

use core::ops::Range;

use machine::{Access, PAGE_SIZE, USER_END};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{self, Fd};
use crate::memory::{AddressSpace, Area, Destination, Place, page_start};
use crate::task::current;

fn with_memory<T>(action: impl FnOnce(&mut AddressSpace) -> Result<T>) -> Result<T> {
    let result = current().process.with_memory(action);
    result.expect("a running process has memory")
}

/// The whole pages of `len` bytes. `too_far` is the error for those that leave the user's half.
fn pages(address: usize, len: usize, too_far: Errno) -> Result<Range<usize>> {
    match address.checked_add(len) {
        _ if !address.is_multiple_of(PAGE_SIZE) => Err(Errno::EINVAL),
        Some(end @ ..=USER_END) => Ok(address..end.next_multiple_of(PAGE_SIZE)),
        _ => Err(too_far),
    }
}

fn access(protection: u32) -> Result<Access> {
    match (protection & PROT_WRITE != 0, protection & PROT_EXEC != 0) {
        _ if protection & !(PROT_READ | PROT_WRITE | PROT_EXEC) != 0 => Err(Errno::EINVAL),
        // On Android it is SELinux that refuses this, with the same error.
        (true, true) => Err(Errno::EACCES),
        (true, false) => Ok(Access::Write),
        (false, true) => Ok(Access::Execute),
        _ if protection == PROT_READ => Ok(Access::Read),
        _ => Ok(Access::None),
    }
}

/// It returns the end as it is, moved or not.
pub fn brk(end: usize) -> Result<usize> {
    with_memory(|space| {
        let _ = space.set_break(end);
        Ok(space.heap.end)
    })
}

pub fn mmap(
    address: usize,
    len: usize,
    protection: u32,
    flags: u32,
    fd: Fd,
    offset: u64,
) -> Result<usize> {
    const HINTS: u32 =
        MAP_NORESERVE | MAP_STACK | MAP_POPULATE | MAP_NONBLOCK | MAP_DENYWRITE | MAP_EXECUTABLE;
    const KNOWN: u32 = MAP_TYPE | MAP_ANONYMOUS | MAP_FIXED | MAP_FIXED_NOREPLACE | HINTS;
    let has = |flag| flags & flag != 0;
    let shared = match flags & MAP_TYPE {
        _ if len == 0 || has(!KNOWN) || !offset.is_multiple_of(PAGE_SIZE as u64) => {
            return Err(Errno::EINVAL);
        }
        MAP_SHARED | MAP_SHARED_VALIDATE => true,
        MAP_PRIVATE => false,
        _ => return Err(Errno::EINVAL),
    };
    let (place, address) = if has(MAP_FIXED_NOREPLACE) {
        (Place::Exactly, address)
    } else if has(MAP_FIXED) {
        (Place::Over, address)
    } else if address.saturating_add(len) > USER_END {
        (Place::Anywhere, 0)
    } else {
        (Place::Anywhere, page_start(address))
    };
    let mut area = Area::anonymous(pages(address, len, Errno::ENOMEM)?, access(protection)?);
    if !has(MAP_ANONYMOUS) {
        if offset > i64::MAX as u64 - area.range.len() as u64 {
            return Err(Errno::EOVERFLOW);
        }
        let file = current().process.files.get(fd)?;
        area.backing = Some(file.mmap(
            offset,
            area.range.len(),
            shared,
            area.access == Access::Write,
        )?);
        area.first_page = offset / PAGE_SIZE as u64;
    } else if shared {
        area.backing = Some(fs::shared_memory(area.range.len())?);
    }
    area.shared = shared || !area.is_inherited();
    let backing = area.backing.clone();
    let address = with_memory(|space| space.map(area, place))?;
    if let Some(backing) = backing {
        backing.mapped_at(address);
    }
    Ok(address)
}

pub fn munmap(address: usize, len: usize) -> Result<()> {
    match pages(address, len, Errno::EINVAL)? {
        range if range.is_empty() => Err(Errno::EINVAL),
        range => with_memory(|space| space.unmap(range)),
    }
}

pub fn mremap(address: usize, len: usize, new_len: usize, flags: u32, to: usize) -> Result<usize> {
    const MOVE_TO: u32 = MREMAP_MAYMOVE | MREMAP_FIXED;
    let destination = match flags {
        0 => Destination::InPlace,
        MREMAP_MAYMOVE => Destination::Anywhere,
        MOVE_TO if to.is_multiple_of(PAGE_SIZE) => Destination::At(to),
        _ => return Err(Errno::EINVAL),
    };
    // As on Linux, a length that overflows when it is rounded up counts as 0.
    let [len, new_len] = [len, new_len].map(|len| page_start(len.wrapping_add(PAGE_SIZE - 1)));
    if new_len == 0 || !address.is_multiple_of(PAGE_SIZE) {
        return Err(Errno::EINVAL);
    }
    with_memory(|space| space.remap(address..address.saturating_add(len), new_len, destination))
}

pub fn mprotect(address: usize, len: usize, protection: u32) -> Result<()> {
    match (pages(address, len, Errno::ENOMEM)?, access(protection)?) {
        (range, _) if range.is_empty() => Ok(()),
        (range, access) => with_memory(|space| space.protect(range, access)),
    }
}

pub fn madvise(address: usize, len: usize, advice: u32) -> Result<()> {
    let range = pages(address, len, Errno::ENOMEM)?;
    let drops_pages = match advice {
        MADV_DONTNEED | MADV_FREE => true,
        MADV_NORMAL | MADV_RANDOM | MADV_SEQUENTIAL | MADV_WILLNEED => false,
        _ => return Err(Errno::EINVAL),
    };
    with_memory(|space| {
        space.check_mapped(&range)?;
        if drops_pages {
            space.table.unmap(range);
        }
        Ok(())
    })
}

/// A mapping has the file's own pages, so only the disk can lag behind it.
pub fn msync(address: usize, len: usize, flags: u32) -> Result<()> {
    if flags & !(MS_ASYNC | MS_SYNC | MS_INVALIDATE) != 0 || !flags & (MS_ASYNC | MS_SYNC) == 0 {
        return Err(Errno::EINVAL);
    }
    let range = pages(address, len, Errno::ENOMEM)?;
    let reaches_disk = with_memory(|space| {
        space.check_mapped(&range)?;
        Ok(space.shares_with_disk(&range))
    })?;
    if reaches_disk && flags & MS_SYNC != 0 {
        fs::disk::sync()?;
    }
    Ok(())
}
