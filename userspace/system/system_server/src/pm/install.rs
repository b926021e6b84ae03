//! Installs, updates and uninstalls while the system runs.
//! Android: `PackageInstallerSession`, `installPackageLI` and `deletePackageX`.
//!
//! ```text
//! copy to a stage ─▶ check ─▶ dexopt ─▶ sync, rename ─▶ save the settings ─▶ remove the old APK
//! ```
//!
//! The save is what installs or uninstalls, because the settings name the APK that counts. So a
//! power cut at any point leaves the old version or the new, and the next [`scan`] tidies up.

use crate::am::activity_manager;
use crate::common::local;
use crate::pm::changes::package_intent;
use crate::pm::{PackageManagerService, TAG, dexopt, installer, scan};
use crate::storage::DeviceStorageMonitorService;
use alloc::{format, string::String, vec, vec::Vec};
use apk::limits::MAX_APK_SIZE;
use apk::{Failure, Reason};
use content::{Intent, user_handle::USER_ALL};
use core::sync::atomic::{AtomicU32, Ordering};
use parcel::ParcelFileDescriptor;
use sys::Errno;
use sys::fs::{self, File};

/// How the name of a stage ends.
pub const STAGE_SUFFIX: &str = ".tmp";

/// The options of `pm install`.
#[derive(Default)]
pub struct InstallOptions {
    pub must_be_new: bool,
    pub may_be_test: bool,
    pub may_downgrade: bool,
    pub grants_permissions: bool,
    /// Who is to be remembered as its source, such as a store.
    pub installer: Option<String>,
    /// The package that the APK must have.
    pub package: Option<String>,
    /// The user who is to get it, if not all are.
    pub user_id: Option<i32>,
}

/// A folder of `/data/app`, which is removed when this is dropped unless it has been renamed.
pub struct Stage {
    folder: String,
    /// That of its APK.
    pub size: u64,
}

impl Stage {
    /// Takes an APK from `input`: that many bytes, or else all.
    pub fn receive(input: &ParcelFileDescriptor, size: Option<u64>) -> apk::Result<Self> {
        static COUNT: AtomicU32 = AtomicU32::new(1);
        let file = binder::file::borrow(input).metadata().ok();
        let known_size = size.or(file.map(|file| file.size)).unwrap_or(0);
        Failure::check_size("the APK", known_size, MAX_APK_SIZE)?;
        installer::try_call(|installd| installd.free_cache(2 * known_size as i64));
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let folder = format!("/data/app/vmdl{number}{STAGE_SUFFIX}");
        let mut stage = Self { folder, size: 0 };
        let file = stage.create().map_err(storage_failure)?;
        let (mut buffer, mut copied) = (vec![0; 64 * 1024], 0);
        while size != Some(copied) {
            let room = size
                .map_or(u64::MAX, |size| size - copied)
                .min(buffer.len() as u64);
            let length = input.read(&mut buffer[..room as usize]);
            match (
                length.map_err(|error| Reason::INVALID_URI.because(error))?,
                size,
            ) {
                (0, None) => break,
                (0, Some(size)) => {
                    let why = format_args!("the input ended after {copied} of {size} bytes");
                    return Err(Reason::INVALID_APK.because(why));
                }
                (length, _) => {
                    copied += length as u64;
                    Failure::check_size("the APK", copied, MAX_APK_SIZE)?;
                    file.write_all(&buffer[..length]).map_err(storage_failure)?;
                }
            }
        }
        stage.size = copied;
        Ok(stage)
    }

    /// Every app can read every APK, as on Android.
    fn create(&self) -> sys::Result<File> {
        fs::create_dir(&self.folder, 0o755)?;
        fs::set_permissions(&self.folder, 0o755)?;
        let file = File::create(&self.apk())?;
        fs::set_permissions(&self.apk(), 0o644).map(|()| file)
    }

    fn apk(&self) -> String {
        format!("{}/base.apk", self.folder)
    }

    /// system_server may use the blocks that `/data` reserves, but no APK may stay in them.
    pub fn unless_low_on_room(self) -> apk::Result<Self> {
        let storage = local::get::<DeviceStorageMonitorService>();
        if !storage.check_low() {
            return Ok(self);
        }
        // The stage itself may be what took the room.
        drop(self);
        storage.check_low();
        Err(Reason::INSUFFICIENT_STORAGE.because("It would leave /data low on room"))
    }

