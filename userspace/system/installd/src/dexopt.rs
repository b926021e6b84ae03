//! Unpacks an APK's DEX files into its [`vdex`]. Android: `dexopt.cpp`, with the filter `extract`.
//!
//! A vdex is written under another name, synced, and renamed. So after a power cut it is whole or
//! absent, and the package manager asks again for one that is absent.
//!
//! Differs from Android, which forks `dex2oat` with the app's rights, because that parses the code.
//! Here it is only copied.

use crate::{children, failure, make_folder, remove};
use alloc::{format, vec::Vec};
use apk::vdex::{self, DALVIK_CACHE, Vdex};
use apk::{Apk, Failure};
use content::user_handle::SYSTEM_UID;
use parcel::{Error, Result};
use sys::Errno;
use sys::fs::{self, File};

/// How much is written at a time.
const BUFFER_SIZE: usize = 128 << 10;

#[inline(never)]
pub fn dexopt(apk_path: &str, reason: &str) -> Result<()> {
    let apk = Apk::open_path(apk_path).map_err(bad_apk)?;
    let wanted = Vdex::of(&apk).map_err(bad_apk)?;
    let path = vdex::path_for(apk_path);
    let failed = |error| failure(&path, error);

    // A stale one, and the draft that a power cut has left, give their room to the new one.
    let draft = format!("{path}.new");
    for old in [&path, &draft] {
        remove::unless_gone(fs::remove_file(old)).map_err(failed)?;
    }
    // Root could write on into the disk's reserve, which is not there for apps.
    let (size, room) = (wanted.size, fs::space("/data").map_err(failed)?.available);
    if size as u64 > room {
        let why = format!("its DEX code takes {size} bytes unpacked, and /data has {room} free");
        return Err(Error::ServiceSpecific(Errno::ENOSPC.0, why));
    }
    make_folders_above(&path).map_err(failed)?;
    let written = write(&wanted, &apk, reason, &draft);
    let renamed = written.and_then(|()| fs::rename(&draft, &path).map_err(failed));
    renamed.inspect_err(|_| _ = fs::remove_file(&draft))?;
    state_file::sync_name(&path).map_err(failed)
}

fn write(wanted: &Vdex, apk: &Apk<File>, reason: &str, path: &str) -> Result<()> {
    let failed = |error| failure(path, error);
    let file = File::create(path).map_err(failed)?;
    let (mut buffer, mut written) = (Vec::with_capacity(BUFFER_SIZE), Ok(()));
    let unpacked = wanted.write(apk, reason, &mut |piece| {
        if buffer.len() + piece.len() > BUFFER_SIZE {
            written = written.and_then(|()| file.write_all(&buffer));
            buffer.clear();
        }
        buffer.extend_from_slice(piece);
    });
    unpacked.map_err(bad_apk)?;
    let written = written.and_then(|()| file.write_all(&buffer));
    // Every app can read every APK, and so its code.
    let opened = written.and_then(|()| fs::set_permissions(path, 0o644));
    opened.and_then(|()| file.sync_all()).map_err(failed)
}

/// `oat/arm64` is the system's, which removes an install that it has given up.
fn make_folders_above(path: &str) -> sys::Result<()> {
    let Some((code_folder, _)) = path.rsplit_once("/oat/arm64/") else {
        // init has made the cache's.
        return Ok(());
    };
    make_folder(&format!("{code_folder}/oat"), 0o771, SYSTEM_UID)?;
    make_folder(&format!("{code_folder}/oat/arm64"), 0o771, SYSTEM_UID)
}

/// Removes from the cache what belongs to no APK. A vdex in `oat` goes with its APK's folder.
pub fn prune_cache() {
    for path in children(DALVIK_CACHE) {
        let apk = path.rsplit('/').next().and_then(vdex::apk_for);
        if !apk.is_some_and(|apk| fs::exists(&apk)) && fs::remove_file(&path).is_ok() {
            log::info!("Removed {path}, which belongs to no APK");
        }
    }
}

fn bad_apk(failure: Failure) -> Error {
    Error::ServiceSpecific(Errno::EINVAL.0, failure.message)
}
