//! Removes what an app has made.
//!
//! An app could swap a folder for a link to someone else's while root is walking it. So the walk
//! is done by a child process with the app's own uid, which no link can lead anywhere new.

use alloc::{string::String, vec::Vec};
use sys::{Errno, Result, fs};

use crate::impersonate;

/// Takes a missing file for a removed one.
pub fn unless_gone(removed: Result<()>) -> Result<()> {
    removed.or_else(|error| (error == Errno::ENOENT).then_some(()).ok_or(error))
}

/// Removes an app's folder, whose processes have been killed.
pub fn app_folder(folder: &str) -> Result<()> {
    let Ok(found) = fs::symlink_metadata(folder) else {
        return Ok(());
    };
    let _ = empty_as(found.uid, folder);
    // What is left was put there by root.
    fs::chown(folder, 0, 0)?;
    fs::set_permissions(folder, 0o700)?;
    fs::remove_dir_all(folder)
}

/// Empties a folder with the rights of `uid`.
pub fn empty_as(uid: u32, folder: &str) -> Result<()> {
    impersonate::run_as(uid, || unless_gone(empty(folder)))
}

/// It steps into each folder, since an app can nest them deeper than a path can say.
fn empty(folder: &str) -> Result<()> {
    let enter = |path: &str| {
        fs::set_permissions(path, 0o700)?;
        fs::set_current_dir(path)?;
        fs::read_dir(".")
    };
    let mut names = enter(folder)?;
    // For each folder that has been entered: its name, and the names left beside it.
    let mut above: Vec<(String, Vec<String>)> = Vec::new();
    loop {
        match names.pop() {
            Some(name) if fs::symlink_metadata(&name)?.is_dir() => {
                let inside = enter(&name)?;
                above.push((name, core::mem::replace(&mut names, inside)));
            }
            Some(name) => fs::remove_file(&name)?,
            None => {
                let Some((name, rest)) = above.pop() else {
                    return Ok(());
                };
                fs::set_current_dir("..")?;
                fs::remove_dir(&name)?;
                names = rest;
            }
        }
    }
}
