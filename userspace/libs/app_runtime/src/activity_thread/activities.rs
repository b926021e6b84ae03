//! The process's activities. Android: `ActivityThread.handleLaunchActivity` and its like.
//!
//! The activity manager says where an activity is to be; [`Instrumentation`] walks it there.

use alloc::{sync::Arc, vec::Vec};
use app_abi::IPhoneWindow;
use content::{ActivityInfo, Bundle, Intent};
use interfaces::{Configuration, ResultInfo};
use parcel::{Binder, Result, Strong};

use super::{ActivityThread, class_not_found};
use crate::instrumentation::Instrumentation;
use crate::phone_window::PhoneWindow;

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
    instance: Instrumentation,
    window: Arc<PhoneWindow>,
}

impl ActivityThread {
    #[inline(never)]
    pub fn handle_launch_activity(&mut self, launch: Launch) -> Result<()> {
        liblog::step!("ActivityThread.handleLaunchActivity");
        let mut record = self.perform_launch_activity(&launch)?;
        record.instance.deliver_results(&launch.results)?;
        record.instance.deliver_new_intents(&launch.new_intents)?;
        self.activities.insert(launch.token.clone(), record);
        self.handle_resume_activity(&launch.token, launch.not_resumed)
    }

    #[inline(never)]
    fn perform_launch_activity(&mut self, launch: &Launch) -> Result<ActivityClientRecord> {
        liblog::step!("ActivityThread.performLaunchActivity");
        let (info, class) = (&launch.info, launch.info.real_activity());
        let activity = self
            .library(&info.application)?
            .instantiate_activity(&class)?;
        let activity = activity.ok_or_else(|| class_not_found("activity", &class))?;

        let window = PhoneWindow::for_activity(&info.name, &launch.token);
        let interface = Strong::<dyn IPhoneWindow>::new(window.clone());
        window.set_callback(activity.attach(&launch.token, &launch.intent, &interface)?);

        let target_sdk = info.application.target_sdk_version;
        let mut instance = Instrumentation::new(activity, class.class, target_sdk);
        instance.create(launch.state.as_ref())?;
        Ok(ActivityClientRecord {
            intent: launch.intent.clone(),
            info: info.clone(),
            instance,
            window,
        })
    }

    /// With `then_pause`, the activity only shows behind a translucent one.
    #[inline(never)]
    pub fn handle_resume_activity(&mut self, token: &Binder, then_pause: bool) -> Result<()> {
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

    #[inline(never)]
    pub fn handle_pause_activity(
        &mut self,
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

    #[inline(never)]
    pub fn handle_stop_activity(&mut self, token: &Binder) -> Result<()> {
        let state = self.with_activity(token, |record| {
            record.window.set_visible(false);
            record.instance.stop_and_save()
        })?;
        self.manager.activity_stopped(token, state.as_ref())
    }

    pub fn handle_window_visibility(&mut self, token: &Binder, visible: bool) -> Result<()> {
        self.with_activity(token, |record| {
            record.window.set_visible(visible);
            if visible {
                record.instance.restart()
            } else {
                record.instance.stop(false)
            }
        })
    }

    pub fn handle_send_result(&mut self, token: &Binder, results: &[ResultInfo]) -> Result<()> {
        self.with_activity(token, |record| record.instance.deliver_results(results))
    }

    pub fn handle_new_intent(&mut self, token: &Binder, intents: &[Intent]) -> Result<()> {
        self.with_activity(token, |record| record.instance.deliver_new_intents(intents))
    }

    pub fn handle_activity_configuration_changed(
        &mut self,
        token: &Binder,
        config: &Configuration,
    ) -> Result<()> {
        self.with_activity(token, |record| {
            record.instance.configuration_changed(config)
        })
    }

    #[inline(never)]
    pub fn handle_destroy_activity(&mut self, token: &Binder, finished: bool) -> Result<()> {
        if let Some(record) = self.activities.remove(token) {
            record.instance.destroy(finished)?;
            record.window.remove()?;
        }
        self.manager.activity_destroyed(token)
    }

    pub fn handle_relaunch_activity(&mut self, token: Binder, not_resumed: bool) -> Result<()> {
        let Some(mut record) = self.activities.remove(&token) else {
            return Ok(());
        };
        let state = record.instance.stop_and_save()?;
        record.instance.destroy(false)?;
        record.window.remove()?;
        self.handle_launch_activity(Launch {
            token,
            intent: record.intent,
            info: record.info,
            state,
            results: Vec::new(),
            new_intents: Vec::new(),
            not_resumed,
        })
    }

    /// Does nothing for an activity that has gone.
    fn with_activity<T: Default>(
        &mut self,
        token: &Binder,
        work: impl FnOnce(&mut ActivityClientRecord) -> Result<T>,
    ) -> Result<T> {
        self.activities
            .get_mut(token)
            .map_or(Ok(T::default()), work)
    }
}
