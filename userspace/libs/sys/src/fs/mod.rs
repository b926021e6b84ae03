//! Files and directories. A path is a `&str`.

mod directory;
mod metadata;
mod place;
mod walk;

pub use crate::fd::SeekFrom;
pub use directory::*;
pub use metadata::*;
pub use place::Place;
pub use walk::{Cursor, Step, Walk};

use crate::abi::*;
use crate::fd::{OwnedFd, descriptor};
use crate::raw::c_string;
use crate::{Errno, Result, calls};
use alloc::{string::String, vec, vec::Vec};

const LONGEST_PATH: usize = 4096;

descriptor! {
    /// An open file. [`Fd`](crate::fd::Fd) has the methods that read and write it.
    File
}

impl File {
    /// Opens a file for reading.
    pub fn open(path: &str) -> Result<Self> {
        Self::open_with(path, O_RDONLY, 0)
    }

    /// Opens a file for reading and writing.
    pub fn open_read_write(path: &str) -> Result<Self> {
        Self::open_with(path, O_RDWR, 0)
    }

    /// Opens a file for writing, after making or emptying it.
    pub fn create(path: &str) -> Result<Self> {
        Self::open_with(path, O_WRONLY | O_CREAT | O_TRUNC, 0o666)
    }

    /// Opens a file for writing at its end, making it if need be.
    pub fn append(path: &str) -> Result<Self> {
        Self::open_with(path, O_WRONLY | O_CREAT | O_APPEND, 0o666)
    }

    /// Opens a file with `abi::O_*` flags. `mode` is for a file that this makes.
    pub fn open_with(path: &str, flags: u32, mode: u32) -> Result<Self> {
        Self::open_c(&c_string(path)?, flags, mode)
    }

    /// Like [`open_with`](Self::open_with), without using the heap.
    pub fn open_c(path: &core::ffi::CStr, flags: u32, mode: u32) -> Result<Self> {
        Place::of(path).open_with(flags, mode)
    }

    /// An empty file in memory that is in no directory: `memfd_create`.
    pub fn in_memory(name: &str) -> Result<Self> {
        let fd = calls::memfd_create(&c_string(name)?, MFD_CLOEXEC)?;
        Ok(Self(OwnedFd::from_result(fd)))
    }
}

/// A whole file.
pub fn read(path: &str) -> Result<Vec<u8>> {
    File::open(path)?.read_to_end()
}

/// A whole file, which must be UTF-8.
pub fn read_to_string(path: &str) -> Result<String> {
    String::from_utf8(read(path)?).map_err(|_| Errno::EILSEQ)
}

/// Makes `contents` all that the file holds.
pub fn write(path: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    File::create(path)?.write_all(contents.as_ref())
}

/// Removes a name that is not a directory.
pub fn remove_file(path: &str) -> Result<()> {
    Place::of(&c_string(path)?).remove_file()
}

/// Moves a file or a directory in one step, replacing what is at `to`.
pub fn rename(from: &str, to: &str) -> Result<()> {
    let (from, to) = (c_string(from)?, c_string(to)?);
    calls::renameat(AT_FDCWD, &from, AT_FDCWD, &to).map(drop)
}

/// Gives the file `original` a second name.
pub fn hard_link(original: &str, link: &str) -> Result<()> {
    let (original, link) = (c_string(original)?, c_string(link)?);
    calls::linkat(AT_FDCWD, &original, AT_FDCWD, &link).map(drop)
}

/// Makes `link` a symbolic link to `target`.
pub fn symlink(target: &str, link: &str) -> Result<()> {
    Place::of(&c_string(link)?).symlink(&c_string(target)?)
}

/// What a symbolic link points to.
pub fn read_link(path: &str) -> Result<String> {
    let target = Place::of(&c_string(path)?).read_link()?;
    Ok(target.to_string_lossy().into_owned())
}

/// The working directory.
pub fn current_dir() -> Result<String> {
    let mut path = vec![0_u8; LONGEST_PATH];
    let length_with_nul = calls::getcwd(&mut path)?;
    Ok(String::from_utf8_lossy(&path[..length_with_nul - 1]).into_owned())
}

/// Changes the working directory.
pub fn set_current_dir(path: &str) -> Result<()> {
    calls::chdir(&c_string(path)?).map(drop)
}

/// Sets the permission bits that new files do not get, and returns the old ones.
pub fn umask(mask: u32) -> u32 {
    calls::umask(mask).unwrap_or(0) as u32
}

/// Returns when all that has been written to any file is on its disk.
pub fn sync() -> Result<()> {
    calls::sync().map(drop)
}

/// Mounts a file system of type `kind` on `target`, with `abi::MS_*` flags.
pub fn mount(source: &str, target: &str, kind: &str, flags: u32, options: &str) -> Result<()> {
    let (source, target) = (c_string(source)?, c_string(target)?);
    let (kind, options) = (c_string(kind)?, c_string(options)?);
    calls::mount(&source, &target, &kind, flags, &options).map(drop)
}

/// Takes away the file system that is mounted on `target`.
pub fn unmount(target: &str) -> Result<()> {
    calls::umount2(&c_string(target)?, 0).map(drop)
}
