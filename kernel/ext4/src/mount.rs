//! Opening a disk, and leaving it clean. Linux: `fs/ext4/super.c`.

use alloc::collections::BTreeMap;

use crate::cache::Cache;
use crate::error::{Error, Result, ensure};
use crate::journal::Journal;
use crate::layout::{NEEDS_RECOVERY, SUPERBLOCK_OFFSET, Superblock};
use crate::space::Space;
use crate::{Disk, Filesystem};

/// What the one who mounts decides.
#[derive(Clone, Copy)]
pub struct Options {
    /// Who may use the reserve, besides root. By default the superblock says.
    pub reserve_uid: Option<u32>,
    /// How many pages may wait to be written, before a writer must write them.
    pub most_dirty_pages: usize,
}

impl<D: Disk> Filesystem<D> {
    /// Checks a disk and opens it for reading. It writes nothing. Linux: `ext4_fill_super`.
    pub fn open(disk: D, options: Options) -> Result<Self> {
        let device_blocks = disk.blocks();
        if device_blocks == 0 {
            return Err(Error::NotExt4);
        }
        let mut cache = Cache::new(disk)?;
        let superblock = cache.read(0)?.at::<Superblock>(SUPERBLOCK_OFFSET);
        let needs_recovery = superblock.incompatible & NEEDS_RECOVERY != 0;
        let mut this = Self {
            geometry: superblock.geometry(device_blocks)?,
            cache,
            journal: Journal::new()?,
            space: Space::default(),
            indexes: Default::default(),
            orphans: Default::default(),
            dirty_pages: BTreeMap::new(),
            most_dirty_pages: options.most_dirty_pages,
            is_writing: false,
            failure: None,
        };
        this.read_journal(needs_recovery)?;

        // The journal may have a newer superblock.
        let superblock = this.superblock()?.clone();
        this.geometry = superblock.geometry(device_blocks)?;
        if let Some((&last, _)) = this.cache.logged.last_key_value() {
            let problem = "the journal has the impossible block";
            ensure(last < this.geometry.blocks, problem, last)?;
        }
        this.space.reserved_blocks = superblock.reserved_blocks;
        this.space.reserve_uid = options.reserve_uid.unwrap_or(superblock.reserve_uid.into());
        this.check()?;
        this.read_orphans(superblock.first_orphan)?;
        Ok(this)
    }

    /// Whether the last user was cut off, and left something in the journal.
    pub fn needs_replay(&self) -> bool {
        !self.cache.logged.is_empty()
    }

    /// Allows changes, after it has finished those that a power cut has interrupted.
    pub fn start_writing(&mut self) -> Result<()> {
        if self.failure.is_some() {
            return Err(Error::Io);
        } else if self.is_writing {
            return Ok(());
        }
        self.watch(|this| {
            this.replay()?;
            this.set_needs_recovery(true)?;
            this.is_writing = true;
            this.finish_orphans()
        })
    }

    /// Commits, and leaves the disk so that nobody need look at its journal.
    pub fn stop_writing(&mut self) -> Result<()> {
        if !self.is_writing {
            return Ok(());
        }
        let stopped = self.change(|this| {
            this.commit_now()?;
            this.empty_journal()?;
            // Last of all, or a cut could leave half-written homes on a disk that looks clean.
            this.set_needs_recovery(false)
        });
        self.is_writing = false;
        stopped
    }

    /// The one change that does not go through the journal, which is empty at the time.
    fn set_needs_recovery(&mut self, is_needed: bool) -> Result<()> {
        let superblock = self.superblock_mut()?;
        superblock.incompatible &= !NEEDS_RECOVERY;
        superblock.incompatible |= if is_needed { NEEDS_RECOVERY } else { 0 };
        self.record_totals()?;
        self.cache.write_home(&self.cache.dirty_places())?;
        self.cache.disk.flush()
    }

    pub(crate) fn superblock(&mut self) -> Result<&Superblock> {
        Ok(self.cache.read(0)?.at(SUPERBLOCK_OFFSET))
    }

    pub(crate) fn superblock_mut(&mut self) -> Result<&mut Superblock> {
        Ok(self.cache.modify(0)?.at_mut(SUPERBLOCK_OFFSET))
    }
}
