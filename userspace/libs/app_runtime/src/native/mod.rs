//! All that is particular to a native app: a `libmain.so` that was built with the SDK. Android: the
//! nearest thing is `NativeActivity`, with the NDK.
//!
//! ```text
//! activity_thread ─ ILibrary, IActivity, IService ═══════▶ │
//! phone_window ◀══ IPhoneWindow, IWindowCallback ════════▶ │ libmain.so ◀─ loader
//! Runtime ◀═══════ IRuntime ══════════════════════════════ │
//! table ◀───────── memory, threads, files, logs ────────── │
//! ```
//!
//! Each double line is the **in-process bridge**, `app_abi/src/bridge.rs`, which Android does not
//! have. The library has its own copy of every Rust type, so what looks like a plain call, such as
//! `activity.on_create(..)`, is written to a parcel and read on the other side. That is a function
//! call on the same thread: the kernel's binder driver plays no part.

#[allow(unsafe_code)]
mod loader;
mod phone_window;
mod table;

use alloc::{format, string::ToString, sync::Arc, vec::Vec};
use apk::Apk;
use app_abi::{IActivity, ILibrary, IPhoneWindow, IRuntime, IWindowCallback, Sink};
use content::{ApplicationInfo, Intent};
use interfaces::LayoutParams;
use parcel::{Binder, Error, Interface, Object, Result, Strong};
use sys::fs::File;

use crate::loaded_apk::{ActivityWindow, LoadedApk, code_path, refusal};
use phone_window::PhoneWindow;

pub use table::install;
pub use widgets::preload;

/// A library that is mapped, as the runtime sees it.
pub struct NativeApp(Strong<dyn ILibrary>);

/// The runtime, as one library sees it. The APK stays open, so an update or an uninstall takes
/// nothing from under a running app.
struct Runtime(Apk<File>);

/// Maps the package's library, and introduces the two sides to each other.
pub fn load(process_name: &str, info: &ApplicationInfo, apk: Apk<File>) -> Result<NativeApp> {
    let entry = loader::load(info, &apk, &code_path(info)).map_err(|why| refusal(info, why))?;
    let (needed, mut answer) = Sink::collect_objects(|library| entry(app_abi::table(), library));
    let Some(Object::Binder(library)) = answer.pop() else {
        let ours = app_abi::VERSION;
        let why = format!("it needs app ABI {needed}, and this system has {ours}");
        return Err(refusal(info, why));
    };
    let library = library.into_interface::<dyn ILibrary>();
    library.attach(&Strong::new(Arc::new(Runtime(apk))), process_name, info)?;
    Ok(NativeApp(library))
}

impl LoadedApk for NativeApp {
    fn library(&self) -> &dyn ILibrary {
        &*self.0
    }

    fn attach_activity(
        &self,
        activity: &dyn IActivity,
        token: &Binder,
        intent: &Intent,
        params: LayoutParams,
    ) -> Result<Arc<dyn ActivityWindow>> {
        let window = PhoneWindow::new(params);
        let interface = Strong::<dyn IPhoneWindow>::new(window.clone());
        window.set_callback(activity.attach(token, intent, &interface)?);
        Ok(window)
    }
}

impl Interface for Runtime {}

impl IRuntime for Runtime {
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
