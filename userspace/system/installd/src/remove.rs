//! Removes what an app has made.
//!
//! An app could swap a folder for a link to someone else's while root is walking it. So the walk
//! is done by a child process with the app's own uid, which no link can lead anywhere new.

use sys::fs::{self, Step, Walk};
use sys::{Errno, Result};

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

/// An app may have locked itself out of its own folders, so each is opened up first.
fn empty(folder: &str) -> Result<()> {
    let mut walk = Walk::new(folder)?;
    while let Some(step) = walk.step()? {
        let (place, is_top) = (walk.place(), walk.depth() == 0);
        match step {
            Step::Name if is_top || place.symlink_metadata()?.is_dir() => {
                place.set_permissions(0o700)?;
                walk.enter_following(is_top)?;
            }
            Step::Name => place.remove_file()?,
            Step::Left if is_top => {}
            Step::Left => place.remove_dir()?,
        }
    }
    Ok(())
}
