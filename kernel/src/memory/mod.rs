//! Each process's memory. Linux: `mm/`.
//!
//! An [`AddressSpace`] is a tree of areas, which say what may be where, and a page table, which
//! says what is there already. `mmap` only adds an area. Pages arrive one by one, in [`fault`].

mod absent;
mod area;
mod census;
mod fault;
mod inspect;
pub mod oom;
mod remap;
mod reverse;
mod space;
mod user;
mod victim;

use alloc::string::String;

pub use absent::{Absent, fetch_absent, patiently};
pub use area::Area;
pub use census::{Census, Stamp};
pub use fault::user_fault;
pub use inspect::{MappingInfo, MemoryUse};
use machine::{Frame, PAGE_SIZE};
pub use remap::Destination;
pub use reverse::{protect_disk_pages, unmap_disk_pages, unmap_pages};
pub use space::{AddressSpace, Memory, Place, SIGNAL_RETURN, STACK};
pub use user::{UserAddr, UserPtr};

use crate::errno::Result;

/// Where the pages of an area come from, if they are not just zeros. Linux: `vm_operations_struct`.
pub trait Backing: Send + Sync {
    /// The page with this index. It must not sleep, and says `EABSENT` if it would have to. Any
    /// error but that and `ENOMEM` becomes a `SIGBUS`.
    fn page(&self, index: u64) -> Result<Frame>;

    /// Whether a shared mapping may write to a page without [fetching](Self::fetch) it for that.
    fn is_open_to_writes(&self, _index: u64) -> bool {
        true
    }

    /// Brings an absent page into memory, or opens it to writes. It may sleep.
    fn fetch(&self, _index: u64, _is_for_writing: bool) -> Result<()> {
        Ok(())
    }

    /// Whether its pages can be dropped, and fetched again.
    fn is_on_disk(&self) -> bool {
        false
    }

    /// An address in the kernel, which is the same for all that have the same pages.
    fn identity(&self) -> usize {
        core::ptr::from_ref(self).addr()
    }

    /// Counts what it keeps in memory that would go with the last of those who hold it.
    fn count_in(&self, _census: &mut Census) {}

    /// What `/proc/PID/maps` calls it.
    fn name(&self) -> String {
        String::new()
    }

    /// Whether a shared mapping of it may become writable.
    fn may_write(&self) -> bool {
        true
    }

    fn may_execute(&self) -> bool {
        true
    }

    /// False for the window of a driver, which is always shared with it and never with a child.
    fn inherited(&self) -> bool {
        true
    }

    /// `mmap` has put it at this address.
    fn mapped_at(&self, _address: usize) {}
}

pub fn page_start(address: usize) -> usize {
    address / PAGE_SIZE * PAGE_SIZE
}
