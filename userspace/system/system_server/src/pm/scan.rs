//! Finds the packages at boot, and squares them with what the last boot has saved.
//! Android: the constructor of `PackageManagerService`.
//!
//! ```text
//! /system/app ─▶ /data/app ─▶ packages whose APK has gone ─▶ data that belongs to no package
//! ```
//!
//! Since that boot, the system image may have changed, and the power may have failed in the middle
//! of an install. The saved settings decide which of the files in `/data/app` count.

use crate::pm::model::{Installed, Packages, Settings};
use crate::pm::{TAG, dexopt, install::STAGE_SUFFIX, installer};
use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};
use apk::{Apk, Reason};
use content::user_handle::SYSTEM_UID;
use state_file::Found;
use sys::{fs, time::uptime_millis};

const PLATFORM: &str = "/system/framework/framework-res.apk";

struct Scan {
    packages: Packages,
    /// The settings as the last boot left them.
    saved: Settings,
    /// If not, a package may be missing from them by no wish of the user's.
    is_saved_whole: bool,
}

pub fn scan_all(saved: Settings, found: Found) -> Packages {
    let start = uptime_millis();
    let mut scan = Scan {
        packages: Packages::new(saved.clone()),
        saved,
        is_saved_whole: found == Found::Whole,
    };
    if !scan.is_saved_whole {
        scan.recover_uids();
    }
    liblog::event!(boot_progress_pms_system_scan_start, start);
    scan.scan_package(PLATFORM);
    scan.scan_dir("/system/app");
    liblog::event!(boot_progress_pms_data_scan_start, uptime_millis());
    scan.scan_dir("/data/app");
    scan.forget_missing_packages();
    scan.packages.date_unseen(&scan.saved, written_at);
    scan.reconcile_apps_data();
    liblog::event!(boot_progress_pms_scan_end, uptime_millis());

    let (count, time) = (scan.packages.all().count(), uptime_millis() - start);
    let boot = match found {
        Found::Nothing => ", for the first time",
        Found::Whole | Found::Damaged => "",
    };
    let places = "/system/app and /data/app";
    log::info!(target: TAG, "Scanned {count} packages in {places} in {time}ms{boot}");
    scan.packages
}

impl Scan {
    /// The owner of a package's folder is its uid. So lost settings cost no app its data.
    fn recover_uids(&mut self) {
        for name in fs::read_dir("/data/user/0").unwrap_or_default() {
            if let Ok(folder) = fs::symlink_metadata(&format!("/data/user/0/{name}")) {
                self.packages.reserve(&name, folder.uid);
            }
        }
    }

    /// Step 14. AOSP: `PackageManagerService.scanDirLI`.
    #[inline(never)]
    fn scan_dir(&mut self, folder: &str) {
        liblog::step!("PackageManagerService.scanDirLI");
        let mut apks = Vec::new();
        for path in children(folder).unwrap_or_default() {
            if path.ends_with(STAGE_SUFFIX) || self.is_left_over(&path) {
                log::info!(target: TAG, "Removing {path}, which an unfinished change has left");
                installer::remove_code(&path);
            } else {
                apks.extend(children(&path).unwrap_or_else(|_| vec![path]));
            }
        }
        apks.retain(|path| path.to_ascii_lowercase().ends_with(".apk"));
        // Of two files with one package, the one that the settings name is met first.
        let saved = self.saved.packages.values();
        let named = BTreeSet::from_iter(saved.map(|setting| &setting.code_path));
        apks.sort_by_cached_key(|path| !named.contains(path));
        apks.iter().for_each(|path| self.scan_package(path));
    }

    /// Whether `pm install` made this folder, and the settings do not name it: it was never
    /// committed, or has been replaced or uninstalled. What root has put here is not ours to judge.
    fn is_left_over(&self, folder: &str) -> bool {
        let apk = format!("{folder}/base.apk");
        let Some(name) = installed_as(&apk).filter(|_| self.is_saved_whole) else {
            return false;
        };
        let setting = self.saved.packages.get(name);
        let current = setting.map_or("", |setting| &setting.code_path);
        current != apk
            && (current.is_empty() || current.starts_with("/system/") || fs::exists(current))
            && fs::metadata(folder).is_ok_and(|found| found.uid == SYSTEM_UID)
    }

    /// AOSP: `PackageManagerService.scanPackageLI`.
    #[inline(never)]
    fn scan_package(&mut self, path: &str) {
        if let Err(failure) = self.try_scan(path) {
            log::error!(target: TAG, "Failed to scan {path}: {failure}");
        }
    }

    fn try_scan(&mut self, path: &str) -> apk::Result<()> {
        let mut package = parse(path, false)?;
        let name = String::from(package.name());
        let mut old_setting = None;
        if let Some(other) = self.packages.get(&name) {
            if self.is_superseded(&package, other) {
                log::info!(target: TAG, "Removing {path}, which {} has replaced", other.path);
                installer::remove_code(path);
                return Ok(());
            } else if other.is_in_image() == package.is_in_image() {
                let why = format_args!("{name} is already installed from {}", other.path);
                return Err(Reason::DUPLICATE_PACKAGE.because(why));
            }
        } else if package.is_in_image() || !self.is_saved_whole {
            // An update may not change its `sharedUserId`. A new system image may.
            old_setting = self.packages.accept_shared_user(&package);
        }
        let app_id = self.admit_with_data(&mut package).inspect_err(|_| {
            // Without a setting, its data would count as nobody's.
            let restored = old_setting.map(|setting| (name.clone(), setting));
            self.packages.settings.packages.extend(restored);
        })?;
        log::debug!(target: TAG, "Found {name} at {path}, with uid {app_id}");
        if package.is_in_image() && self.is_saved_whole {
            let version = package.manifest.info.version_code;
            match self.saved_image_version(&name) {
                Some(old) if old == version => {}
                Some(old) => log::info!(
                    target: TAG, "System package {name} has gone from version {old} to {version}"
                ),
                None => log::info!(target: TAG, "System package {name} is new"),
            }
        }
        dexopt::renew(&package);
        self.packages.add(package, app_id);
        Ok(())
    }

