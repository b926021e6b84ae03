//! The package manager's line to installd. Android: `Installer`.

use crate::pm::TAG;
use content::user_handle;
use interfaces::IInstalld;
use parcel::{Error, Result};

/// Makes a call. If installd dies, it is made again once init has brought it back.
pub fn call(work: impl Fn(&dyn IInstalld) -> Result<()>) -> Result<()> {
    loop {
        match work(&*binder::services::wait_for::<dyn IInstalld>("installer")) {
            // servicemanager is about to hear of it too, and then the lookup waits.
            Err(Error::DeadObject) => sys::thread::yield_now(),
            result => return result,
        }
    }
}

/// Like [`call`], where nothing is to be done about a failure but to log it.
pub fn try_call(work: impl Fn(&dyn IInstalld) -> Result<()>) {
    if let Err(error) = call(work) {
        log::error!(target: TAG, "installd failed: {error}");
    }
}

/// Makes a package's folder for each of `users`.
pub fn create_data(package: &str, app_id: u32, users: &[i32]) -> Result<()> {
    call(|installd| {
        users
            .iter()
            .try_for_each(|&user| installd.create_app_data(package, user, app_id as i32))
    })
}

/// Leaves no process with a uid that another app may get next.
pub fn retire_uid(user_id: i32, app_id: u32) {
    if app_id >= user_handle::FIRST_APPLICATION_UID {
        try_call(|installd| installd.kill_uid(user_handle::uid(user_id, app_id) as i32));
    }
}

/// Removes an APK of `/data/app`, with its folder if it has one.
pub fn remove_code(path: &str) {
    let below = path
        .strip_prefix("/data/app/")
        .and_then(|rest| rest.split('/').next());
    if let Some(name) = below {
        try_call(|installd| installd.rm_package_dir(&alloc::format!("/data/app/{name}")));
    }
}
