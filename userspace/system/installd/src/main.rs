//! Makes and removes the apps' private folders, and unpacks their DEX code.
//! Android: `frameworks/native/cmds/installd`.
//!
//! system_server is not root, so it can neither give a folder to an app nor look into one. This
//! daemon can, and does only these few things, for system_server alone.
//!
//! What it removes is gone for good when it answers. A folder need not be durable, since each
//! boot asks for it again.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod dexopt;
mod impersonate;
mod remove;

use alloc::{format, string::String, vec::Vec};
use content::user_handle::{self, FIRST_APPLICATION_UID, PER_USER_RANGE, ROOT_UID, SYSTEM_UID};
use interfaces::{IInstalld, i_installd::FLAG_CLEAR_CACHE_ONLY};
use parcel::{Error, Interface, Result, Strong};
use sys::fs::{self, Step, Walk};
use sys::{Errno, sync::Arc};

const USERS: &str = "/data/user";

sys::main!(main);

fn main() -> Result<()> {
    liblog::init("installd");
    binder::set_method_names(interfaces::method_name);
    dexopt::prune_cache();
    // One thread for the methods, so that no two ever work on one folder.
    binder::set_max_threads(0);
    binder::services::add(
        "installer",
        Strong::<dyn IInstalld>::new(Arc::new(Installd)).as_binder(),
    )?;
    binder::join_thread_pool()
}

struct Installd;

impl Interface for Installd {}

impl IInstalld for Installd {
    fn create_app_data(&self, package: &str, user_id: i32, app_id: i32) -> Result<()> {
        let (parent, folder) = (user_folder(user_id)?, app_folder(package, user_id)?);
        let app_id = u32::try_from(app_id)
            .ok()
            .filter(|id| (SYSTEM_UID..PER_USER_RANGE).contains(id));
        let uid = user_handle::uid(user_id, app_id.ok_or_else(|| invalid("app id"))?);
        let create = || {
            if !fs::metadata(&parent).is_ok_and(|found| found.uid == SYSTEM_UID) {
                make_folder(&parent, 0o771, SYSTEM_UID)?;
            }
            match fs::symlink_metadata(&folder) {
                Ok(found) if found.uid == uid => Ok(()),
                Ok(_) => {
                    let _ = fs::create_dir(&format!("{folder}/cache"), 0o700);
                    fs::set_permissions(&folder, 0o700).and(give(&folder, uid))
                }
                Err(_) => make_app_folder(&folder, uid),
            }
        };
        create().map_err(|error| failure(&folder, error))
    }

    fn clear_app_data(&self, package: &str, user_id: i32, flags: i32) -> Result<()> {
        let folder = app_folder(package, user_id)?;
        let cleared = fs::metadata(&folder).and_then(|found| match flags & FLAG_CLEAR_CACHE_ONLY {
            0 => remove::app_folder(&folder).and_then(|()| make_app_folder(&folder, found.uid)),
            _ => remove::empty_as(found.uid, &format!("{folder}/cache")),
        });
        durably(&folder, cleared)
    }

    fn destroy_app_data(&self, package: &str, user_id: i32) -> Result<()> {
        let folder = app_folder(package, user_id)?;
        durably(&folder, remove::app_folder(&folder))
    }

    fn destroy_user_data(&self, user_id: i32) -> Result<()> {
        let parent = user_folder(user_id)?;
        let removed = children(&parent)
            .iter()
            .try_for_each(|folder| remove::app_folder(folder));
        let removed = removed.and_then(|()| remove::unless_gone(fs::remove_dir(&parent)));
        durably(&parent, removed)
    }

    fn free_cache(&self, target_free_bytes: i64) -> Result<()> {
        enforce_system()?;
        let apps = children(USERS).into_iter().flat_map(|user| children(&user));
        let mut apps =
            Vec::from_iter(apps.map(|app| (size_of(&format!("{app}/cache")).unwrap_or(0), app)));
        apps.sort_unstable();
        while fs::space("/data").is_ok_and(|space| (space.available as i64) < target_free_bytes)
            && let Some((size @ 1.., app)) = apps.pop()
        {
            let cache = format!("{app}/cache");
            match fs::metadata(&app).and_then(|found| remove::empty_as(found.uid, &cache)) {
                Ok(()) => log::info!("Freed {size} bytes in {cache}"),
                Err(error) => log::warn!("Cannot empty {cache}: {error}"),
            }
        }
        Ok(())
    }

