//! What Home shows, loaded off the main thread. Android: `LauncherModel` and `LoaderTask`.
//!
//! ```text
//! main thread   start_loader ─┐          bind_workspace   bind_all_applications, bind_apps_added …
//!                             ▼                ▲                   ▲
//! worker        package changed ─▶ load_workspace ─▶ load_all_apps ─▶ icons, a batch at a time
//! ```
//!
//! The model outlives the activity, so a new instance is only bound again to what is loaded.

mod all_apps;
pub mod arrangement;

use alloc::collections::{BTreeMap, BTreeSet};
use core::sync::atomic::{AtomicU32, Ordering};
use sdk::interfaces::{ILauncherApps, IOnAppsChangedListener};
use sdk::os::{Condvar, HandlerThread, Mutex, MutexGuard};
use sdk::prelude::*;

use all_apps::AllAppsList;
pub use all_apps::AppInfo;
use arrangement::{Arrangement, COLUMNS, Item, Place, ROWS};

/// How many apps the main thread is given at a time.
const BATCH_SIZE: usize = 16;

/// The packages whose apps are on the first page. Android: `default_workspace.xml`.
const DEFAULT_WORKSPACE: &[&str] = &[
    "org.morula.lab",
    "org.morula.clock",
    "org.morula.processes",
    "org.morula.settings",
];

/// Those of them that are also in the dock, by slot.
const DEFAULT_DOCK: [(usize, &str); 2] = [(1, "org.morula.lab"), (2, "org.morula.settings")];

/// The name that the arrangement is saved under.
const SAVED: &str = "workspace";

/// What is on the pages and in the dock.
#[derive(Default)]
pub struct Workspace {
    pub arrangement: Arrangement,
    /// The apps that the arrangement names.
    pub apps: BTreeMap<ComponentName, AppInfo>,
    is_loaded: bool,
}

impl Workspace {
    pub fn save(&self) -> Result<()> {
        let saved =
            BaseContext::application().save_preferences(SAVED, &self.arrangement.to_bundle());
        saved.inspect_err(|error| log::error!("Cannot save the workspace: {error}"))
    }
}

/// What the model tells the activity, on the main thread.
pub trait Callbacks: Sized + 'static {
    /// The [`Workspace`] has been loaded, or has changed.
    fn bind_workspace(&mut self, cx: &Context<Self>);
    /// Replaces the list of all apps with its first batch.
    fn bind_all_applications(&mut self, cx: &Context<Self>, apps: Vec<AppInfo>);
    /// Adds the next batch at the end.
    fn bind_apps_added(&mut self, cx: &Context<Self>, apps: Vec<AppInfo>);
}

type Restart = Box<dyn Fn() + Send>;

pub struct LauncherModel {
    worker: HandlerThread,
    service: Strong<dyn ILauncherApps>,
    /// Only the worker locks it.
    apps: Mutex<AllAppsList>,
    workspace: Mutex<Workspace>,
    workspace_loaded: Condvar,
    /// Packages that have been installed, and have no shortcut yet.
    arrivals: Mutex<BTreeSet<String>>,
    /// The number of the newest load. Any other stops at its next step.
    latest: AtomicU32,
    /// Starts a load for the activity that was last bound.
    restart: Mutex<Option<Restart>>,
}

impl LauncherModel {
    /// The process's one model. Android: `LauncherAppState.getInstance`.
    pub fn get() -> &'static Self {
        static MODEL: Mutex<Option<&LauncherModel>> = Mutex::new(None);
        let make = || &*Box::leak(Box::new(Self::new().expect("Home needs the list of apps")));
        MODEL.lock().get_or_insert_with(make)
    }

    fn new() -> Result<Self> {
        let service =
            BaseContext::application().system_service::<dyn ILauncherApps>("launcherapps")?;
        service.add_on_apps_changed_listener(&Strong::new(Arc::new(PackageListener)))?;
        Ok(Self {
            worker: HandlerThread::spawn("launcher-loader")?,
            service,
            apps: Mutex::default(),
            workspace: Mutex::default(),
            workspace_loaded: Condvar::new(),
            arrivals: Mutex::default(),
            latest: AtomicU32::new(0),
            restart: Mutex::default(),
        })
    }

    /// Loads what is not loaded yet, and binds all of it to this activity, now and after installs.
    ///
    /// Step 31. AOSP: `LauncherModel.startLoader`.
    #[inline(never)]
    pub fn start_loader<C: Callbacks>(&'static self, cx: &Context<C>) {
        cx.step("LauncherModel.startLoader");
        let cx = cx.clone();
        let start = move || {
            let number = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
            let task = LoaderTask {
                model: self,
                cx: cx.clone(),
                number,
            };
            self.worker.handler().post(move || {
                _ = task
                    .run()
                    .inspect_err(|error| log::error!("Cannot load the apps: {error}"));
            });
        };
        self.restart.lock().insert(Box::new(start))();
    }

    /// The workspace. The first call waits for it, so that Home's first frame has its icons.
    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        let mut workspace = self.workspace.lock();
        self.workspace_loaded
            .wait_while(&mut workspace, |workspace| !workspace.is_loaded);
        workspace
    }

    fn on_package_changed(&'static self, package: &str) -> Result<()> {
        let package = package.to_owned();
        self.worker
            .handler()
            .post(move || self.apps.lock().invalidate(&package));
        self.restart.lock().iter().for_each(|restart| restart());
        Ok(())
    }
}

