//! Carries what the initrd has in `/data` over to what is mounted there. Android has no such step.
//!
//! At each boot, an overlay's files replace those of the same name, and the others stay.

use alloc::format;
use sys::{Errno, Result, fs, users};

const DATA: &str = "/data";
/// Where the files wait, since the mount would hide them.
const SEED: &str = "/data.initrd";

/// The files that have been moved out of the way.
pub struct Seed(());

/// To be called before `target` is mounted.
pub fn take(target: &str) -> Option<Seed> {
    if target != DATA || fs::read_dir(DATA).ok()?.is_empty() {
        return None;
    }
    fs::rename(DATA, SEED).ok()?;
    let _ = fs::create_dir(DATA, 0o771);
    Some(Seed(()))
}

impl Seed {
    pub fn plant(self) {
        move_contents(SEED, DATA);
        // If something could not be moved, this fails, and it stays where it can be found.
        let _ = fs::remove_dir(SEED);
    }
}

fn move_contents(from: &str, to: &str) {
    for name in fs::read_dir(from).unwrap_or_default() {
        let (from, mut to) = (format!("{from}/{name}"), format!("{to}/{name}"));
        // At a first boot, init.rc has not yet made the one a link to the other.
        if to == "/data/user/0" && fs::symlink_metadata(&from).is_ok_and(|found| found.is_dir()) {
            to = "/data/data".into();
        }
        if let Err(error) = move_one(&from, &to) {
            log::error!("Cannot lay the overlay's {to} over /data: {error}");
        }
    }
}

fn move_one(from: &str, to: &str) -> Result<()> {
    let new = fs::symlink_metadata(from)?;
    let mut keeps_owner = false;
    if new.is_symlink() {
        let _ = fs::remove_file(to);
        fs::symlink(&fs::read_link(from)?, to)?;
    } else if new.is_file() {
        state_file::replace(to, &fs::read(from)?, new.permissions())?;
        fs::set_permissions(to, new.permissions())?;
    } else if new.is_dir() {
        match fs::symlink_metadata(to) {
            Err(_) => fs::create_dir(to, new.permissions())?,
            // A link that an app has made could lead anywhere.
            Ok(old) if old.is_dir() || old.is_symlink() && old.uid == users::ROOT => {
                keeps_owner = !is_an_apps_folder(to);
            }
            Ok(_) => return Err(Errno::ENOTDIR),
        }
        move_contents(from, to);
    } else {
        return Err(Errno::EINVAL);
    }
    if !keeps_owner {
        fs::chown(to, new.uid, new.gid)?;
    }
    if new.is_dir() {
        let _ = fs::remove_dir(from);
        return Ok(());
    }
    fs::remove_file(from)
}

/// If such a folder has changed hands, installd gives it back to its app, with all that is in it.
fn is_an_apps_folder(path: &str) -> bool {
    let is_below = |folder, depth| {
        let rest = path.strip_prefix(folder);
        rest.is_some_and(|rest: &str| rest.split('/').count() == depth)
    };
    is_below("/data/data/", 1) || is_below("/data/user/", 2)
}