    fn rm_package_dir(&self, path: &str) -> Result<()> {
        enforce_system()?;
        let name = path
            .strip_prefix("/data/app/")
            .filter(|name| is_file_name(name));
        name.ok_or_else(|| invalid("package path"))?;
        durably(path, remove::unless_gone(fs::remove_dir_all(path)))?;
        dexopt::prune_cache();
        Ok(())
    }

    fn kill_uid(&self, uid: i32) -> Result<()> {
        enforce_system()?;
        let is_app = |&uid: &u32| user_handle::app_id(uid) >= FIRST_APPLICATION_UID;
        let uid = u32::try_from(uid).ok().filter(is_app);
        let killed = impersonate::kill_all(uid.ok_or_else(|| invalid("uid"))?);
        killed.map_err(|error| failure("kill", error))
    }

    fn dexopt(&self, apk_path: &str, reason: &str) -> Result<()> {
        enforce_system()?;
        let below = ["/data/app/", "/system/app/"]
            .iter()
            .find_map(|top| apk_path.strip_prefix(top));
        let below = below.filter(|below| below.split('/').all(is_file_name));
        below.ok_or_else(|| invalid("package path"))?;
        dexopt::dexopt(apk_path, reason)
    }
}

fn enforce_system() -> Result<()> {
    match binder::calling_uid() {
        ROOT_UID | SYSTEM_UID => Ok(()),
        uid => Err(Error::Security(format!(
            "UID {uid} is not expected UID {SYSTEM_UID}"
        ))),
    }
}

fn invalid(what: &str) -> Error {
    Error::IllegalArgument(format!("Invalid {what}"))
}

fn failure(path: &str, error: Errno) -> Error {
    Error::ServiceSpecific(error.0, format!("{path}: {error}"))
}

/// The answer to a removal at `path`. ext4 commits changes in order, so one sync covers a tree.
fn durably(path: &str, removed: sys::Result<()>) -> Result<()> {
    let synced = removed.and_then(|()| remove::unless_gone(state_file::sync_name(path)));
    synced.map_err(|error| failure(path, error))
}

fn is_file_name(name: &str) -> bool {
    !name.contains('/') && !matches!(name, "" | "." | "..")
}

/// Every call that names a user's folder is checked here.
fn user_folder(user_id: i32) -> Result<String> {
    enforce_system()?;
    match user_id {
        0..21_474 => Ok(format!("{USERS}/{user_id}")),
        _ => Err(invalid("user")),
    }
}

fn app_folder(package: &str, user_id: i32) -> Result<String> {
    let parent = user_folder(user_id)?;
    is_file_name(package)
        .then(|| format!("{parent}/{package}"))
        .ok_or_else(|| invalid("package"))
}

fn children(folder: &str) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap_or_default();
    names
        .iter()
        .map(|name| format!("{folder}/{name}"))
        .collect()
}

fn make_folder(path: &str, mode: u32, owner: u32) -> sys::Result<()> {
    fs::create_dir_all(path, mode)?;
    fs::set_permissions(path, mode)?;
    fs::chown(path, owner, owner)
}

/// The folder is root's until all is in it.
fn make_app_folder(folder: &str, uid: u32) -> sys::Result<()> {
    make_folder(folder, 0o700, ROOT_UID)?;
    make_folder(&format!("{folder}/cache"), 0o700, uid)?;
    fs::chown(folder, uid, uid)
}

/// Hands over a tree that came with the initrd or was left half made, from the leaves up.
fn give(path: &str, uid: u32) -> sys::Result<()> {
    let mut walk = Walk::new(path)?;
    while let Some(step) = walk.step()? {
        if step == Step::Name && walk.place().symlink_metadata()?.is_dir() {
            walk.enter()?;
        } else {
            walk.place().chown(uid, uid)?;
        }
    }
    Ok(())
}

/// The space that the files in a tree take. Its app may be running, so what vanishes is left out.
fn size_of(path: &str) -> sys::Result<u64> {
    let (mut walk, mut bytes) = (Walk::new(path)?, 0);
    while let Some(step) = walk.step()? {
        match walk.place().symlink_metadata() {
            Ok(found) if !found.is_dir() => bytes += found.blocks * 512,
            Ok(_) if step == Step::Name => _ = walk.enter(),
            _ => {}
        }
    }
    Ok(bytes)
}
