//! The process's activities. Android: `ActivityThread.handleLaunchActivity` and its like.
//!
//! The activity manager says where an activity is to be; its [`Lifecycle`] walks it there.

use alloc::{rc::Rc, sync::Arc, vec::Vec};
use app_abi::{IActivity, ILibrary};
use content::{ActivityInfo, Bundle, ComponentName, Intent};
use interfaces::{Configuration, LayoutParams, ResultInfo, WindowType};
use parcel::{Binder, Result, Strong};

use super::lifecycle::Lifecycle;
use super::{ActivityThread, class_not_found};
use crate::loaded_apk::ActivityWindow;

/// The arguments of `scheduleLaunchActivity`.
pub struct Launch {
    pub token: Binder,
    pub intent: Intent,
    pub info: ActivityInfo,
    pub state: Option<Bundle>,
    pub results: Vec<ResultInfo>,
    pub new_intents: Vec<Intent>,
    pub not_resumed: bool,
}

pub struct ActivityClientRecord {
    intent: Intent,
    info: ActivityInfo,
    instance: Lifecycle,
    window: Arc<dyn ActivityWindow>,
}

impl ActivityClientRecord {
    pub fn activity(&self) -> parcel::Strong<dyn app_abi::IActivity> {
        self.instance.activity.clone()
    }
}

impl ActivityThread {
    /// Step 28. AOSP: `ActivityThread.handleLaunchActivity`, `LaunchActivityItem.execute`.
    #[inline(never)]
    pub fn handle_launch_activity(&self, launch: Launch) -> Result<()> {
        liblog::step!("ActivityThread.handleLaunchActivity");
        let record = self.perform_launch_activity(&launch)?;
        record.instance.deliver_results(&launch.results)?;
        record.instance.deliver_new_intents(&launch.new_intents)?;
        let token = launch.token.clone();
        self.activities.borrow_mut().insert(token, Rc::new(record));
        self.handle_resume_activity(&launch.token, launch.not_resumed)
    }

    /// Step 28. AOSP: `ActivityThread.performLaunchActivity`.
    #[inline(never)]
    fn perform_launch_activity(&self, launch: &Launch) -> Result<ActivityClientRecord> {
        liblog::step!("ActivityThread.performLaunchActivity");
        let (info, class) = (&launch.info, launch.info.real_activity());
        let package = self.package(&info.application)?;
        let activity = new_activity(package.library(), &class)?;

        let params = LayoutParams {
            kind: WindowType::Application,
            title: info.name.flatten_to_string(),
            token: Some(launch.token.clone()),
            flags: 0,
        };
        let window = package.attach_activity(&*activity, &launch.token, &launch.intent, params)?;

        let target_sdk = info.application.target_sdk_version;
        let instance = Lifecycle::new(activity, class.class, target_sdk);
        instance.create(launch.state.as_ref())?;
        Ok(ActivityClientRecord {
            intent: launch.intent.clone(),
            info: info.clone(),
            instance,
            window,
        })
    }

    /// With `then_pause`, the activity only shows behind a translucent one.
    ///
    /// Step 38. AOSP: `ActivityThread.handleResumeActivity`,
    /// `ActivityThread.performResumeActivity`, `ResumeActivityItem.execute`.
    #[inline(never)]
    pub fn handle_resume_activity(&self, token: &Binder, then_pause: bool) -> Result<()> {
        liblog::step!("ActivityThread.handleResumeActivity");
        self.with_activity(token, |record| {
            if record.instance.resume()? {
                record.window.set_visible(true);
            }
            if then_pause {
                record.instance.pause(false, false)
            } else {
                Ok(())
            }
        })?;
        if !then_pause {
            // The activity behind is stopped only when this one has nothing more urgent to do.
            let (manager, token) = (self.manager.clone(), token.clone());
            self.looper
                .post_idle(move || _ = manager.activity_idle(&token));
        }
        Ok(())
    }

    /// Step 35. AOSP: `ActivityThread.handlePauseActivity`, `ActivityThread.performPauseActivity`,
    /// `PauseActivityItem.execute`.
    #[inline(never)]
    pub fn handle_pause_activity(
        &self,
        token: &Binder,
        finished: bool,
        user_leaving: bool,
    ) -> Result<()> {
        liblog::step!("ActivityThread.handlePauseActivity");
        self.with_activity(token, |record| {
            record.instance.pause(finished, user_leaving)
        })?;
        self.manager.activity_paused(token)
    }

    /// AOSP: `ActivityThread.handleStopActivity`.
    #[inline(never)]
    pub fn handle_stop_activity(&self, token: &Binder) -> Result<()> {
        let state = self.with_activity(token, |record| {
            record.window.set_visible(false);
            record.instance.stop_and_save()
        })?;
        self.manager.activity_stopped(token, state.as_ref())
    }

    pub fn handle_window_visibility(&self, token: &Binder, visible: bool) -> Result<()> {
        self.with_activity(token, |record| {
            record.window.set_visible(visible);
            if visible {
                record.instance.restart()
            } else {
                record.instance.stop(false)
            }
        })
    }

    pub fn handle_send_result(&self, token: &Binder, results: &[ResultInfo]) -> Result<()> {
        self.with_activity(token, |record| record.instance.deliver_results(results))
    }

    pub fn handle_new_intent(&self, token: &Binder, intents: &[Intent]) -> Result<()> {
        self.with_activity(token, |record| record.instance.deliver_new_intents(intents))
    }

    pub fn handle_activity_configuration_changed(
        &self,
        token: &Binder,
        config: &Configuration,
    ) -> Result<()> {
        self.with_activity(token, |record| {
            record.instance.configuration_changed(config)
        })
    }

    /// AOSP: `ActivityThread.handleDestroyActivity`.
    #[inline(never)]
    pub fn handle_destroy_activity(&self, token: &Binder, finished: bool) -> Result<()> {
        if let Some(record) = self.take_activity(token) {
            record.instance.destroy(finished)?;
            record.window.close();
        }
        self.manager.activity_destroyed(token)
    }

    pub fn handle_relaunch_activity(&self, token: Binder, not_resumed: bool) -> Result<()> {
        let Some(record) = self.take_activity(&token) else {
            return Ok(());
        };
        let state = record.instance.stop_and_save()?;
        record.instance.destroy(false)?;
        record.window.close();
        self.handle_launch_activity(Launch {
            token,
            intent: record.intent.clone(),
            info: record.info.clone(),
            state,
            results: Vec::new(),
            new_intents: Vec::new(),
            not_resumed,
        })
    }

    fn take_activity(&self, token: &Binder) -> Option<Rc<ActivityClientRecord>> {
        self.activities.borrow_mut().remove(token)
    }

    /// Does nothing for an activity that has gone.
    fn with_activity<T: Default>(
        &self,
        token: &Binder,
        work: impl FnOnce(&ActivityClientRecord) -> Result<T>,
    ) -> Result<T> {
        let record = self.activities.borrow().get(token).cloned();
        record.map_or(Ok(T::default()), |record| work(&record))
    }
}

/// Asks the app's code for an instance of the class.
///
/// AOSP: `Instrumentation.newActivity`, `AppComponentFactory.instantiateActivity`.
#[inline(never)]
fn new_activity(library: &dyn ILibrary, class: &ComponentName) -> Result<Strong<dyn IActivity>> {
    let activity = library.instantiate_activity(class)?;
    activity.ok_or_else(|| class_not_found("activity", class))
}
