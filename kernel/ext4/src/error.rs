//! Why an operation fails.

use alloc::collections::TryReserveError;
use core::fmt;

/// What every operation returns.
pub type Result<T> = core::result::Result<T, Error>;

/// Why an operation fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The disk has no superblock.
    NotExt4,
    /// The disk has this, which we lack.
    Unsupported(&'static str),
    /// The disk contradicts itself: what is wrong, and the number of the block, inode or group.
    Damaged(&'static str, u32),
    /// The device has failed, or the disk was found damaged earlier.
    Io,
    /// There is too little memory.
    NoMemory,
    /// The disk, or the directory, is full.
    NoSpace,
    /// The owner has all of its share of the disk.
    OverQuota,
    /// It is mounted read-only.
    ReadOnly,
    /// There is no such name.
    NotFound,
    /// The directory has entries.
    NotEmpty,
    /// The inode has as many names as it can count.
    TooManyLinks,
    /// No file can be that long.
    TooLarge,
}

impl Error {
    /// Whether the disk can no longer be trusted.
    pub(crate) fn is_fatal(self) -> bool {
        matches!(self, Self::Damaged(..) | Self::Io)
    }
}

/// Reports damage, unless `is_sound`.
pub(crate) fn ensure(is_sound: bool, problem: &'static str, number: u32) -> Result<()> {
    if is_sound {
        Ok(())
    } else {
        Err(Error::Damaged(problem, number))
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NoMemory
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unsupported(what) => return write!(f, "the disk needs what we lack: {what}"),
            Self::Damaged(problem, number) => {
                return write!(f, "the disk is damaged: {problem} {number}");
            }
            Self::NotExt4 => "the disk is not ext4",
            Self::Io => "the device has failed",
            Self::NoMemory => "out of memory",
            Self::NoSpace => "no space left",
            Self::OverQuota => "quota exceeded",
            Self::ReadOnly => "the disk is read-only",
            Self::NotFound => "no such name",
            Self::NotEmpty => "the directory is not empty",
            Self::TooManyLinks => "too many links",
            Self::TooLarge => "the file is too large",
        })
    }
}
