//! Sees to it that a Java app's code can be mapped. Android: `PackageDexOptimizer`.
//!
//! Nothing is saved about that: a [`vdex`] says itself whether it is up to date.
//!
//! Differs from Android: of its compiler filters there is only `extract`.

use crate::pm::install::reason_for;
use crate::pm::installer;
use crate::pm::model::Installed;
use alloc::string::String;
use apk::vdex::{self, Vdex};
use apk::{Apk, Reason};
use core::fmt::{self, Write};
use parcel::Error;
use sys::Errno;
use sys::fs::{self, File};

const TAG: &str = "PackageDexOptimizer";
const CORE_LIBRARY: &str = "/system/framework/core.jar";

/// Where the virtual machine would find an APK's code. The names are those of `dumpsys package`.
enum Status {
    /// In its vdex, which was made for this reason.
    Extract(String),
    /// In the APK, where it is stored as it is.
    RunFromApk,
    /// Nowhere, so each process would unpack a copy in memory.
    RunFromApkFallback,
}

/// Android: `DexFile.getDexOptNeeded`.
fn status(path: &str) -> apk::Result<Status> {
    let wanted = Vdex::of(&Apk::open_path(path)?)?;
    if !wanted.is_needed() {
        return Ok(Status::RunFromApk);
    }
    let file = File::open(&vdex::path_for(path)).ok();
    let reason = file.and_then(|file| wanted.recognise(&file));
    Ok(reason.map_or(Status::RunFromApkFallback, Status::Extract))
}

/// Refuses DEX code that cannot run here. With `is_thorough`, also code that is damaged and that
/// installd will not read.
pub fn check(apk: &Apk<File>, is_thorough: bool) -> apk::Result<()> {
    if !fs::exists(CORE_LIBRARY) {
        let why = "its code is DEX, and this system was built without Java (JAVA=0)";
        return Err(Reason::DEXOPT.because(why));
    }
    let code = Vdex::of(apk)?;
    if is_thorough && !code.is_needed() {
        code.write(apk, "", &mut |_| ())?;
    }
    Ok(())
}

/// Has installd unpack a package's code, unless there is no need.
#[inline(never)]
pub fn perform_dex_opt(package: &Installed, reason: &str) -> apk::Result<()> {
    let (name, path) = (package.name(), &package.path);
    if !package.is_java || !matches!(status(path)?, Status::RunFromApkFallback) {
        return Ok(());
    }
    log::info!(
        target: TAG,
        "Running dexopt on: {path} pkg={name} isa=arm64 targetFilter=extract reason={reason}"
    );
    installer::call(|installd| installd.dexopt(path, reason)).map_err(|error| match error {
        Error::ServiceSpecific(code, why) if Errno(code) == Errno::EINVAL => {
            Reason::INVALID_APK.because(why)
        }
        Error::ServiceSpecific(code, why) => reason_for(Errno(code)).because(why),
        other => Reason::DEXOPT.because(other),
    })
}

/// The same at boot. A package that is installed stays so, even if this fails.
pub fn renew(package: &Installed) {
    if let Err(failure) = perform_dex_opt(package, "boot") {
        let (name, why) = (package.name(), failure.message);
        log::warn!(target: TAG, "Failed to dexopt {name}, so it will run from its APK: {why}");
    }
}

/// A package's lines under `Dexopt state:`.
pub fn dump(out: &mut String, package: &Installed) -> fmt::Result {
    let (name, path) = (package.name(), &package.path);
    write!(out, "  [{name}]\n    path: {path}\n      arm64: ")?;
    let (status, reason) = match status(path) {
        Ok(Status::Extract(reason)) => ("extract", reason),
        Ok(Status::RunFromApk) => ("run-from-apk", "unknown".into()),
        Ok(Status::RunFromApkFallback) => ("run-from-apk-fallback", "unknown".into()),
        Err(failure) => return writeln!(out, "[Exception]: {}", failure.message),
    };
    writeln!(out, "[status={status}] [reason={reason}]")
}
