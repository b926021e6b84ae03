//! Makes an activity's callbacks, each at most once and in Android's order. Android:
//! `Instrumentation.callActivityOn…`, and `Activity.perform…`.
//!
//! ```text
//! Created ─▶ Started ─▶ Resumed ⇄ Paused ─▶ Stopped ─▶ Started …
//! ```
//!
//! Each method takes the steps that are missing, and none if the activity is there already.

use alloc::string::String;
use app_abi::IActivity;
use content::{Bundle, Intent, user_handle};
use interfaces::{Configuration, ResultInfo};
use parcel::{Result, Strong};

/// From this target on, `onSaveInstanceState` follows `onStop`.
const PIE: i32 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Created,
    Started,
    Resumed,
    Paused,
    Stopped,
}

/// One instance of an activity, and how far it has come.
pub struct Instrumentation {
    activity: Strong<dyn IActivity>,
    class: String,
    target_sdk: i32,
    state: State,
    /// What it saved when it was last stopped.
    saved: Option<Bundle>,
}

/// Writes one of the `am_on_*_called` events.
macro_rules! called {
    ($this:ident, $event:ident, $reason:literal) => {
        liblog::event!($event, user_id(), $this.class, $reason)
    };
}

fn user_id() -> i32 {
    user_handle::user_id(if cfg!(test) { 0 } else { sys::process::uid() })
}

impl Instrumentation {
    pub fn new(activity: Strong<dyn IActivity>, class: String, target_sdk: i32) -> Self {
        Self {
            activity,
            class,
            target_sdk,
            state: State::Created,
            saved: None,
        }
    }

    /// An activity that finishes in `onCreate` gets only `onDestroy` after it.
    pub fn create(&mut self, state: Option<&Bundle>) -> Result<()> {
        self.call_activity_on_create(state)?;
        if self.activity.is_finishing()? {
            return Ok(());
        }
        self.start()?;
        if let Some(state) = state
            && !self.activity.is_finishing()?
        {
            self.activity.on_restore_instance_state(state)?;
        }
        if self.activity.is_finishing()? {
            Ok(())
        } else {
            self.activity.on_post_create()
        }
    }

    #[inline(never)]
    fn call_activity_on_create(&self, state: Option<&Bundle>) -> Result<()> {
        liblog::step!("Instrumentation.callActivityOnCreate");
        self.activity.on_create(state)?;
        called!(self, am_on_create_called, "performCreate");
        Ok(())
    }

    fn start(&mut self) -> Result<()> {
        self.activity.on_start()?;
        called!(self, am_on_start_called, "performStart");
        (self.state, self.saved) = (State::Started, None);
        Ok(())
    }

    pub fn restart(&mut self) -> Result<()> {
        if self.state != State::Stopped {
            return Ok(());
        }
        self.activity.on_restart()?;
        called!(self, am_on_restart_called, "performRestartActivity");
        self.start()
    }

    /// Says whether it is resumed, which one that has finished never is.
    pub fn resume(&mut self) -> Result<bool> {
        if self.state != State::Resumed && !self.activity.is_finishing()? {
            self.restart()?;
            self.activity.on_resume()?;
            called!(self, am_on_resume_called, "RESUME_ACTIVITY");
            self.state = State::Resumed;
        }
        Ok(self.state == State::Resumed)
    }

    pub fn pause(&mut self, finishing: bool, user_leaving: bool) -> Result<()> {
        if self.state == State::Resumed {
            if user_leaving {
                self.activity.on_user_leave_hint()?;
            }
            self.activity.on_pause(finishing)?;
            called!(self, am_on_paused_called, "performPause");
            self.state = State::Paused;
        }
        Ok(())
    }

    pub fn stop(&mut self, finishing: bool) -> Result<()> {
        self.pause(finishing, false)?;
        if matches!(self.state, State::Started | State::Paused) {
            self.activity.on_stop()?;
            called!(self, am_on_stop_called, "STOP_ACTIVITY_ITEM");
            self.state = State::Stopped;
        }
        Ok(())
    }

    /// An activity that has finished saves nothing.
    pub fn stop_and_save(&mut self) -> Result<Option<Bundle>> {
        self.pause(false, false)?;
        if self.target_sdk >= PIE {
            self.stop(false)?;
        }
        if self.saved.is_none() && !self.activity.is_finishing()? {
            self.saved = Some(self.activity.on_save_instance_state()?);
        }
        self.stop(false)?;
        Ok(self.saved.clone())
    }

