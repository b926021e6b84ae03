//! Making, listing and removing directories.

use super::{File, metadata, remove_file, symlink_metadata};
use crate::abi::*;
use crate::raw::c_string;
use crate::{Errno, Result};
use alloc::{format, string::String, vec::Vec};

/// The names in a directory, sorted, without `.` and `..`.
pub fn read_dir(path: &str) -> Result<Vec<String>> {
    // The fields of `struct linux_dirent64` that we need.
    const RECORD_LENGTH: usize = 16;
    const NAME: usize = 19;

    let directory = File::open_with(path, O_RDONLY | O_DIRECTORY, 0)?;
    let (mut names, mut buffer) = (Vec::new(), [0_u8; 4096]);
    loop {
        let filled = call!(
            __NR_getdents64,
            directory.as_raw_fd(),
            &mut buffer,
            buffer.len()
        )?;
        if filled == 0 {
            names.sort_unstable();
            return Ok(names);
        }
        let mut records = &buffer[..filled];
        while !records.is_empty() {
            let length = u16::from_ne_bytes([records[RECORD_LENGTH], records[RECORD_LENGTH + 1]]);
            let name = records[NAME..]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default();
            if name != b"." && name != b".." {
                names.push(String::from_utf8_lossy(name).into_owned());
            }
            records = &records[length.into()..];
        }
    }
}

/// Makes a directory with the permissions `mode`, less the umask.
pub fn create_dir(path: &str, mode: u32) -> Result<()> {
    let path = c_string(path)?;
    call!(__NR_mkdirat, AT_FDCWD, path.as_bytes_with_nul(), mode).map(drop)
}

/// Makes a directory and its parents, as far as they are missing.
pub fn create_dir_all(path: &str, mode: u32) -> Result<()> {
    let ends = path
        .match_indices('/')
        .map(|(end, _)| end)
        .filter(|&end| end > 0);
    for directory in ends.map(|end| &path[..end]).chain([path]) {
        match create_dir(directory, mode) {
            Err(_) if metadata(directory).is_ok_and(|found| found.is_dir()) => {}
            result => result?,
        }
    }
    Ok(())
}

/// Removes an empty directory.
pub fn remove_dir(path: &str) -> Result<()> {
    let path = c_string(path)?;
    call!(
        __NR_unlinkat,
        AT_FDCWD,
        path.as_bytes_with_nul(),
        AT_REMOVEDIR
    )
    .map(drop)
}

/// Removes `path` and all below it. Symbolic links are removed, not followed.
pub fn remove_dir_all(path: &str) -> Result<()> {
    if !symlink_metadata(path)?.is_dir() {
        return remove_file(path);
    }
    for name in read_dir(path)? {
        match remove_dir_all(&format!("{path}/{name}")) {
            Err(Errno::ENOENT) => {}
            result => result?,
        }
    }
    remove_dir(path)
}
