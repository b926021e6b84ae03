//! One package in this process: its code, and what the runtime does for it. Android: `LoadedApk`.

use alloc::{format, string::String, string::ToString, sync::Arc, vec::Vec};
use apk::Apk;
use app_abi::{ILibrary, IPhoneWindow, IRuntime, IWindowCallback, Sink};
use content::ApplicationInfo;
use interfaces::LayoutParams;
use parcel::{Error, Interface, Object, Result, Strong};
use sys::fs::File;

use crate::loader;
use crate::phone_window::PhoneWindow;

/// The APK stays open, so an update or an uninstall takes nothing from under a running app.
struct LoadedApk(Apk<File>);

/// Maps the package's library, and introduces the two sides to each other.
#[inline(never)]
pub fn load(process_name: &str, info: &ApplicationInfo) -> Result<Strong<dyn ILibrary>> {
    liblog::step!("LoadedApk.makeApplication");
    let path = format!("{}!/{}", info.source_dir, info.native_library);
    let refuse = |why: String| Error::IllegalState(format!("Unable to load {path}: {why}"));
    let apk = Apk::open_path(&info.source_dir).map_err(|why| refuse(why.to_string()))?;
    let entry = loader::load(info, &apk, &path).map_err(refuse)?;

    let (needed, mut answer) = Sink::collect_objects(|library| entry(app_abi::table(), library));
    let Some(Object::Binder(library)) = answer.pop() else {
        let ours = app_abi::VERSION;
        return Err(refuse(format!(
            "it needs app ABI {needed}, and this system has {ours}"
        )));
    };
    let library = library.into_interface::<dyn ILibrary>();
    library.attach(&Strong::new(Arc::new(LoadedApk(apk))), process_name, info)?;
    Ok(library)
}

impl Interface for LoadedApk {}

impl IRuntime for LoadedApk {
    fn add_window(
        &self,
        params: &LayoutParams,
        callback: &Strong<dyn IWindowCallback>,
    ) -> Result<Strong<dyn IPhoneWindow>> {
        Ok(Strong::new(PhoneWindow::show(params, callback)?))
    }

    fn read_asset(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let path = format!("assets/{name}");
        let read = self.0.entry(&path).ok().map(|_| self.0.read(&path));
        read.transpose()
            .map_err(|why| Error::IllegalState(why.to_string()))
    }

    fn step(&self, name: &str) -> Result<()> {
        liblog::step!(name);
        Ok(())
    }
}
