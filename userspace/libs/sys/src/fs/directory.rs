//! Making, listing and removing directories.

use super::{Cursor, File, Place, Step, Walk};
use crate::abi::*;
use crate::raw::c_string;
use crate::{Errno, Result, calls, fd::Fd};
use alloc::{ffi::CString, string::String, vec::Vec};
use core::ffi::CStr;

/// The names in a directory, sorted, without `.` and `..`.
pub fn read_dir(path: &str) -> Result<Vec<String>> {
    let directory = File::open_with(path, O_RDONLY | O_DIRECTORY, 0)?;
    let text = |name: CString| match name.into_string() {
        Ok(text) => text,
        Err(not_utf8) => not_utf8.into_cstring().to_string_lossy().into(),
    };
    Ok(names_in(*directory)?.into_iter().map(text).collect())
}

/// Like [`read_dir`], for a directory that has just been opened, and with the names as they are.
pub(super) fn names_in(directory: Fd) -> Result<Vec<CString>> {
    // The fields of `struct linux_dirent64` that we need.
    const RECORD_LENGTH: usize = 16;
    const NAME: usize = 19;

    let (mut names, mut buffer) = (Vec::<CString>::new(), [0_u8; 4096]);
    loop {
        let filled = calls::getdents64(directory, &mut buffer)?;
        if filled == 0 {
            names.sort_unstable();
            return Ok(names);
        }
        let mut records = &buffer[..filled];
        while !records.is_empty() {
            let length = u16::from_ne_bytes([records[RECORD_LENGTH], records[RECORD_LENGTH + 1]]);
            let name = CStr::from_bytes_until_nul(&records[NAME..]).unwrap_or_default();
            if name != c"." && name != c".." {
                names.push(name.into());
            }
            records = &records[length.into()..];
        }
    }
}

/// Makes a directory with the permissions `mode`, less the umask.
pub fn create_dir(path: &str, mode: u32) -> Result<()> {
    Place::of(&c_string(path)?).create_dir(mode)
}

/// Makes a directory and its parents, as far as they are missing.
pub fn create_dir_all(path: &str, mode: u32) -> Result<()> {
    /// From this length on, it pays to open a folder, and not look its path up again and again.
    const LONG_PATH: usize = 64;

    let slashes = path.match_indices('/').map(|(end, _)| end);
    let (mut cursor, mut entered) = (Cursor::default(), 0);
    for end in slashes.filter(|&end| end > 0).chain([path.len()]) {
        let name = match entered {
            0 => c_string(&path[..end])?,
            _ => c_string(&[".", &path[entered..end]].concat())?,
        };
        let place = cursor.place(&name);
        match place.create_dir(mode) {
            Err(_) if place.metadata().is_ok_and(|found| found.is_dir()) => {}
            result => result?,
        }
        if end - entered > LONG_PATH && cursor.enter(&name, true).is_ok() {
            entered = end;
        }
    }
    Ok(())
}

/// Removes an empty directory.
pub fn remove_dir(path: &str) -> Result<()> {
    Place::of(&c_string(path)?).remove_dir()
}

/// Removes `path` and all below it. Symbolic links are removed, not followed.
pub fn remove_dir_all(path: &str) -> Result<()> {
    let mut walk = Walk::new(path)?;
    while let Some(step) = walk.step()? {
        let removed = match step {
            Step::Left => walk.place().remove_dir(),
            Step::Name => match walk.place().symlink_metadata() {
                Ok(found) if found.is_dir() => walk.enter(),
                found => found.and_then(|_| walk.place().remove_file()),
            },
        };
        match removed {
            // Someone else has been quicker.
            Err(Errno::ENOENT) if walk.depth() > 0 => {}
            removed => removed?,
        }
    }
    Ok(())
}
