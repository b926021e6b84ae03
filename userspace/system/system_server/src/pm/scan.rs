//! Finds the packages at boot.

use crate::pm::model::{Installed, Packages};
use crate::pm::{TAG, install::STAGE_SUFFIX, installer};
use alloc::{format, string::String, vec, vec::Vec};
use apk::{Apk, Reason};
use sys::{fs, time::uptime_millis};

const PLATFORM: &str = "/system/framework/framework-res.apk";

pub fn scan_all(packages: &mut Packages) {
    let start = uptime_millis();
    liblog::event!(boot_progress_pms_system_scan_start, start);
    scan_package(packages, PLATFORM);
    scan_dir(packages, "/system/app");
    liblog::event!(boot_progress_pms_data_scan_start, uptime_millis());
    scan_dir(packages, "/data/app");
    reconcile_apps_data(packages);
    liblog::event!(boot_progress_pms_scan_end, uptime_millis());
    let (count, time) = (packages.all().count(), uptime_millis() - start);
    log::info!(target: TAG, "Scanned {count} packages in /system/app and /data/app in {time}ms");
}

/// Removes the folders that an unfinished uninstall has left, before their uid is given out again.
fn reconcile_apps_data(packages: &Packages) {
    for &user_id in &packages.settings.users {
        let names = fs::read_dir(&format!("/data/user/{user_id}")).unwrap_or_default();
        for name in names
            .iter()
            .filter(|name| !packages.settings.packages.contains_key(*name))
        {
            log::warn!(target: TAG, "Destroying the data of {name}, which is not installed");
            installer::try_call(|installd| installd.destroy_app_data(name, user_id));
        }
    }
}

#[inline(never)]
fn scan_dir(packages: &mut Packages, folder: &str) {
    liblog::step!("PackageManagerService.scanDirLI");
    let mut apks = Vec::new();
    for path in children(folder).unwrap_or_default() {
        if path.ends_with(STAGE_SUFFIX) {
            // An install that the last system_server did not live to finish.
            installer::remove_code(&path);
        } else {
            apks.extend(children(&path).unwrap_or_else(|_| vec![path]));
        }
    }
    apks.retain(|path| path.to_ascii_lowercase().ends_with(".apk"));
    // If that system_server left two versions of a package, the newer file is met first.
    apks.sort_by_cached_key(|path| {
        let time = fs::metadata(path)
            .ok()
            .filter(|_| is_from_install(path))
            .map(|metadata| metadata.modified());
        core::cmp::Reverse(time)
    });
    apks.iter().for_each(|path| scan_package(packages, path));
}

/// Whether `path` is where `pm install` puts an APK: `/data/app/PACKAGE-N/base.apk`.
fn is_from_install(path: &str) -> bool {
    let folder = path
        .strip_prefix("/data/app/")
        .and_then(|rest| rest.strip_suffix("/base.apk"));
    let parts = folder.and_then(|folder| folder.rsplit_once('-'));
    parts.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
}

/// The paths in a folder, without the hidden files that macOS and editors leave.
fn children(folder: &str) -> sys::Result<Vec<String>> {
    let names = fs::read_dir(folder)?
        .into_iter()
        .filter(|name| !name.starts_with('.'));
    Ok(names.map(|name| format!("{folder}/{name}")).collect())
}

fn scan_package(packages: &mut Packages, path: &str) {
    if let Err(failure) = try_scan(packages, path) {
        log::error!(target: TAG, "Failed to scan {path}: {failure}");
    }
}

fn try_scan(packages: &mut Packages, path: &str) -> apk::Result<()> {
    let mut package = parse(path, false)?;
    let name = String::from(package.name());
    if let Some(old) = packages
        .get(&name)
        .filter(|other| other.is_in_image() == package.is_in_image())
    {
        if is_from_install(path) && is_from_install(&old.path) {
            log::info!(target: TAG, "Removing {path}, which {} has replaced", old.path);
            installer::remove_code(path);
            return Ok(());
        }
        let why = format_args!("{name} is already installed from {}", old.path);
        return Err(Reason::DUPLICATE_PACKAGE.because(why));
    }
    // What `pm install -d` has let in must be let in again.
    let app_id = packages.admit(&mut package, is_from_install(path))?;
    let users = Vec::from_iter(packages.settings.users.iter().copied());
    let created = installer::create_data(&name, app_id, &users);
    created.map_err(|error| Reason::INTERNAL_ERROR.because(error))?;
    log::debug!(target: TAG, "Found {name} at {path}, with uid {app_id}");
    packages.add(package, app_id);
    Ok(())
}

/// Reads an APK. With `is_thorough`, its library is unpacked and checked too.
pub fn parse(path: &str, is_thorough: bool) -> apk::Result<Installed> {
    let apk = Apk::open_path(path)?;
    let manifest = apk.parse_package()?;
    // The platform's permissions are needed even if its chooser has no code.
    if path != PLATFORM {
        apk.check_library(is_thorough)?;
    }
    for (line, warning) in &manifest.warnings {
        log::warn!(target: TAG, "{}, line {line}: {warning}", manifest.info.package_name);
    }
    Ok(Installed {
        manifest,
        path: path.into(),
        is_system: path.starts_with("/system/"),
    })
}
