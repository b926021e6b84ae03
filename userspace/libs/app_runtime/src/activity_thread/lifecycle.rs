//! Makes one activity's callbacks, each at most once and in Android's order. Android:
//! `Activity.perform…`, which it calls through the process's `Instrumentation.callActivityOn…`.
//!
//! ```text
//! Created ─▶ Started ─▶ Resumed ⇄ Paused ─▶ Stopped ─▶ Started …
//! ```
//!
//! Each method takes the steps that are missing, and none if the activity is there already. A
//! step counts as taken before its callback is made: a callback may run the looper, and a message
//! that is handled there must not take the same step again.

use alloc::string::String;
use app_abi::IActivity;
use content::{Bundle, Intent, user_handle};
use core::cell::{Cell, RefCell};
use interfaces::{Configuration, ResultInfo};
use parcel::{Result, Strong};

/// From this target on, `onSaveInstanceState` follows `onStop`.
const PIE: i32 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Also between `onRestart` and `onStart`.
    Created,
    Started,
    Resumed,
    Paused,
    Stopped,
    Destroyed,
}

/// One instance of an activity, and how far it has come.
pub struct Lifecycle {
    pub activity: Strong<dyn IActivity>,
    class: String,
    target_sdk: i32,
    state: Cell<State>,
    /// What it saved when it was last stopped.
    saved: RefCell<Option<Bundle>>,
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

impl Lifecycle {
    pub fn new(activity: Strong<dyn IActivity>, class: String, target_sdk: i32) -> Self {
        Self {
            activity,
            class,
            target_sdk,
            state: Cell::new(State::Created),
            saved: RefCell::new(None),
        }
    }

    /// Says whether the activity was in one of the states `from`, and so has moved on.
    fn step(&self, from: &[State], to: State) -> bool {
        let is_due = from.contains(&self.state.get());
        if is_due {
            self.state.set(to);
        }
        is_due
    }

