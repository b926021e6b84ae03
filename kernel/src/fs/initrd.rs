//! Unpacks the initrd as `/`. Linux: `populate_rootfs`.
//!
//! A file that starts on a page boundary keeps the pages that it arrived in, so most of the
//! archive is never copied.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;

use formats::cpio::{Entry, Reader};
use machine::{Frame, Initrd, PAGE_SIZE};

use super::device::DeviceNumber;
use super::directory::Directory;
use super::path::{self, Follow, Location};
use super::{Contents, Inode, Kind, mount, root, tree};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::task::{self, Credentials};
use crate::time::Duration;

/// Fills `/`, or says why it cannot and ends the machine.
pub fn init(initrd: Option<Initrd>) {
    let Some(initrd) = initrd else {
        crate::fatal!("No initrd: give QEMU a cpio archive with -initrd");
    };
    let mut unpacker = Unpacker {
        initrd: &initrd,
        who: task::current().credentials(),
        linked: BTreeMap::new(),
    };
    let (mut reader, mut count) = (Reader::new(initrd.bytes()), 0);
    loop {
        let entry = match reader.next_entry() {
            Ok(Some(entry)) => entry,
            Ok(None) => break,
            Err(damage) => crate::fatal!("The initrd {damage}"),
        };
        match unpacker.unpack(&entry) {
            Ok(()) => count += 1,
            Err(Errno::ENOMEM) => crate::fatal!("Too little memory to unpack the initrd"),
            Err(error) => {
                let path = String::from_utf8_lossy(entry.path);
                match error {
                    Errno::ENOTEMPTY => {
                        log::error!("initrd: skipped {path}: it would replace a folder with files")
                    }
                    _ => log::error!("initrd: skipped {path}: {error}"),
                }
            }
        }
    }
    let space = &root().volume.space;
    let pages = space.data_pages();
    // The pages that no file has kept are free from here on.
    drop(unpacker);
    drop(initrd);
    space.close_initrd(mount::default_page_limit());
    log::info!(
        "Mounted the initrd as /: {count} files, {} KiB",
        pages * PAGE_SIZE / 1024
    );
}

struct Unpacker<'a> {
    initrd: &'a Initrd,
    who: Arc<Credentials>,
    /// The files that have several names, by archive and inode number.
    linked: BTreeMap<(usize, u32), Arc<Inode>>,
}

impl Unpacker<'_> {
    fn unpack(&mut self, entry: &Entry) -> Result<()> {
        let at = self.locate(entry.path)?;
        let (is_directory, key) = (entry.mode & S_IFMT == S_IFDIR, (entry.archive, entry.inode));
        let inode = match &at.inode {
            Some(old) if is_directory && old.is_directory() => old.clone(),
            old => {
                let kind = self.kind(entry)?;
                if let Some(old) = old {
                    tree::remove(&self.who, &at, old.is_directory())?;
                }
                let has_other_names = entry.links > 1 && !is_directory;
                match self.linked.get(&key).filter(|_| has_other_names) {
                    Some(twin) => tree::link(&self.who, twin, &at).map(|()| twin.clone())?,
                    None => tree::create(&self.who, &at, kind, 0)?,
                }
            }
        };
        if let Some(contents) = inode.contents() {
            if entry.links > 1 {
                self.linked.insert(key, inode.clone());
            }
            if contents.size() == 0 {
                self.fill(contents, entry)?;
            }
        }
        let mut attributes = inode.attributes.lock();
        attributes.permissions = entry.mode & 0o7777;
        attributes.uid = entry.uid;
        attributes.gid = entry.gid;
        attributes.modified = Duration::from_secs(entry.modified.into());
        attributes.accessed = attributes.modified;
        Ok(())
    }

    /// Resolves `path`, and makes the directories on it that the archive has left out.
    fn locate(&self, path: &[u8]) -> Result<Location> {
        let resolve = |path| path::resolve(&self.who, root().clone(), path, Follow::Never);
        if path.len() >= PATH_MAX as usize {
            return Err(Errno::ENAMETOOLONG);
        }
        resolve(path).or_else(|_| {
            for end in (1..path.len()).filter(|&end| path[end] == b'/') {
                let at = resolve(&path[..end])?;
                if at.inode.is_none() {
                    tree::create(&self.who, &at, Kind::Directory(Directory::default()), 0o755)?;
                }
            }
            resolve(path)
        })
    }

    fn kind(&self, entry: &Entry) -> Result<Kind> {
        Ok(match entry.mode & S_IFMT {
            S_IFDIR => Kind::Directory(Directory::default()),
            S_IFLNK if (1..PATH_MAX as usize).contains(&entry.data.len()) => {
                Kind::Symlink(self.initrd.bytes()[entry.data.clone()].to_vec())
            }
            other => Kind::node(
                other,
                DeviceNumber(entry.major, entry.minor),
                &root().volume,
            )?,
        })
    }

    fn fill(&self, contents: &Contents, entry: &Entry) -> Result<()> {
        let pieces = self.initrd.bytes()[entry.data.clone()].chunks(PAGE_SIZE);
        for (piece, offset) in pieces.zip(entry.data.clone().step_by(PAGE_SIZE)) {
            let in_place = (piece.len() == PAGE_SIZE).then(|| self.initrd.frame_at(offset));
            let frame = match in_place.flatten() {
                Some(frame) => frame,
                None => Frame::zeroed().inspect(|frame| frame.write(0, piece))?,
            };
            contents.push_page(frame, piece.len())?;
        }
        Ok(())
    }
}
