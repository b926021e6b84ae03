//! Who pays for a file's pages. Linux: disk quotas, and the memory cgroup of whoever first touches
//! a page.

use alloc::vec::Vec;

use machine::PAGE_SIZE;

use super::quota::{Charge, Resource};
use super::space::INDEX_BYTES;
use crate::errno::Result;
use crate::task;

/// What a page takes of memory, with its place in the index.
pub const PAGE_COST: usize = PAGE_SIZE + INDEX_BYTES;

pub enum Payers {
    /// For a file on a volume: its maker's quota, as on a disk.
    Maker(Charge),
    /// For a memory file: each user for the pages that it added, in bytes. So nobody can spend
    /// another's memory through a descriptor that it was given.
    Writers(Vec<(u32, Charge)>),
}

impl Payers {
    pub fn add_page(&mut self) -> Result<()> {
        match self {
            Self::Maker(charge) => charge.grow(1),
            Self::Writers(writers) => {
                let uid = task::current().euid();
                if let Some((_, charge)) = writers.iter_mut().find(|writer| writer.0 == uid) {
                    return charge.grow(PAGE_COST);
                }
                writers.try_reserve_exact(1)?;
                writers.push((uid, Charge::new(Resource::Memory, PAGE_COST)?));
                Ok(())
            }
        }
    }

    /// Nobody knows who added which page, so those who came last are paid back first.
    pub fn remove_pages(&mut self, pages: usize) {
        match self {
            Self::Maker(charge) => charge.shrink(pages),
            Self::Writers(writers) => {
                let mut left = pages * PAGE_COST;
                for (_, charge) in writers.iter_mut().rev() {
                    let share = left.min(charge.amount());
                    charge.shrink(share);
                    left -= share;
                }
            }
        }
    }

    /// The bytes that are charged to `uid` as memory.
    pub fn paid_by(&self, uid: u32) -> usize {
        let Self::Writers(writers) = self else {
            return 0;
        };
        let writer = writers.iter().find(|writer| writer.0 == uid);
        writer.map_or(0, |(_, charge)| charge.amount())
    }
}
