//! Mounting and unmounting the disk. Linux: `ext4_get_tree`, `ext4_reconfigure`, `ext4_put_super`.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;

use ext4::Filesystem;
use machine::SpinLock;

use super::drive::Drive;
use super::{Locked, MOUNTED, State, Store, reclaim, writeback};
use crate::abi::*;
use crate::drivers::disk::Claim;
use crate::errno::{Errno, Result};
use crate::fs::path::{self, Follow};
use crate::fs::volume::Format;
use crate::fs::{Inode, Kind, Volume};
use crate::task::{self, Mutex};

pub const FORMAT: Format = Format {
    name: "ext4",
    magic: ext4::MAGIC as u32,
    stores_files: true,
};

fn parse_options(text: &str) -> Result<ext4::Options> {
    let mut options = ext4::Options {
        reserve_uid: None,
        most_dirty_pages: writeback::most_dirty_pages(),
    };
    for option in text.split(',').filter(|option| !option.is_empty()) {
        match option.split_once('=').ok_or(Errno::EINVAL)? {
            ("resuid", uid) => options.reserve_uid = Some(uid.parse().or(Err(Errno::EINVAL))?),
            // It knows no other way.
            ("data", "ordered") | ("errors", "remount-ro") => {}
            _ => return Err(Errno::EINVAL),
        }
    }
    Ok(options)
}

fn claim(source: &str) -> Result<Claim> {
    let me = task::current();
    let (who, start) = (me.credentials(), me.process.files.directory());
    let node = path::resolve(&who, start, source.as_bytes(), Follow::Always)?.existing()?;
    match node.kind {
        Kind::BlockDevice(number) => Claim::new(number),
        _ => Err(Errno::ENOTBLK),
    }
}

/// Says why a disk is refused.
fn refuse(error: ext4::Error) -> Errno {
    log::error!("EXT4-fs (vda): {error}");
    match error {
        ext4::Error::Damaged(..) => Errno::EUCLEAN,
        _ => error.into(),
    }
}

/// Opens the disk at the path `source`, and returns its root.
pub fn mount(source: &str, flags: u32, options: &str) -> Result<Arc<Inode>> {
    let (options, disk) = (parse_options(options)?, claim(source)?);
    let is_writable = flags & MS_RDONLY == 0;
    let (reserve_uid, is_device_read_only) = (options.reserve_uid, disk.is_read_only());
    if is_writable && is_device_read_only {
        return Err(Errno::EACCES);
    }
    writeback::start()?;
    let mut ext4 = Filesystem::open(Drive(disk), options).map_err(refuse)?;
    let root = ext4.status(ext4::ROOT).map_err(refuse)?;
    if is_writable {
        let needs_replay = ext4.needs_replay();
        ext4.start_writing().map_err(refuse)?;
        if needs_replay {
            log::info!("EXT4-fs (vda): recovery complete");
        }
    }
    let state = State {
        ext4,
        open_to_mappings: BTreeMap::new(),
        pages_open_to_mappings: 0,
        is_a_removed_file_listed: false,
        hand: reclaim::Hand::default(),
        reserve_uid,
        is_device_read_only,
        has_reported_failure: false,
    };
    let store = Store {
        state: Mutex::new(Some(state)),
        inodes: SpinLock::default(),
        released: SpinLock::default(),
    };
    let volume = Volume::on_disk(FORMAT, flags, Box::new(store));
    let root = Locked::new(&volume)?.bring_in(ext4::ROOT, root)?;
    *MOUNTED.lock() = Some(volume);
    log::info!("EXT4-fs (vda): mounted filesystem with ordered data mode");
    Ok(root)
}

/// Changes its flags. Differs from Linux: it becomes read-only even if files are open for writing,
/// and `resuid` cannot change.
pub fn remount(volume: &Arc<Volume>, flags: u32, options: &str) -> Result<()> {
    let reserve_uid = parse_options(options)?.reserve_uid;
    let mut disk = Locked::new(volume)?;
    if reserve_uid.is_some() && reserve_uid != disk.reserve_uid {
        return Err(Errno::EINVAL);
    }
    if flags & MS_RDONLY == 0 {
        if disk.is_device_read_only {
            return Err(Errno::EACCES);
        }
        disk.ext4.start_writing()?;
        volume.flags.store(flags, Relaxed);
        return Ok(());
    }
    volume.flags.store(flags, Relaxed);
    disk.stop_writing()
}

/// Leaves the disk clean, and lets go of it. From now on, a file that is still open gets `EIO` for
/// all but its cached pages.
pub fn unmount(volume: &Arc<Volume>) -> Result<()> {
    let mut disk = Locked::new(volume)?;
    // A failure has its line in the log, and is no reason to stay mounted.
    _ = disk.stop_writing();
    disk.report_failure();
    // Directories and their entries hold each other.
    for inode in disk.store.all_inodes() {
        if let Ok(directory) = inode.directory() {
            let _entries = core::mem::take(&mut *directory.entries.lock());
        }
    }
    *MOUNTED.lock() = None;
    *disk.state = None;
    Ok(())
}

impl Locked<'_> {
    fn stop_writing(&mut self) -> Result<()> {
        let collected = self.collect_mapped_writes();
        self.ext4.stop_writing()?;
        collected
    }
}
