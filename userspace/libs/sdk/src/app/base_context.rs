//! What any component can ask of the system. Android: `ContextImpl`.

use alloc::{format, string::String, sync::Arc, vec::Vec};
use content::{ApplicationInfo, pm, user_handle};
use interfaces::i_activity_manager::*;
use interfaces::{Configuration, IActivityManager, IPackageManager};
use parcel::Aidl;

use super::activity::ActivityRecord;
use super::process::{self, activity_manager};
use crate::os::{self, Mutex};
use crate::{Binder, ComponentName, Error, Intent, Picture, Result, Strong};

/// A component's link to the system. Clones are cheap, and any thread may use one.
#[derive(Clone)]
pub struct BaseContext(pub(super) Arc<Identity>);

pub(super) struct Identity {
    pub name: ComponentName,
    /// What the activity manager knows an activity or a service by.
    pub token: Mutex<Option<Binder>>,
    pub activity: Mutex<Option<ActivityRecord>>,
}

impl BaseContext {
    pub(super) fn new(name: &ComponentName) -> Self {
        Self(Arc::new(Identity {
            name: name.clone(),
            token: Mutex::default(),
            activity: Mutex::default(),
        }))
    }

    /// The context of the app as a whole. Android: `getApplicationContext`.
    pub fn application() -> Self {
        let info = &process::get().info;
        let class = info.class_name.as_deref();
        let class = class.unwrap_or("android.app.Application");
        Self::new(&ComponentName::new(&info.package_name, class))
    }

    pub(super) fn token(&self) -> Binder {
        let token = self.0.token.lock().clone();
        token.expect("this context is not that of an activity or a service")
    }

    pub(super) fn activity_token(&self) -> Option<Binder> {
        let is_activity = self.0.activity.lock().is_some();
        is_activity.then(|| self.token())
    }

    /// The name of this component.
    pub fn component_name(&self) -> &ComponentName {
        &self.0.name
    }

    /// The name of this app's package.
    pub fn package_name(&self) -> &'static str {
        &self.application_info().package_name
    }

    /// What `ps` calls this process.
    pub fn process_name(&self) -> &'static str {
        &process::get().name
    }

    /// What the manifest's `<application>` says.
    pub fn application_info(&self) -> &'static ApplicationInfo {
        &process::get().info
    }

    /// The user that this process runs for.
    pub fn user_id(&self) -> i32 {
        user_handle::user_id(os::my_uid())
    }

    /// The folder that only this app can read and write.
    pub fn data_dir(&self) -> &'static str {
        &self.application_info().data_dir
    }

    /// A file of the APK's `assets` folder.
    pub fn asset(&self, name: &str) -> Result<Vec<u8>> {
        let missing = || Error::IllegalArgument(format!("there is no asset {name}"));
        process::get().runtime.read_asset(name)?.ok_or_else(missing)
    }

    /// The screen's size and orientation.
    pub fn configuration(&self) -> Result<Configuration> {
        activity_manager().get_configuration()
    }

    /// One of the services that `service list` shows, as one of the [`interfaces`].
    ///
    /// ```no_run
    /// # fn example(cx: &sdk::BaseContext) -> sdk::Result<()> {
    /// let apps = cx.system_service::<dyn sdk::interfaces::ILauncherApps>("launcherapps")?;
    /// sdk::log::info!("{} apps", apps.get_activity_list(None)?.len());
    /// # Ok(())
    /// # }
    /// ```
    pub fn system_service<I: Aidl + ?Sized>(&self, name: &str) -> Result<Strong<I>> {
        let missing = || Error::IllegalState(format!("No service published for: {name}"));
        let service = process::get_service(name).ok_or_else(missing)?;
        Ok(service.into_interface())
    }

    /// The service `activity`.
    pub fn activity_manager(&self) -> &'static dyn IActivityManager {
        activity_manager()
    }

    /// The service `package`.
    pub fn package_manager(&self) -> Result<Strong<dyn IPackageManager>> {
        self.system_service("package")
    }

    /// Whether `uid` holds a permission. A service asks this of [`os::calling_uid`].
    pub fn check_permission(&self, permission: &str, uid: u32) -> Result<bool> {
        let answer = self
            .package_manager()?
            .check_uid_permission(permission, uid as i32)?;
        Ok(answer == pm::PERMISSION_GRANTED)
    }

    /// The icon that a record of the package manager names, or else the default one.
    pub fn load_icon(&self, package: &str, icon: Option<&str>) -> Picture {
        let load = |icon| self.package_manager().ok()?.load_icon(package, icon).ok()?;
        Picture::new(icon.and_then(load))
    }

    /// An intent for one of this app's own components, such as `.Details`.
    pub fn intent_for(&self, class: &str) -> Intent {
        Intent::for_component(ComponentName::new(self.package_name(), class))
    }

    /// Starts an activity. From outside an activity, the intent needs `FLAG_ACTIVITY_NEW_TASK`.
    ///
    /// If there is none to start, the error is an [`Error::ServiceSpecific`] with one of the
    /// activity manager's `START_*` codes. Android: `ActivityNotFoundException`.
    ///
    /// AOSP: `Activity.startActivity`, `ContextImpl.startActivity`, `ContextWrapper.startActivity`.
    #[inline(never)]
    pub fn start_activity(&self, intent: &Intent) -> Result<()> {
        if self.activity_token().is_none() && !intent.has_flags(Intent::FLAG_ACTIVITY_NEW_TASK) {
            let why = "starting an activity from outside one needs FLAG_ACTIVITY_NEW_TASK";
            return Err(Error::IllegalArgument(why.into()));
        }
        self.exec_start_activity(intent, -1).map(drop)
    }

    /// Asks the activity manager, and turns its answer into an error.
    ///
    /// AOSP: `Instrumentation.execStartActivity`, `Activity.startActivityForResult`. On Android
    /// every start from an activity passes `startActivityForResult`, with -1 if it wants no result.
    #[inline(never)]
    pub(super) fn exec_start_activity(&self, intent: &Intent, request_code: i32) -> Result<i32> {
        let caller = self.activity_token();
        let code = activity_manager().start_activity(intent, caller.as_ref(), request_code)?;
        check_start_activity_result(code, intent).map(|()| code)
    }

    /// Logs a step of the tour, if the system was booted with `steps`.
    #[doc(hidden)]
    pub fn step(&self, name: &str) {
        let _ = process::get().runtime.step(name);
    }
}

/// AOSP: `Instrumentation.checkStartActivityResult`.
#[inline(never)]
pub(super) fn check_start_activity_result(code: i32, intent: &Intent) -> Result<()> {
    let why: String = match (code, &intent.component) {
        (0.., _) => return Ok(()),
        (START_INTENT_NOT_RESOLVED | START_CLASS_NOT_FOUND, Some(name)) => {
            format!("Unable to find explicit activity class {{{name}}}")
        }
        (START_INTENT_NOT_RESOLVED | START_CLASS_NOT_FOUND, None) => {
            format!("No Activity found to handle {intent}")
        }
        (START_PERMISSION_DENIED, _) => {
            return Err(Error::Security(format!(
                "Not allowed to start activity {intent}"
            )));
        }
        (START_FORWARD_AND_REQUEST_CONFLICT, _) => {
            "FORWARD_RESULT_FLAG used while also requesting a result".into()
        }
        _ => format!("Activity could not be started for {intent}"),
    };
    Err(Error::ServiceSpecific(code, why))
}