    fn admit_with_data(&self, package: &mut Installed) -> apk::Result<u32> {
        // What `pm install -d` has let in must be let in again.
        let may_downgrade = installed_as(&package.path).is_some();
        let app_id = self.packages.admit(package, may_downgrade)?;
        let users = Vec::from_iter(self.packages.settings.users.iter().copied());
        let created = installer::create_data(package.name(), app_id, &users);
        created.map_err(|error| Reason::INTERNAL_ERROR.because(error))?;
        Ok(app_id)
    }

    /// Whether an APK that was installed has to give way to `other`, which the scan met first.
    fn is_superseded(&self, package: &Installed, other: &Installed) -> bool {
        let [own, others] = [package, other].map(|package| package.manifest.info.version_code);
        installed_as(&package.path).is_some()
            && if other.is_in_image() {
                // A new image has brought a later version than the user's update.
                others > own && self.saved_image_version(other.name()) != Some(others)
            } else {
                installed_as(&other.path).is_some()
            }
    }

    fn saved_image_version(&self, name: &str) -> Option<i32> {
        self.saved.packages.get(name)?.image_version
    }

    /// A package whose APK is there but was refused keeps all, since a later boot may take it.
    fn forget_missing_packages(&mut self) {
        for (name, setting) in &self.saved.packages {
            let (path, was_in_image) = (&setting.code_path, setting.image_version.is_some());
            if let Some(package) = self.packages.get(name) {
                if was_in_image && !package.is_system {
                    log::warn!(
                        target: TAG,
                        "Updated system package {name} no longer exists; removing system privileges"
                    );
                }
                self.packages.revoke_unrequested(name);
            } else if !path.is_empty() && fs::metadata(path).err() == Some(sys::Errno::ENOENT) {
                if was_in_image {
                    log::warn!(
                        target: TAG,
                        "System package {name} no longer exists; its data will be wiped"
                    );
                } else {
                    log::warn!(target: TAG, "{path} no longer exists; the data of {name} is kept");
                }
                self.packages.remove(name, !was_in_image);
            }
        }
    }

    /// Removes the folders of packages that have gone, before any app can run with their uid.
    fn reconcile_apps_data(&self) {
        let settings = &self.packages.settings;
        for &user_id in &settings.users {
            let mut names = fs::read_dir(&format!("/data/user/{user_id}")).unwrap_or_default();
            names.retain(|name| !settings.packages.contains_key(name));
            for name in names {
                log::warn!(target: TAG, "Destroying the data of {name}, which is not installed");
                installer::try_call(|installd| installd.destroy_app_data(&name, user_id));
            }
        }
    }
}

/// When a file was written, in seconds since 1970. One that does not say is taken to be new.
fn written_at(path: &str) -> u64 {
    let known = fs::metadata(path)
        .ok()
        .map(|file| file.modified().as_secs());
    known
        .filter(|&time| time > 0)
        .unwrap_or(sys::time::since_epoch().as_secs())
}

/// The package, if `path` is where `pm install` puts an APK: `/data/app/PACKAGE-N/base.apk`.
fn installed_as(path: &str) -> Option<&str> {
    let folder = path.strip_prefix("/data/app/")?.strip_suffix("/base.apk")?;
    let (package, number) = folder.rsplit_once('-')?;
    number.parse::<u32>().is_ok().then_some(package)
}

/// The paths in a folder, without the hidden files that macOS and editors leave.
fn children(folder: &str) -> sys::Result<Vec<String>> {
    let names = fs::read_dir(folder)?
        .into_iter()
        .filter(|name| !name.starts_with('.'));
    Ok(names.map(|name| format!("{folder}/{name}")).collect())
}

/// Reads an APK. With `is_thorough`, its code is checked too.
///
/// AOSP: `PackageParser.parsePackage`.
#[inline(never)]
pub fn parse(path: &str, is_thorough: bool) -> apk::Result<Installed> {
    let apk = Apk::open_path(path)?;
    let manifest = apk.parse_package()?;
    let is_java = apk.is_java();
    if is_java {
        dexopt::check(&apk, is_thorough)?;
    } else if path != PLATFORM {
        // The platform's permissions are needed even if its chooser has no code.
        apk.check_library(is_thorough)?;
    }
    let follows_target_sdk = manifest.info.application.follows_target_sdk;
    for component in manifest.components.iter().filter(|_| !follows_target_sdk) {
        if let apk::Declared::Service(info) = &component.declared
            && (info.isolated_process || info.external_service)
        {
            let why = "its code has not opted in with follow_target_sdk";
            log::warn!(target: TAG, "{} will not be isolated: {why}", info.name);
        }
    }
    for (line, warning) in &manifest.warnings {
        log::warn!(target: TAG, "{}, line {line}: {warning}", manifest.info.package_name);
    }
    Ok(Installed {
        manifest,
        path: path.into(),
        is_system: path.starts_with("/system/"),
        is_java,
    })
}