    /// An activity that finishes in `onCreate` gets only `onDestroy` after it.
    pub fn create(&self, state: Option<&Bundle>) -> Result<()> {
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

    /// Step 28. AOSP: `Instrumentation.callActivityOnCreate`.
    #[inline(never)]
    fn call_activity_on_create(&self, state: Option<&Bundle>) -> Result<()> {
        liblog::step!("Instrumentation.callActivityOnCreate");
        self.activity.on_create(state)?;
        called!(self, am_on_create_called, "performCreate");
        Ok(())
    }

    fn start(&self) -> Result<()> {
        if self.step(&[State::Created], State::Started) {
            self.saved.take();
            self.activity.on_start()?;
            called!(self, am_on_start_called, "performStart");
        }
        Ok(())
    }

    pub fn restart(&self) -> Result<()> {
        if self.step(&[State::Stopped], State::Created) {
            self.activity.on_restart()?;
            called!(self, am_on_restart_called, "performRestartActivity");
            self.start()?;
        }
        Ok(())
    }

    /// Says whether it is resumed, which one that has finished never is.
    pub fn resume(&self) -> Result<bool> {
        if self.state.get() != State::Resumed && !self.activity.is_finishing()? {
            self.restart()?;
            self.start()?;
            if self.step(&[State::Started, State::Paused], State::Resumed) {
                self.activity.on_resume()?;
                called!(self, am_on_resume_called, "RESUME_ACTIVITY");
            }
        }
        Ok(self.state.get() == State::Resumed)
    }

    pub fn pause(&self, finishing: bool, user_leaving: bool) -> Result<()> {
        if user_leaving && self.state.get() == State::Resumed {
            self.activity.on_user_leave_hint()?;
        }
        if self.step(&[State::Resumed], State::Paused) {
            self.activity.on_pause(finishing)?;
            called!(self, am_on_paused_called, "performPause");
        }
        Ok(())
    }

    pub fn stop(&self, finishing: bool) -> Result<()> {
        self.pause(finishing, false)?;
        if self.step(&[State::Started, State::Paused], State::Stopped) {
            self.activity.on_stop()?;
            called!(self, am_on_stop_called, "STOP_ACTIVITY_ITEM");
        }
        Ok(())
    }

    /// An activity that has finished saves nothing.
    pub fn stop_and_save(&self) -> Result<Option<Bundle>> {
        self.pause(false, false)?;
        if self.target_sdk >= PIE {
            self.stop(false)?;
        }
        let must_save = self.saved.borrow().is_none() && self.state.get() != State::Destroyed;
        if must_save && !self.activity.is_finishing()? {
            let state = self.activity.on_save_instance_state()?;
            self.saved.replace(Some(state));
        }
        self.stop(false)?;
        Ok(self.saved.borrow().clone())
    }

    pub fn destroy(&self, finishing: bool) -> Result<()> {
        self.stop(finishing)?;
        if self.state.replace(State::Destroyed) != State::Destroyed {
            self.activity.on_destroy(finishing)?;
            called!(self, am_on_destroy_called, "performDestroy");
        }
        Ok(())
    }

    pub fn deliver_results(&self, results: &[ResultInfo]) -> Result<()> {
        self.while_paused(results, |this, result| {
            this.activity.on_activity_result(result)?;
            called!(this, am_on_activity_result_called, "handleSendResult");
            Ok(())
        })
    }

    pub fn deliver_new_intents(&self, intents: &[Intent]) -> Result<()> {
        self.while_paused(intents, |this, intent| this.activity.on_new_intent(intent))
    }

    pub fn configuration_changed(&self, config: &Configuration) -> Result<()> {
        self.activity.on_configuration_changed(config)
    }

    /// An activity may count on `onResume` following each result and each new intent.
    fn while_paused<T>(&self, items: &[T], deliver: fn(&Self, &T) -> Result<()>) -> Result<()> {
        let was_resumed = self.state.get() == State::Resumed;
        if was_resumed {
            self.pause(false, false)?;
        }
        let mut items = items
            .iter()
            .take_while(|_| self.state.get() != State::Destroyed);
        items.try_for_each(|item| deliver(self, item))?;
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
    use std::rc::Rc;
    use std::sync::{Arc, Mutex};

    type Message = Box<dyn FnOnce() -> Result<()>>;

    thread_local! {
        /// A callback that runs the looper, and the message that is handled there.
        static NESTED: RefCell<Option<(&'static str, Message)>> = RefCell::default();
    }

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
            drop(calls);
            let nested = NESTED.with_borrow_mut(|nested| nested.take_if(|nested| nested.0 == name));
            nested.map_or(Ok(()), |(_, message)| message())?;
            Ok(reply)
        }
    }

    /// The callbacks of a launch, and of what `then` does after it.
    fn run(
        (target_sdk, finishes_in): (i32, &'static str),
        then: impl FnOnce(&Rc<Lifecycle>) -> Result<()>,
    ) -> String {
        let recorder = Arc::new(Recorder(Mutex::default(), finishes_in));
        let activity = Binder::new(recorder.clone()).into_interface();
        let instance = Rc::new(Lifecycle::new(activity, "Main".into(), target_sdk));
        instance
            .create(None)
            .and_then(|()| instance.resume())
            .unwrap();
        then(&instance).unwrap();
        let calls = recorder.0.lock().unwrap().join(" ");
        calls.replace("onCreate onStart onPostCreate onResume", "LAUNCH")
    }

    #[test]
    fn state_is_saved_after_on_stop_from_api_28_and_before_it_earlier() {
        let leave = |instance: &Rc<Lifecycle>| {
            instance.pause(false, true)?;
            instance.stop_and_save().map(drop)
        };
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
            run((28, "onCreate"), |instance| instance.destroy(true)),
            "onCreate onDestroy"
        );
        assert_eq!(
            run((28, "onStart"), |instance| instance.destroy(true)),
            "onCreate onStart onStop onDestroy"
        );
        assert_eq!(
            run((28, ""), |instance| instance.destroy(true)),
            "LAUNCH onPause onStop onDestroy"
        );
    }

    #[test]
    fn a_message_inside_a_callback_repeats_no_step_and_ends_those_that_were_to_follow() {
        let destroyed_inside = |callback| {
            run((28, ""), |instance| {
                let same = instance.clone();
                NESTED.set(Some((callback, Box::new(move || same.destroy(false)))));
                instance.stop_and_save()?;
                instance.resume()?;
                instance.destroy(false)
            })
        };
        assert_eq!(
            destroyed_inside("onPause"),
            "LAUNCH onPause onStop onDestroy"
        );
        let stopped = "LAUNCH onPause onStop onSaveInstanceState";
        assert_eq!(
            destroyed_inside("onRestart"),
            format!("{stopped} onRestart onDestroy")
        );
        assert_eq!(
            destroyed_inside("onStart"),
            format!("{stopped} onRestart onStart onStop onDestroy")
        );
    }

    #[test]
    fn a_new_intent_pauses_a_resumed_activity_and_precedes_a_restart() {
        let deliver = |instance: &Rc<Lifecycle>| {
            instance.deliver_new_intents(&[Intent::home()])?;
            instance.resume().map(drop)
        };
        assert_eq!(
            run((28, ""), deliver),
            "LAUNCH onPause onNewIntent onResume"
        );
        let stopped = run((28, ""), |instance| {
            instance.stop(false).and_then(|()| deliver(instance))
        });
        assert_eq!(
            stopped,
            "LAUNCH onPause onStop onNewIntent onRestart onStart onResume"
        );
    }
}
