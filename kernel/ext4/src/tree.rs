//! Which block has which page of a file. Linux: `fs/ext4/indirect.c`.
//!
//! An inode has 15 pointers. The first 12 lead to pages. The other three lead to trees of tables,
//! each a level deeper than the last. A pointer of 0 is a hole, which reads as zeros.
//!
//! ```text
//! 0…11 ─▶ a page each                        48 KiB
//! 12   ─▶ table ─▶ pages                      4 MiB
//! 13   ─▶ table ─▶ tables ─▶ pages            4 GiB
//! 14   ─▶ table ─▶ tables ─▶ tables ─▶ pages  4 TiB
//! ```

use core::ops::Range;

use crate::error::Result;
use crate::inode::Inode;
use crate::layout::BLOCK_SIZE;
use crate::space::Amount;
use crate::{Disk, Filesystem};

const DIRECT: u32 = 12;
pub const FAN_OUT: usize = BLOCK_SIZE / 4;
pub const MAX_PAGES: u32 = DIRECT + span(1) + span(2) + span(3);

/// A block of pointers.
pub type Table = [u32; FAN_OUT];

/// How many pages lie below a pointer that has `depth` levels of tables below it.
const fn span(depth: u32) -> u32 {
    1 << (FAN_OUT.ilog2() * depth)
}

/// A pointer: where it is kept, and what it stands for.
#[derive(Clone, Copy)]
pub struct Branch {
    /// The table that has it, or `None` for the inode.
    table: Option<u32>,
    pub slot: usize,
    /// The levels of tables below it.
    pub depth: u32,
    first_page: u32,
}

impl Branch {
    /// The inode's own pointers.
    pub fn roots() -> impl DoubleEndedIterator<Item = Self> {
        (0..DIRECT + 3).map(Self::root)
    }

    fn root(slot: u32) -> Self {
        let depth = slot.saturating_sub(DIRECT - 1);
        Self {
            table: None,
            slot: slot as usize,
            depth,
            first_page: slot.min(DIRECT) + (1..depth).map(span).sum::<u32>(),
        }
    }

    /// The one of the inode's pointers that `page` lies below.
    fn root_of(page: u32) -> Self {
        let mut root = Self::root(page.min(DIRECT));
        while root.depth < 3 && page >= root.pages().end {
            root = Self::root(root.slot as u32 + 1);
        }
        root
    }

    fn pages(self) -> Range<u32> {
        self.first_page..self.first_page + span(self.depth)
    }

    /// A pointer in the table that this one leads to.
    fn child(self, table: u32, slot: usize) -> Self {
        Self {
            table: Some(table),
            slot,
            depth: self.depth - 1,
            first_page: self.first_page + slot as u32 * span(self.depth - 1),
        }
    }

    /// The slot of the child that `page` lies below, or of the first if it lies before them all.
    fn slot_of(self, page: u32) -> usize {
        (page.saturating_sub(self.first_page) / span(self.depth - 1)) as usize
    }
}

impl<D: Disk> Filesystem<D> {
    fn follow(&mut self, inode: &Inode, branch: Branch) -> Result<Option<u32>> {
        let pointer = match branch.table {
            None => inode.record.pointers[branch.slot],
            Some(table) => self.cache.read(table)?.at::<Table>(0)[branch.slot],
        };
        let block = (pointer != 0).then(|| self.geometry.checked(pointer));
        block.transpose()
    }

