//! The files in which the system keeps what must outlast a power cut. Android: `AtomicFile`.
//!
//! - A save is whole or not at all, and is on the disk when it returns.
//! - A file that cannot be read in full is set aside and reported. What can be read of it is used.
//!
//! Differs from Android, whose files are XML: these are lines of [`records`].

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod records;

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use sys::fs::{self, File};
use sys::{Errno, Result, abi};

/// One such file. Its owner lets one thread at a time use it.
pub struct StateFile {
    /// Where it is.
    pub path: &'static str,
    /// It is damaged and could not be moved, so a save has to move it first.
    is_in_the_way: AtomicBool,
}

/// What a [`load`](StateFile::load) has met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// No file, as at a first boot.
    Nothing,
    /// All that was last saved.
    Whole,
    /// Less than that. The file has been set aside, so what was made of it should be saved.
    Damaged,
}

impl StateFile {
    /// The one at `path`.
    pub const fn new(path: &'static str) -> Self {
        let is_in_the_way = AtomicBool::new(false);
        Self {
            path,
            is_in_the_way,
        }
    }

    /// Reads it. `parse` gives what it can make of a text, and what is wrong with the rest.
    pub fn load<T: Default>(&self, parse: impl FnOnce(&str) -> (T, Vec<String>)) -> (T, Found) {
        let (state, problems) = match read_regular(self.path) {
            Err(Errno::ENOENT) => return (T::default(), Found::Nothing),
            Err(error) => (T::default(), Vec::from([error.to_string()])),
            Ok(bytes) => {
                let (state, mut problems) = parse(&String::from_utf8_lossy(&bytes));
                problems.extend(str::from_utf8(&bytes).err().map(|error| error.to_string()));
                (state, problems)
            }
        };
        let Some(problem) = problems.first() else {
            return (state, Found::Whole);
        };
        let fate = match self.set_aside() {
            Ok(kept) => format!("the file is kept as {kept}"),
            Err(error) => format!("the file cannot be set aside: {error}"),
        };
        log::error!("{}: {problem}; {fate}", self.path);
        (state, Found::Damaged)
    }

    /// Makes `text` all that it holds.
    pub fn save(&self, text: &str) -> Result<()> {
        if self.is_in_the_way.load(Relaxed) {
            self.set_aside()?;
        }
        replace(self.path, text.as_bytes(), 0o600)
    }

    /// Gives it the first free name of `NAME.bad`, `NAME.bad2` and so on.
    fn set_aside(&self) -> Result<String> {
        let first = format!("{}.bad", self.path);
        let later = (2..).map(|number| format!("{first}{number}"));
        let mut names = [first.clone()].into_iter().chain(later);
        let kept = names.find(|name| fs::symlink_metadata(name).is_err());
        let kept = kept.unwrap_or_default();
        let moved = fs::rename(self.path, &kept);
        let is_stuck = moved.is_err_and(|error| error != Errno::ENOENT);
        self.is_in_the_way.store(is_stuck, Relaxed);
        moved.map(|()| kept)
    }
}

/// Replaces a file so that a power cut leaves the old one or the new. If it holds these bytes
/// already, as most do at a later boot, nothing is written.
pub fn replace(path: &str, bytes: &[u8], mode: u32) -> Result<()> {
    // Opened first, as a lack of descriptors must not fail a save that has taken effect.
    let folder = folder_of(path)?;
    let is_as_long = |old: fs::Metadata| old.is_file() && old.size == bytes.len() as u64;
    let may_be_same = fs::symlink_metadata(path).is_ok_and(is_as_long);
    if !may_be_same || !fs::read(path).is_ok_and(|old| old == bytes) {
        let draft = format!("{path}.new");
        // An old draft may be a link that someone has left, so it is not written through.
        match fs::remove_file(&draft) {
            Err(Errno::ENOENT) => {}
            removed => removed?,
        }
        let file = File::open_with(&draft, abi::O_WRONLY | abi::O_CREAT | abi::O_EXCL, mode);
        // The bytes must be on the disk before the name leads to them.
        let written = file.and_then(|file| file.write_all(bytes).and_then(|()| file.sync_all()));
        let renamed = written.and_then(|()| fs::rename(&draft, path));
        renamed.inspect_err(|_| _ = fs::remove_file(&draft))?;
    }
    sync(folder)
}

/// Makes it durable that `path` was made, renamed or removed. A name belongs to its folder, so it
/// is the folder that is synced.
pub fn sync_name(path: &str) -> Result<()> {
    sync(folder_of(path)?)
}

/// `None` for a folder that one may write in, and not read.
fn folder_of(path: &str) -> Result<Option<File>> {
    let folder = path.rfind('/').map_or(".", |slash| &path[..=slash]);
    match File::open_with(folder, abi::O_RDONLY | abi::O_DIRECTORY, 0) {
        Err(Errno::EACCES) => Ok(None),
        folder => folder.map(Some),
    }
}

fn sync(folder: Option<File>) -> Result<()> {
    folder.map_or_else(fs::sync, |folder| folder.sync_all())
}

/// A pipe or a device in a file's place might never end.
fn read_regular(path: &str) -> Result<Vec<u8>> {
    match fs::metadata(path)? {
        found if found.is_file() => fs::read(path),
        found if found.is_dir() => Err(Errno::EISDIR),
        _ => Err(Errno::EINVAL),
    }
}