    /// Moves it to `/data/app/PACKAGE-N`, durably, and returns the APK's new path.
    fn commit(self, package: &str) -> apk::Result<String> {
        let synced = File::open(&self.apk()).and_then(|apk| apk.sync_all());
        let synced = synced.and_then(|()| state_file::sync_name(&self.apk()));
        synced.map_err(storage_failure)?;
        let mut folders = (1_u32..).map(|number| format!("/data/app/{package}-{number}"));
        let folder = folders
            .find(|folder| !fs::exists(folder))
            .unwrap_or_default();
        fs::rename(&self.folder, &folder).map_err(storage_failure)?;
        state_file::sync_name(&folder).map_err(storage_failure)?;
        Ok(format!("{folder}/base.apk"))
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn storage_failure(error: Errno) -> Failure {
    reason_for(error).because(error)
}

pub fn reason_for(error: Errno) -> Reason {
    match error {
        Errno::ENOSPC | Errno::EDQUOT | Errno::ENOMEM => Reason::INSUFFICIENT_STORAGE,
        _ => Reason::INTERNAL_ERROR,
    }
}

impl PackageManagerService {
    pub(crate) fn users(&self) -> Vec<i32> {
        let packages = self.packages.lock();
        packages.settings.users.iter().copied().collect()
    }

    /// The users who have a package.
    fn users_of(&self, name: &str) -> Vec<i32> {
        let mut users = self.users();
        users.retain(|&user_id| self.uid_of(name, user_id).is_ok());
        users
    }

    /// Installs an APK that has been staged.
    #[inline(never)]
    pub(crate) fn install_package(
        &self,
        stage: Stage,
        options: &InstallOptions,
    ) -> apk::Result<()> {
        let stage = stage.unless_low_on_room()?;
        let _installing = self.installing.lock();
        let mut new = scan::parse(&stage.apk(), true)?;
        let (name, info) = (String::from(new.name()), new.manifest.info.clone());
        if let Some(wanted) = options.package.as_ref().filter(|wanted| **wanted != name) {
            let why = format_args!("Specified package {wanted} inconsistent with {name}");
            return Err(Reason::INVALID_APK.because(why));
        }
        new.check_needs(options.may_be_test)?;
        for library in new.manifest.uses_libraries.iter().map(|it| &it.name) {
            log::warn!(target: TAG, "{name} uses the library {library}, whose classes are absent");
        }
        if options.must_be_new && self.packages.lock().get(&name).is_some() {
            let why = format_args!("Attempt to re-install {name} without first uninstalling");
            return Err(Reason::ALREADY_EXISTS.because(why));
        }
        self.packages.lock().check_permission_model(&new)?;
        self.packages.lock().check_declarations(&new)?;
        let app_id = self
            .packages
            .lock()
            .admit(&mut new, options.may_downgrade)?;
        dexopt::perform_dex_opt(&new, "install")?;
        let stage = stage.unless_low_on_room()?;
        let created = installer::create_data(&name, app_id, &self.users());
        created.map_err(|error| Reason::INSUFFICIENT_STORAGE.because(error))?;
        let path = stage.commit(&name)?;
        new.path = path.clone();

        let old = self.edit(|packages| {
            let old = packages.install(new, app_id);
            let now = sys::time::since_epoch().as_secs();
            packages.note_install(&name, now, options.installer.clone());
            packages.install_for(&name, options.user_id, old.is_none());
            let mut users = packages.settings.users.clone();
            users.retain(|&id| options.user_id.is_none_or(|only| only == id));
            users.retain(|&id| {
                packages
                    .any_view(&name, id)
                    .is_some_and(|it| !it.state.uninstalled)
            });
            for permission in info
                .requested_permissions
                .iter()
                .filter(|_| options.grants_permissions)
            {
                for &user_id in &users {
                    // Those that cannot be granted are passed over.
                    let _ = packages.set_granted(&name, permission, user_id, true);
                }
            }
            old
        });
        let old = old.map_err(|failure| {
            self.abandon(&name, &path);
            reason_for(failure.cause).because(failure)
        })?;
        log::info!(target: TAG, "Installed {name} version {} at {path}", info.version_code);
        match old {
            Some(old) => self.finish_update(&name, app_id, &old.path),
            None => {
                for user_id in self.users_of(&name) {
                    let added =
                        package_intent(Intent::ACTION_PACKAGE_ADDED, &name, app_id, user_id);
                    activity_manager().broadcast(&added, None, user_id);
                }
                self.launchers
                    .broadcast(|launcher, _| launcher.on_package_added(&name));
            }
        }
        Ok(())
    }

    /// Takes back the files of an install that could not be saved.
    fn abandon(&self, name: &str, path: &str) {
        installer::remove_code(path);
        let had_data = self.packages.lock().settings.packages.contains_key(name);
        for user_id in self.users().into_iter().filter(|_| !had_data) {
            installer::try_call(|installd| installd.destroy_app_data(name, user_id));
        }
    }

    /// Ends the old version of a package whose new version is in the tables.
    fn finish_update(&self, name: &str, app_id: u32, old_path: &str) {
        activity_manager().kill_package(name, USER_ALL, "installPackageLI");
        installer::remove_code(old_path);
        let actions = [
            Intent::ACTION_PACKAGE_REMOVED,
            Intent::ACTION_PACKAGE_ADDED,
            Intent::ACTION_PACKAGE_REPLACED,
        ];
        for user_id in self.users_of(name) {
            let news = actions.map(|action| {
                package_intent(action, name, app_id, user_id)
                    .with_extra(Intent::EXTRA_REPLACING, true)
            });
            let own = Intent::new(Intent::ACTION_MY_PACKAGE_REPLACED).with_package(name);
            for intent in news.iter().chain([&own]) {
                activity_manager().broadcast(intent, None, user_id);
            }
        }
        self.launchers
            .broadcast(|launcher, _| launcher.on_package_changed(name));
    }

    /// Uninstalls a package for all users, or says why not. It may be one that has only a setting,
    /// because the scan refused it or because its data was kept.
    pub(crate) fn uninstall(&self, name: &str, keeps_data: bool) -> Result<(), String> {
        let _installing = self.installing.lock();
        let refusal = |why: &str| format!("DELETE_FAILED_INTERNAL_ERROR: {name} {why}");
        let removed = self.edit(|packages| {
            let old = packages.settings.packages.get(name).cloned();
            let old = old.filter(|old| !(keeps_data && old.code_path.is_empty()));
            let old = old.ok_or_else(|| refusal("is not installed"))?;
            if old.code_path.starts_with("/system/") {
                return Err(refusal(
                    "came with the system image, and can only be disabled",
                ));
            }
            packages.remove(name, keeps_data);
            Ok((old, packages.get(name).is_some()))
        });
        let removed = removed.map_err(|failure| refusal(&format!("stays. {failure}")));
        let (old, is_original_back) = removed??;
        let (app_id, path) = (old.app_id, &old.code_path);
        match path.as_str() {
            "" => log::info!(target: TAG, "Uninstalled {name}, of which only data was left"),
            path => log::info!(target: TAG, "Uninstalled {name} from {path}"),
        }
        if is_original_back {
            self.finish_update(name, app_id, path);
            return Ok(());
        }
        activity_manager().force_stop_package(name, USER_ALL, "deletePackageX");
        installer::remove_code(path);
        let is_uid_free = !self.app_ids().contains(&app_id);
        for user_id in self.users() {
            if is_uid_free {
                installer::retire_uid(user_id, app_id);
            }
            let mut actions = vec![Intent::ACTION_PACKAGE_REMOVED];
            if !keeps_data {
                installer::try_call(|installd| installd.destroy_app_data(name, user_id));
                actions.push(Intent::ACTION_PACKAGE_FULLY_REMOVED);
            }
            for action in actions {
                let intent = package_intent(action, name, app_id, user_id);
                let intent = intent.with_extra(Intent::EXTRA_DATA_REMOVED, !keeps_data);
                activity_manager().broadcast(&intent, None, user_id);
            }
        }
        self.launchers
            .broadcast(|launcher, _| launcher.on_package_removed(name));
        Ok(())
    }
}
