//! The main thread of an app's process. Android: `ActivityThread`.
//!
//! It is no thread class: it is the state that the main looper's messages work on. Each `handle_*`
//! serves one call of `IApplicationThread`, and gives the activity manager the answer that is due.

pub mod activities;
mod services;

use alloc::{collections::BTreeMap, format, string::String, sync::Arc, vec::Vec};
use app_abi::{ILibrary, IService, MainThread};
use binder::pieces::one_way::Inbox;
use content::{ActivityInfo, ApplicationInfo, ComponentName, ProviderInfo};
use interfaces::{Broadcast, ContentProviderHolder, IActivityManager, IApplicationThread};
use parcel::{Binder, Error, Result, Strong};
use sys::looper::Looper;

use crate::application_thread::ApplicationThread;
use crate::{crash, loaded_apk, table};
use activities::ActivityClientRecord;

static CURRENT: MainThread<ActivityThread> = MainThread::new();

pub struct ActivityThread {
    manager: Strong<dyn IActivityManager>,
    looper: Looper,
    process_name: String,
    /// By package. Packages that share a uid can share a process too.
    libraries: BTreeMap<String, Strong<dyn ILibrary>>,
    /// By token.
    activities: BTreeMap<Binder, ActivityClientRecord>,
    /// By token.
    services: BTreeMap<Binder, Strong<dyn IService>>,
    providers: BTreeMap<ComponentName, Binder>,
}

/// Where a child of zygote becomes an app. It does not know which until the activity manager says.
#[inline(never)]
pub fn main(arguments: &[String]) -> ! {
    liblog::init("ActivityThread");
    liblog::step!("ActivityThread.main");
    let start_seq = arguments
        .iter()
        .find_map(|it| it.strip_prefix("seq=")?.parse().ok());
    let looper = Looper::prepare().expect("cannot make the main looper");
    table::install(looper.handler());
    binder::start_thread_pool();
    let thread = ActivityThread {
        manager: binder::services::wait_for("activity"),
        looper: looper.clone(),
        process_name: String::new(),
        libraries: BTreeMap::new(),
        activities: BTreeMap::new(),
        services: BTreeMap::new(),
        providers: BTreeMap::new(),
    };
    CURRENT.with(|current| *current = Some(thread));
    handle_message(|thread| thread.attach(start_seq.unwrap_or(0)));
    looper.run();
    unreachable!("Main thread loop unexpectedly exited")
}

/// Runs one message. A failure is the app's end, as an uncaught exception is on Android.
pub fn handle_message(message: impl FnOnce(&mut ActivityThread) -> Result<()>) {
    let result = CURRENT.with(|current| message(current.as_mut().expect("main has made it")));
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
    #[inline(never)]
    fn attach(&mut self, start_seq: i64) -> Result<()> {
        liblog::step!("ActivityThread.attach");
        let thread = Arc::new(ApplicationThread(self.looper.handler()));
        let thread = Strong::<dyn IApplicationThread>::new(thread);
        // An app that has missed a call no longer agrees with the activity manager.
        let inbox = Inbox::before(thread.as_binder(), fail);
        (self.manager).attach_application(&inbox.into_interface(), start_seq)
    }

    #[inline(never)]
    pub fn handle_bind_application(
        &mut self,
        process_name: String,
        info: &ApplicationInfo,
        providers: &[ProviderInfo],
    ) -> Result<()> {
        liblog::step!("ActivityThread.handleBindApplication");
        self.process_name = process_name;
        let library = self.load(info)?;
        self.install_content_providers(providers)?;
        library.on_create()
    }

    fn load(&mut self, info: &ApplicationInfo) -> Result<Strong<dyn ILibrary>> {
        let library = loaded_apk::load(&self.process_name, info)?;
        self.libraries
            .insert(info.package_name.clone(), library.clone());
        Ok(library)
    }

    /// A package's code. One that joins the process later is loaded on first use.
    fn library(&mut self, info: &ApplicationInfo) -> Result<Strong<dyn ILibrary>> {
        if let Some(library) = self.libraries.get(&info.package_name) {
            return Ok(library.clone());
        }
        let library = self.load(info)?;
        library.on_create().map(|()| library)
    }

    pub fn install_content_providers(&mut self, providers: &[ProviderInfo]) -> Result<()> {
        let mut holders = Vec::new();
        for info in providers {
            let provider = match self.providers.get(&info.name) {
                Some(provider) => provider.clone(),
                None => (self
                    .library(&info.application)?
                    .instantiate_provider(info)?)
                .ok_or_else(|| class_not_found("provider", &info.name))?,
            };
            self.providers.insert(info.name.clone(), provider.clone());
            holders.push(ContentProviderHolder {
                info: info.clone(),
                provider,
            });
        }
        binder::pieces::batches(&holders)
            .try_for_each(|some| self.manager.publish_content_providers(some))
    }

    #[inline(never)]
    pub fn handle_receiver(&mut self, info: &ActivityInfo, broadcast: &Broadcast) -> Result<()> {
        let found = self
            .library(&info.application)?
            .on_receive(&info.name, broadcast)?;
        found
            .then_some(())
            .ok_or_else(|| class_not_found("receiver", &info.name))
    }

    pub fn handle_configuration_changed(&self) -> Result<()> {
        self.libraries
            .values()
            .try_for_each(|it| it.on_configuration_changed())
    }
}
