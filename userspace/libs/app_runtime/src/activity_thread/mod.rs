//! The main thread of an app's process. Android: `ActivityThread`.
//!
//! It is no thread class: it is the state that the main looper's messages work on. Each `handle_*`
//! serves one call of `IApplicationThread`, and gives the activity manager the answer that is due.
//!
//! Invariant: nothing is borrowed during a call into the app, which may run the looper and so have
//! other messages handled meanwhile. What a message needs is first cloned out of its map.
//! As on Android, a component enters its map only after `onCreate`, so a loop that is run inside
//! that callback does not deliver the component's own messages.

pub mod activities;
pub mod callbacks;
mod lifecycle;
mod services;

use alloc::{collections::BTreeMap, format, rc::Rc, string::String, sync::Arc, vec::Vec};
use app_abi::IService;
use binder::pieces::one_way::Inbox;
use content::{ActivityInfo, ApplicationInfo, ComponentName, ProviderInfo};
use core::cell::{OnceCell, RefCell};
use interfaces::{Broadcast, ContentProviderHolder, IActivityManager, IApplicationThread};
use parcel::{Binder, Error, Result, Strong};
use sys::{looper::Looper, thread::LocalKey};

use crate::application_thread::ApplicationThread;
use crate::loaded_apk::{self, LoadedApk};
use crate::{crash, native};
use activities::ActivityClientRecord;

/// Only the main thread has one.
static CURRENT: LocalKey<OnceCell<ActivityThread>> = LocalKey::new(OnceCell::new);

pub struct ActivityThread {
    manager: Strong<dyn IActivityManager>,
    looper: Looper,
    process_name: RefCell<String>,
    /// By name. Packages that share a uid can share a process too.
    packages: RefCell<BTreeMap<String, Rc<dyn LoadedApk>>>,
    /// By token.
    activities: RefCell<BTreeMap<Binder, Rc<ActivityClientRecord>>>,
    /// By token.
    services: RefCell<BTreeMap<Binder, Strong<dyn IService>>>,
    providers: RefCell<BTreeMap<ComponentName, Binder>>,
}

/// Where a child of zygote becomes an app. It does not know which until the activity manager says.
///
/// Step 23. AOSP: `ActivityThread.main`.
#[inline(never)]
pub fn main(arguments: &[String]) -> ! {
    liblog::init("ActivityThread");
    liblog::step!("ActivityThread.main");
    let start_seq = arguments
        .iter()
        .find_map(|word| word.strip_prefix("seq=")?.parse().ok());
    let looper = Looper::prepare().expect("cannot make the main looper");
    native::install(looper.handler());
    binder::start_thread_pool();
    let thread = ActivityThread {
        manager: binder::services::wait_for("activity"),
        looper: looper.clone(),
        process_name: RefCell::default(),
        packages: RefCell::default(),
        activities: RefCell::default(),
        services: RefCell::default(),
        providers: RefCell::default(),
    };
    CURRENT.with(|current| _ = current.set(thread));
    handle_message(|thread| thread.attach(start_seq.unwrap_or(0)));
    looper.run();
    unreachable!("Main thread loop unexpectedly exited")
}

/// Runs one message. A failure is the app's end, as an uncaught exception is on Android.
///
/// AOSP: `ActivityThread.H.handleMessage`, `TransactionExecutor.execute`.
#[inline(never)]
pub fn handle_message(message: impl FnOnce(&ActivityThread) -> Result<()>) {
    let result = CURRENT.with(|current| message(current.get().expect("main has made it")));
    result.unwrap_or_else(fail);
}

/// Ends the app, for an error that it cannot go on after.
pub fn fail(error: Error) {
    match error {
        // system_server has died, and init is about to start the whole framework again.
        Error::DeadObject => sys::process::exit(0),
        error => crash::fatal(&format!("{error}"), "", 0),
    }
}

fn class_not_found(kind: &str, name: &ComponentName) -> Error {
    Error::IllegalState(format!(
        "Unable to instantiate {kind} {name}: the app's Components do not list {}",
        name.short_class_name()
    ))
}

impl ActivityThread {
    /// Step 23. AOSP: `ActivityThread.attach`.
    #[inline(never)]
    fn attach(&self, start_seq: i64) -> Result<()> {
        liblog::step!("ActivityThread.attach");
        let thread = Arc::new(ApplicationThread(self.looper.handler()));
        let thread = Strong::<dyn IApplicationThread>::new(thread);
        // An app that has missed a call no longer agrees with the activity manager.
        let inbox = Inbox::before(thread.as_binder(), fail);
        self.manager
            .attach_application(&inbox.into_interface(), start_seq)
    }

    /// Step 25. AOSP: `ActivityThread.handleBindApplication`.
    #[inline(never)]
    pub fn handle_bind_application(
        &self,
        process_name: String,
        info: &ApplicationInfo,
        providers: &[ProviderInfo],
    ) -> Result<()> {
        liblog::step!("ActivityThread.handleBindApplication");
        self.process_name.replace(process_name);
        let package = self.load(info)?;
        self.install_content_providers(providers)?;
        package.library().on_create()
    }

    fn load(&self, info: &ApplicationInfo) -> Result<Rc<dyn LoadedApk>> {
        let process_name = self.process_name.borrow().clone();
        let package = loaded_apk::load(&process_name, info)?;
        let name = info.package_name.clone();
        self.packages.borrow_mut().insert(name, package.clone());
        Ok(package)
    }

    /// A package that joins the process later is loaded on first use.
    ///
    /// AOSP: `ActivityThread.getPackageInfo`.
    #[inline(never)]
    fn package(&self, info: &ApplicationInfo) -> Result<Rc<dyn LoadedApk>> {
        if let Some(package) = self.packages.borrow().get(&info.package_name) {
            return Ok(package.clone());
        }
        let package = self.load(info)?;
        package.library().on_create()?;
        Ok(package)
    }

    fn provider(&self, info: &ProviderInfo) -> Result<Binder> {
        if let Some(provider) = self.providers.borrow().get(&info.name) {
            return Ok(provider.clone());
        }
        let package = self.package(&info.application)?;
        let provider = package.library().instantiate_provider(info)?;
        let provider = provider.ok_or_else(|| class_not_found("provider", &info.name))?;
        let name = info.name.clone();
        self.providers.borrow_mut().insert(name, provider.clone());
        Ok(provider)
    }

    /// AOSP: `ActivityThread.installContentProviders`.
    #[inline(never)]
    pub fn install_content_providers(&self, providers: &[ProviderInfo]) -> Result<()> {
        let mut holders = Vec::new();
        for info in providers {
            let provider = self.provider(info)?;
            holders.push(ContentProviderHolder {
                info: info.clone(),
                provider,
            });
        }
        binder::pieces::batches(&holders)
            .try_for_each(|some| self.manager.publish_content_providers(some))
    }

    /// AOSP: `ActivityThread.handleReceiver`.
    #[inline(never)]
    pub fn handle_receiver(&self, info: &ActivityInfo, broadcast: &Broadcast) -> Result<()> {
        let package = self.package(&info.application)?;
        let found = package.library().on_receive(&info.name, broadcast)?;
        found
            .then_some(())
            .ok_or_else(|| class_not_found("receiver", &info.name))
    }

    pub fn handle_configuration_changed(&self) -> Result<()> {
        let packages = Vec::from_iter(self.packages.borrow().values().cloned());
        for package in packages {
            package.library().on_configuration_changed()?;
        }
        let services = Vec::from_iter(self.services.borrow().values().cloned());
        for service in services {
            callbacks::if_known(service.on_configuration_changed())?;
        }
        Ok(())
    }
}
