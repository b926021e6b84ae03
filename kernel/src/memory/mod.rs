//! Each process's memory. Linux: `mm/`.
//!
//! An [`AddressSpace`] is a tree of areas, which say what may be where, and a page table, which
//! says what is there already. `mmap` only adds an area. Pages arrive one by one, in [`fault`].

mod area;
mod census;
mod fault;
mod inspect;
pub mod oom;
mod remap;
mod space;
mod user;
mod victim;

use alloc::string::String;
use core::any::Any;

pub use area::Area;
pub use census::{Census, Stamp};
pub use fault::user_fault;
pub use inspect::{MappingInfo, MemoryUse};
use machine::{Frame, PAGE_SIZE};
pub use remap::Destination;
pub use space::{AddressSpace, Memory, Place, SIGNAL_RETURN, STACK, unmap_pages};
pub use user::{UserAddr, UserPtr};

use crate::errno::Result;

/// Where the pages of an area come from, if they are not just zeros. Linux: `vm_operations_struct`.
pub trait Backing: Any + Send + Sync {
    /// The page with this index. Any error but `ENOMEM` becomes a `SIGBUS`.
    fn page(&self, index: u64) -> Result<Frame>;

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
