//! One package in this process, whatever its code is written in. Android: `LoadedApk`.
//!
//! This is the one place that chooses among the kinds of app.

use alloc::{format, rc::Rc, string::String, string::ToString, sync::Arc};
use apk::Apk;
use app_abi::{IActivity, ILibrary};
use content::{ApplicationInfo, Intent};
use interfaces::LayoutParams;
use parcel::{Binder, Error, Result};

use crate::native;

/// A package's code, ready to be called on the main thread.
pub trait LoadedApk {
    /// What makes its components.
    fn library(&self) -> &dyn ILibrary;

    /// Gives a new activity its token, its intent and a window with `params`, of the kind that it
    /// can fill. Android: `Activity.attach`, which makes the `PhoneWindow`.
    fn attach_activity(
        &self,
        activity: &dyn IActivity,
        token: &Binder,
        intent: &Intent,
        params: LayoutParams,
    ) -> Result<Arc<dyn ActivityWindow>>;
}

/// What the lifecycle needs of an activity's window. It starts hidden.
pub trait ActivityWindow {
    fn set_visible(&self, visible: bool);

    /// Takes it off the screen for good.
    fn close(&self);
}

/// Opens the package, and loads its code.
///
/// Step 25. AOSP: `LoadedApk.makeApplication`. The `Application` itself is made in the library.
#[inline(never)]
pub fn load(process_name: &str, info: &ApplicationInfo) -> Result<Rc<dyn LoadedApk>> {
    liblog::step!("LoadedApk.makeApplication");
    let apk = Apk::open_path(&info.source_dir).map_err(|why| refusal(info, why.to_string()))?;
    if apk.is_java() {
        return Err(Error::IllegalState(format!(
            "Unable to start {}: it is a Java app, and Morula has no android.* classes yet",
            info.package_name
        )));
    }
    Ok(Rc::new(native::load(process_name, info, apk)?))
}

/// Where the package's code is, as logs and backtraces name it.
pub fn code_path(info: &ApplicationInfo) -> String {
    format!("{}!/{}", info.source_dir, info.native_library)
}

/// The error for a package whose code cannot be loaded.
pub fn refusal(info: &ApplicationInfo, why: String) -> Error {
    Error::IllegalState(format!("Unable to load {}: {why}", code_path(info)))
}
