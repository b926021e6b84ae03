//! An open directory on the disk. Linux: `ext4_dir_operations`.
//!
//! It is listed straight from its blocks, so a listing brings no inode into memory.

use alloc::sync::Arc;
use alloc::vec::Vec;

use machine::PAGE_SIZE;

use super::Locked;
use crate::errno::{Errno, Result};
use crate::fs::directory::Dirent;
use crate::fs::{File, Inode, Io, UserBuffer, partial, seek_target};
use crate::memory::patiently;
use crate::task::{self, Mutex};

pub struct DiskDirectory {
    inode: Arc<Inode>,
    /// In bytes of the directory.
    position: Mutex<u64>,
}

impl DiskDirectory {
    pub fn new(inode: Arc<Inode>) -> Self {
        let position = Mutex::new(0);
        Self { inode, position }
    }

    /// Gives up to a page of entries, and says whether there are more.
    fn list_some(&self, buffer: &mut UserBuffer) -> Result<bool> {
        let mut position = self.position.lock("f_pos_lock");
        let (mut records, room) = (Vec::with_capacity(PAGE_SIZE), buffer.len().min(PAGE_SIZE));
        let (mut next, mut has_more) = (*position, false);
        let mut disk = Locked::new(&self.inode.volume)?;
        if self.inode.is_removed() {
            return Err(Errno::ENOENT);
        }
        disk.ext4.list(self.inode.on_disk(), *position, |entry| {
            let head = Dirent::new(entry.inode.into(), entry.next, entry.kind as u8, entry.name);
            let start = records.len();
            has_more = start + head.len() > room;
            if !has_more {
                records.resize(start + head.len(), 0);
                head.write(entry.name, &mut records[start..]);
                next = entry.next;
            }
            !has_more
        })?;
        drop(disk);
        if has_more && records.is_empty() {
            return Err(Errno::EINVAL);
        }
        patiently(|| buffer.put(&records))?;
        *position = next;
        Ok(has_more)
    }
}

impl File for DiskDirectory {
    fn read(&self, _: &mut UserBuffer, _: Io) -> Result<usize> {
        Err(Errno::EISDIR)
    }

    fn list(&self, buffer: &mut UserBuffer) -> Result<usize> {
        let room = buffer.len();
        let mut run = || {
            while self.list_some(buffer)? {
                task::checkpoint()?;
            }
            Ok(())
        };
        let outcome = run();
        partial(room - buffer.len(), outcome)
    }

    fn sync(&self) -> Result<()> {
        Locked::new(&self.inode.volume)?.commit()
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut position = self.position.lock("f_pos_lock");
        *position = seek_target(*position, self.inode.size(), offset, whence)?;
        Ok(*position)
    }

    fn has_position(&self) -> bool {
        true
    }
}