    fn pointers_mut<'a>(
        &'a mut self,
        inode: &'a mut Inode,
        table: Option<u32>,
    ) -> Result<&'a mut [u32]> {
        Ok(match table {
            None => &mut inode.record.pointers,
            Some(table) => self.cache.modify(table)?.at_mut::<Table>(0),
        })
    }

    /// Goes towards a page, which is below [`MAX_PAGES`], as far as there are pointers. Returns the
    /// last branch, and the page's block if it has one. Linux: `ext4_get_branch`.
    fn descend(&mut self, inode: &Inode, page: u32) -> Result<(Branch, Option<u32>)> {
        let mut branch = Branch::root_of(page);
        loop {
            match self.follow(inode, branch)? {
                Some(table) if branch.depth > 0 => {
                    branch = branch.child(table, branch.slot_of(page));
                }
                block => return Ok((branch, block)),
            }
        }
    }

    pub(crate) fn find_block(&mut self, inode: &Inode, page: u32) -> Result<Option<u32>> {
        Ok(self.descend(inode, page)?.1)
    }

    /// The first page from `page` on that has a block, or that has none. At most the file's end.
    pub(crate) fn find_page(&mut self, inode: &Inode, mut page: u32, used: bool) -> Result<u32> {
        while page < inode.pages() {
            let (branch, block) = self.descend(inode, page)?;
            if block.is_some() == used {
                return Ok(page);
            }
            page = branch.pages().end;
        }
        Ok(inode.pages())
    }

    /// A page's block, which is allocated if it is a hole. The caller saves the inode.
    /// Linux: `ext4_ind_map_blocks`.
    pub(crate) fn ensure_block(&mut self, inode: &mut Inode, page: u32) -> Result<u32> {
        let mut branch = match self.descend(inode, page)? {
            (_, Some(block)) => return Ok(block),
            (hole, None) => hole,
        };
        // It takes a table for each level that is missing, and the block itself.
        let needed = Amount::blocks(branch.depth + 1);
        self.afford(inode.owner(), needed)?;
        self.space.charge(inode.owner(), needed);
        inode.set_blocks(inode.blocks() + needed.blocks);
        loop {
            let block = self.allocate_block()?;
            self.pointers_mut(inode, branch.table)?[branch.slot] = block;
            if branch.depth == 0 {
                return Ok(block);
            }
            self.cache.create(block);
            branch = branch.child(block, branch.slot_of(page));
        }
    }

    /// Frees the blocks of all pages from `kept` on. That may take several transactions, so the
    /// inode must be an orphan meanwhile. Linux: `ext4_ind_truncate`.
    pub(crate) fn prune(&mut self, inode: &mut Inode, kept: u32) -> Result<()> {
        for root in Branch::roots().rev() {
            if inode.record.pointers[root.slot] != 0 && root.pages().end > kept {
                self.prune_branch(inode, root, kept)?;
            }
        }
        Ok(())
    }

    fn prune_branch(&mut self, inode: &mut Inode, branch: Branch, kept: u32) -> Result<()> {
        let Some(block) = self.follow(inode, branch)? else {
            return Ok(());
        };
        if branch.depth > 0 {
            // The table's last pointer goes first, until none is left or one is to be kept.
            let (first, mut end) = (branch.slot_of(kept), FAN_OUT);
            loop {
                let pointers = &self.cache.read(block)?.at::<Table>(0)[..end];
                let Some(last) = pointers.iter().rposition(|&pointer| pointer != 0) else {
                    break;
                };
                if last < first {
                    return Ok(());
                } else if branch.depth == 1 {
                    end = last + 1 - self.cut_run(inode, block, first..last + 1)?;
                    continue;
                }
                let child = branch.child(block, last);
                self.prune_branch(inode, child, kept)?;
                if self.follow(inode, child)?.is_some() {
                    return Ok(());
                }
                end = last;
            }
        }
        self.cache.forget(block);
        self.cut(inode, branch.table, branch.slot..branch.slot + 1, block)
    }

    /// Frees those of a table's last pages that lie in a row on the disk, and says how many.
    fn cut_run(&mut self, inode: &mut Inode, table: u32, slots: Range<usize>) -> Result<usize> {
        let pointers = &self.cache.read(table)?.at::<Table>(0)[slots.clone()];
        let last = self.geometry.checked(pointers[pointers.len() - 1])?;
        let group_start = last - last % self.geometry.blocks_per_group;
        let in_a_row = (group_start.max(self.geometry.first_usable())..=last).rev();
        let pairs = pointers.iter().rev().zip(in_a_row);
        let count = pairs.take_while(|(found, next)| *found == next).count();
        let first = last + 1 - count as u32;
        if inode.is_directory() {
            (first..=last).for_each(|block| self.cache.forget(block));
        }
        self.cut(inode, Some(table), slots.end - count..slots.end, first)?;
        Ok(count)
    }

    /// Clears pointers, which lead to the blocks from `first` on, and frees those.
    fn cut(
        &mut self,
        inode: &mut Inode,
        table: Option<u32>,
        slots: Range<usize>,
        first: u32,
    ) -> Result<()> {
        let count = slots.len() as u32;
        self.pointers_mut(inode, table)?[slots].fill(0);
        self.free_blocks(first..first + count)?;
        self.space.refund(inode.owner(), Amount::blocks(count));
        inode.set_blocks(inode.blocks().saturating_sub(count));
        self.save(inode)?;
        // All counts agree again, so the transaction may end here.
        self.make_room()
    }
}