struct LoaderTask<C> {
    model: &'static LauncherModel,
    cx: Context<C>,
    number: u32,
}

impl<C: Callbacks> LoaderTask<C> {
    /// AOSP: `LoaderTask.run`.
    #[inline(never)]
    fn run(&self) -> Result<()> {
        let apps = &mut self.model.apps.lock();
        if !self.is_stopped() {
            let loaded = self.load_workspace(apps);
            self.model.workspace.lock().is_loaded = true;
            self.model.workspace_loaded.notify_all();
            self.cx.post(C::bind_workspace);
            loaded?;
        }
        if !self.is_stopped() {
            self.load_all_apps(apps)?;
        }
        Ok(())
    }

    fn is_stopped(&self) -> bool {
        self.model.latest.load(Ordering::Relaxed) != self.number
    }

    /// The workspace comes first, because it is what the user sees.
    ///
    /// Step 31. AOSP: `LoaderTask.loadWorkspace`.
    #[inline(never)]
    fn load_workspace(&self, apps: &mut AllAppsList) -> Result<()> {
        self.cx.step("LoaderTask.loadWorkspace");
        let service = &*self.model.service;
        let workspace = &mut *self.model.workspace.lock();
        let arrangement = &mut workspace.arrangement;
        if !workspace.is_loaded {
            *arrangement = match self.saved_arrangement() {
                Some(saved) => saved,
                None => self.default_arrangement(apps)?,
            };
        }
        let before = arrangement.clone();
        for package in core::mem::take(&mut *self.model.arrivals.lock()) {
            for app in apps.of_package(service, &package)? {
                arrangement.add_if_absent(app.component);
            }
        }
        let mut installed = BTreeMap::new();
        for component in arrangement.components() {
            let activities = apps.of_package(service, &component.package)?;
            if let Some(app) = activities.iter().find(|app| app.component == *component) {
                installed.insert(component.clone(), apps.with_icon(service, app));
            }
        }
        arrangement.retain(|component| installed.contains_key(component));
        workspace.apps = installed;
        if workspace.arrangement != before {
            let _logged = workspace.save();
        }
        Ok(())
    }

    /// If anything of what was saved is not understood, the file is kept from the next save.
    fn saved_arrangement(&self) -> Option<Arrangement> {
        let saved = self.cx.preferences(SAVED);
        let arrangement = Arrangement::from_bundle(&saved);
        let understood = arrangement.as_ref().map(Arrangement::to_bundle);
        if understood.as_ref().unwrap_or(&Bundle::new()) != &saved {
            let problem = "The workspace is damaged, or of a later format";
            let mended = self
                .cx
                .set_preferences_aside(SAVED, problem)
                .and_then(|()| {
                    understood.map_or(Ok(()), |rest| self.cx.save_preferences(SAVED, &rest))
                });
            _ = mended.inspect_err(|error| log::error!("{problem}: {error}"));
        }
        arrangement
    }

    fn default_arrangement(&self, apps: &mut AllAppsList) -> Result<Arrangement> {
        let mut arrangement = Arrangement::with_widget();
        let last_row = (ROWS - 1) * COLUMNS;
        let on_page = (last_row..)
            .map(|cell| Place::Cell(0, cell))
            .zip(DEFAULT_WORKSPACE);
        let in_dock = DEFAULT_DOCK
            .iter()
            .map(|(slot, package)| (Place::Dock(*slot), package));
        for (place, package) in on_page.chain(in_dock) {
            if let Some(app) = apps.of_package(&*self.model.service, package)?.pop() {
                let _ = arrangement.put(place, Item::Shortcut(app.component));
            }
        }
        Ok(arrangement)
    }

    /// Step 31. AOSP: `LoaderTask.loadAllApps`, `LoaderTask.loadAllAppsByBatch` (2.3),
    /// `LoaderTask.loadAndBindAllApps` (2.3).
    #[inline(never)]
    fn load_all_apps(&self, apps: &mut AllAppsList) -> Result<()> {
        self.cx.step("LoaderTask.loadAllApps");
        let service = &*self.model.service;
        let sorted = apps.sorted(service)?;
        let mut batches = sorted.chunks(BATCH_SIZE);
        let mut load =
            |batch: &[_]| Vec::from_iter(batch.iter().map(|app| apps.with_icon(service, app)));
        self.bind(
            load(batches.next().unwrap_or_default()),
            C::bind_all_applications,
        );
        for batch in batches.take_while(|_| !self.is_stopped()) {
            self.bind(load(batch), C::bind_apps_added);
        }
        log::debug!("Loaded {} apps", sorted.len());
        Ok(())
    }

    fn bind(&self, apps: Vec<AppInfo>, callback: fn(&mut C, &Context<C>, Vec<AppInfo>)) {
        self.cx
            .post(move |launcher, cx| callback(launcher, cx, apps));
    }
}

struct PackageListener;

impl Interface for PackageListener {}

impl IOnAppsChangedListener for PackageListener {
    fn on_package_added(&self, package: &str) -> Result<()> {
        LauncherModel::get().arrivals.lock().insert(package.into());
        LauncherModel::get().on_package_changed(package)
    }

    fn on_package_removed(&self, package: &str) -> Result<()> {
        LauncherModel::get().on_package_changed(package)
    }

    fn on_package_changed(&self, package: &str) -> Result<()> {
        LauncherModel::get().on_package_changed(package)
    }
}