    pub fn destroy(mut self, finishing: bool) -> Result<()> {
        self.stop(finishing)?;
        self.activity.on_destroy(finishing)?;
        called!(self, am_on_destroy_called, "performDestroy");
        Ok(())
    }

    pub fn deliver_results(&mut self, results: &[ResultInfo]) -> Result<()> {
        self.while_paused(results, |this, result| {
            this.activity.on_activity_result(result)?;
            called!(this, am_on_activity_result_called, "handleSendResult");
            Ok(())
        })
    }

    pub fn deliver_new_intents(&mut self, intents: &[Intent]) -> Result<()> {
        self.while_paused(intents, |this, intent| this.activity.on_new_intent(intent))
    }

    pub fn configuration_changed(&self, config: &Configuration) -> Result<()> {
        self.activity.on_configuration_changed(config)
    }

    /// An activity may count on `onResume` following each result and each new intent.
    fn while_paused<T>(&mut self, items: &[T], deliver: fn(&Self, &T) -> Result<()>) -> Result<()> {
        let was_resumed = self.state == State::Resumed;
        if was_resumed {
            self.pause(false, false)?;
        }
        items.iter().try_for_each(|item| deliver(self, item))?;
        if was_resumed {
            self.resume().map(drop)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use parcel::{Aidl, Binder, IBinder, Parcel};
    use std::sync::{Arc, Mutex};

    /// An activity that notes its callbacks, and finishes in one of them.
    struct Recorder(Mutex<Vec<&'static str>>, &'static str);

    impl IBinder for Recorder {
        fn transact(&self, code: u32, _: Parcel, _: u32) -> Result<Parcel> {
            let (_, name) = <dyn IActivity>::METHODS[code as usize - 1];
            let (mut calls, mut reply) = (self.0.lock().unwrap(), Parcel::new());
            if name == "isFinishing" {
                reply.write(&0).write(&calls.contains(&self.1));
            } else {
                calls.push(name);
                reply.write(&0).write(&Bundle::new());
            }
            Ok(reply)
        }
    }

    /// The callbacks of a launch, and of what `then` does after it.
    fn run(
        (target_sdk, finishes_in): (i32, &'static str),
        then: impl FnOnce(Instrumentation) -> Result<()>,
    ) -> String {
        let recorder = Arc::new(Recorder(Mutex::default(), finishes_in));
        let activity = Binder::new(recorder.clone()).into_interface();
        let mut instance = Instrumentation::new(activity, "Main".into(), target_sdk);
        instance
            .create(None)
            .and_then(|()| instance.resume())
            .unwrap();
        then(instance).unwrap();
        let calls = recorder.0.lock().unwrap().join(" ");
        calls.replace("onCreate onStart onPostCreate onResume", "LAUNCH")
    }

    #[test]
    fn state_is_saved_after_on_stop_from_api_28_and_before_it_earlier() {
        let leave =
            |mut it: Instrumentation| it.pause(false, true).and(it.stop_and_save().map(drop));
        assert_eq!(
            run((28, ""), leave),
            "LAUNCH onUserLeaveHint onPause onStop onSaveInstanceState"
        );
        assert_eq!(
            run((27, ""), leave),
            "LAUNCH onUserLeaveHint onPause onSaveInstanceState onStop"
        );
    }

    #[test]
    fn an_activity_that_finishes_early_skips_what_it_has_not_reached() {
        assert_eq!(
            run((28, "onCreate"), |it| it.destroy(true)),
            "onCreate onDestroy"
        );
        assert_eq!(
            run((28, "onStart"), |it| it.destroy(true)),
            "onCreate onStart onStop onDestroy"
        );
        assert_eq!(
            run((28, ""), |it| it.destroy(true)),
            "LAUNCH onPause onStop onDestroy"
        );
    }

    #[test]
    fn a_new_intent_pauses_a_resumed_activity_and_precedes_a_restart() {
        let deliver = |mut it: Instrumentation| {
            it.deliver_new_intents(&[Intent::home()])?;
            it.resume().map(drop)
        };
        assert_eq!(
            run((28, ""), deliver),
            "LAUNCH onPause onNewIntent onResume"
        );
        let stopped = run((28, ""), |mut it| it.stop(false).and_then(|()| deliver(it)));
        assert_eq!(
            stopped,
            "LAUNCH onPause onStop onNewIntent onRestart onStart onResume"
        );
    }
}
