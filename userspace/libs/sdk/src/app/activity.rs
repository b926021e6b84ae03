//! One screen of an app. Android: `Activity`.

use alloc::{string::String, sync::Arc};
use app_abi::{IActivity, IPhoneWindow, IWindowCallback};
use core::sync::atomic::Ordering;
use interfaces::{Configuration, ResultInfo, WindowType};

pub use interfaces::i_activity_manager::{RESULT_CANCELED, RESULT_OK};

use super::base_context::check_start_activity_result;
use super::process::activity_manager;
use super::window;
use crate::device::permissions;
use crate::view::View;
use crate::{BaseContext, Binder, Bundle, ComponentName, Context, Intent, Interface};
use crate::{Result, Strong, Window};

/// Android's code for the Back key.
pub const KEYCODE_BACK: i32 = 4;

/// One screen. The system creates it, and calls it on the main thread:
///
/// ```text
/// on_create ─▶ on_start ─▶ on_resume ─▶ in front ─▶ on_pause ─▶ on_stop ─▶ on_destroy
///                 ▲            ▲                       │           │
///                 │            └───────────────────────┘           │
///                 └────────────────── on_restart ◀─────────────────┘
/// ```
///
/// After `on_stop` its process may be killed with no warning. It is then created again, with what
/// it put aside in [`on_save_instance_state`](Self::on_save_instance_state).
#[allow(unused_variables)]
pub trait Activity: Sized + 'static {
    /// Makes the activity. `saved` is what an earlier instance put aside.
    fn on_create(cx: &Context<Self>, saved: Option<&Bundle>) -> Self;

    /// Describes its screen. This is asked again after every callback and listener.
    fn view(&self, cx: &Context<Self>) -> View<Self>;

    /// It is about to be seen.
    fn on_start(&mut self, cx: &Context<Self>) {}

    /// Follows `on_start` if `on_create` was given a state.
    fn on_restore_instance_state(&mut self, cx: &Context<Self>, saved: &Bundle) {}

    /// Its start is complete.
    fn on_post_create(&mut self, cx: &Context<Self>) {}

    /// It is in front, and gets the input.
    fn on_resume(&mut self, cx: &Context<Self>) {}

    /// The pause that follows is the user's own doing.
    fn on_user_leave_hint(&mut self, cx: &Context<Self>) {}

    /// It is no longer in front. The next activity waits for this, so be quick.
    fn on_pause(&mut self, cx: &Context<Self>) {}

    /// It can no longer be seen.
    fn on_stop(&mut self, cx: &Context<Self>) {}

    /// Puts aside what a later instance needs to carry on.
    fn on_save_instance_state(&mut self, cx: &Context<Self>, state: &mut Bundle) {}

    /// It was stopped, and is about to start again.
    fn on_restart(&mut self, cx: &Context<Self>) {}

    /// It has finished, or is about to be created anew. It is dropped next.
    fn on_destroy(&mut self, cx: &Context<Self>) {}

    /// It was started again, and its launch mode or the flags chose this instance.
    fn on_new_intent(&mut self, cx: &Context<Self>, intent: &Intent) {}

    /// An activity that it [started for a result](Context::start_activity_for_result) is over.
    fn on_activity_result(&mut self, cx: &Context<Self>, result: &ResultInfo) {}

    /// The user has answered [`request_permissions`](Context::request_permissions): each one, and
    /// whether the app now holds it. The list is empty if the dialog was interrupted.
    fn on_request_permissions_result(&mut self, cx: &Context<Self>, answers: &[(String, bool)]) {}

    /// The screen has changed in a way that its `android:configChanges` covers.
    fn on_configuration_changed(&mut self, cx: &Context<Self>, config: &Configuration) {}

    /// It should free what it can. `level` is one of the [`TRIM_MEMORY_*`](crate::memory) values.
    fn on_trim_memory(&mut self, cx: &Context<Self>, level: i32) {}

    /// No cached process is left to kill, so it should free all that it can.
    fn on_low_memory(&mut self, cx: &Context<Self>) {}

    /// A key that no view has used, by Android's key codes.
    fn on_key_down(&mut self, cx: &Context<Self>, key_code: i32) {
        if key_code == KEYCODE_BACK {
            self.on_back_pressed(cx);
        }
    }

    /// The user has pressed Back.
    fn on_back_pressed(&mut self, cx: &Context<Self>) {
        cx.finish();
    }
}

/// What an activity's context holds beyond any other.
pub(super) struct ActivityRecord {
    intent: Intent,
    window: Strong<dyn IPhoneWindow>,
    result: (i32, Option<Intent>),
    is_finishing: bool,
}

impl BaseContext {
    fn record<R>(&self, use_it: impl FnOnce(&mut ActivityRecord) -> R) -> R {
        use_it(
            self.0
                .activity
                .lock()
                .as_mut()
                .expect("this is an activity's context"),
        )
    }

    fn finish_activity(&self, whole_task: bool) {
        let (code, data) = self.record(|record| record.result.clone());
        match activity_manager().finish_activity(&self.token(), code, data.as_ref(), whole_task) {
            Ok(finished) => self.record(|record| record.is_finishing |= finished),
            Err(error) => panic!("cannot finish {}: {error}", self.component_name()),
        }
    }
}

/// What only an activity can do.
impl<A: Activity> Context<A> {
    /// The intent that started it. A new intent does not replace this.
    pub fn intent(&self) -> Intent {
        self.record(|record| record.intent.clone())
    }

    /// Replaces what [`intent`](Self::intent) gives.
    pub fn set_intent(&self, intent: &Intent) {
        self.record(|record| record.intent = intent.clone());
    }

    /// Like [`start_activity`](BaseContext::start_activity). The answer comes to
    /// [`Activity::on_activity_result`] with `request_code`, which must not be negative.
    pub fn start_activity_for_result(&self, intent: &Intent, request_code: i32) -> Result<()> {
        self.exec_start_activity(intent, request_code).map(drop)
    }

    /// Either kind of start, for an app that wants the activity manager's own `START_*` code, which
    /// Android keeps from apps. With a `request_code` of -1 no result is wanted.
    pub fn start_activity_for_code(&self, intent: &Intent, request_code: i32) -> Result<i32> {
        self.exec_start_activity(intent, request_code)
    }

    /// For the system's chooser: starts an activity as whoever started this one.
    pub fn start_activity_as_caller(&self, intent: &Intent) -> Result<()> {
        let code = activity_manager().start_activity_as_caller(intent, &self.token())?;
        check_start_activity_result(code, intent)
    }

    /// Sets what [`finish`](Self::finish) will hand back, in place of [`RESULT_CANCELED`].
    pub fn set_result(&self, code: i32, data: Option<Intent>) {
        self.record(|record| record.result = (code, data));
    }

    /// Ends the activity. Its last callbacks follow later.
    ///
    /// # Panics
    /// If its result is too large for a binder call.
    pub fn finish(&self) {
        self.finish_activity(false);
    }

    /// Ends the activity. If it is the root of its task, that ends too, and leaves Recents.
    /// Unless the app has opted in with `follow_target_sdk`, so it does from any other activity.
    pub fn finish_and_remove_task(&self) {
        self.finish_activity(true);
    }

    /// Ends the activity, and those right below it that have its affinity. It gives no result.
    pub fn finish_affinity(&self) -> Result<()> {
        let finished = activity_manager().finish_activity_affinity(&self.token())?;
        self.record(|record| record.is_finishing |= finished);
        Ok(())
    }

    /// Ends what it has started with `request_code`. Android: `Activity.finishActivity`.
    pub fn finish_sub_activity(&self, request_code: i32) -> Result<()> {
        activity_manager().finish_sub_activity(&self.token(), request_code)
    }

    /// Whether it is on its way out for good.
    pub fn is_finishing(&self) -> bool {
        self.record(|record| record.is_finishing)
    }

    /// Has it destroyed, and created again from its saved state.
    pub fn recreate(&self) -> Result<()> {
        activity_manager().request_activity_relaunch(&self.token())
    }

    /// The id of its task, or -1.
    pub fn task_id(&self) -> i32 {
        activity_manager()
            .get_task_for_activity(&self.token())
            .unwrap_or(-1)
    }

    /// The package that will get its result.
    pub fn calling_package(&self) -> Result<Option<String>> {
        activity_manager().get_calling_package(&self.token())
    }

    /// Sends its task behind the others. Unless `non_root`, only the task's root may.
    pub fn move_task_to_back(&self, non_root: bool) -> Result<bool> {
        activity_manager().move_activity_task_to_back(&self.token(), non_root)
    }

    /// Asks for one of `ActivityInfo`'s `SCREEN_ORIENTATION_*`.
    pub fn set_requested_orientation(&self, orientation: i32) -> Result<()> {
        activity_manager().set_requested_orientation(&self.token(), orientation)
    }

    /// The room that its window has, in dp: width, then height. Only on the main thread.
    pub fn window_size(&self) -> (i32, i32) {
        window::limits(&self.record(|record| record.window.clone()))
    }

    /// Replaces its window's [`layout_params`](interfaces::layout_params) flags.
    pub fn set_window_flags(&self, flags: i32) -> Result<()> {
        self.record(|record| record.window.clone()).set_flags(flags)
    }
}

pub(super) fn instantiate<A: Activity>(name: &ComponentName) -> Strong<dyn IActivity> {
    Strong::new(Arc::new(Callbacks::<A>(Context::new(BaseContext::new(
        name,
    )))))
}

/// Turns the runtime's calls into those of the trait.
struct Callbacks<A>(Context<A>);

impl<A: Activity> Callbacks<A> {
    fn call(&self, callback: impl FnOnce(&mut A, &Context<A>)) -> Result<()> {
        self.0.call(callback);
        Ok(())
    }

    fn set_hidden(&self, hidden: bool) {
        self.0
            .component
            .windows
            .is_hidden
            .store(hidden, Ordering::Relaxed);
    }
}

impl<A> Interface for Callbacks<A> {}

impl<A: Activity> IActivity for Callbacks<A> {
    /// Gives the activity its token, its intent and its window.
    ///
    /// AOSP: `Activity.attach`.
    #[inline(never)]
    fn attach(
        &self,
        token: &Binder,
        intent: &Intent,
        window: &Strong<dyn IPhoneWindow>,
    ) -> Result<Strong<dyn IWindowCallback>> {
        let base: &BaseContext = &self.0;
        *base.0.token.lock() = Some(token.clone());
        *base.0.activity.lock() = Some(ActivityRecord {
            intent: intent.clone(),
            window: window.clone(),
            result: (RESULT_CANCELED, None),
            is_finishing: false,
        });
        self.set_hidden(true);
        let builder = Window::builder(WindowType::Application, &base.0.name.class, A::view);
        Ok(builder.on_key_down(A::on_key_down).attach(&self.0, window))
    }

    fn is_finishing(&self) -> Result<bool> {
        Ok(self.0.is_finishing())
    }

    /// AOSP: `Activity.performCreate`, `Activity.onCreate`. It calls the app's own `on_create`.
    #[inline(never)]
    fn on_create(&self, state: Option<&Bundle>) -> Result<()> {
        self.0.create(A::on_create(&self.0, state));
        Ok(())
    }

    /// AOSP: `Activity.performStart`, `Activity.onStart`.
    #[inline(never)]
    fn on_start(&self) -> Result<()> {
        self.set_hidden(false);
        self.call(A::on_start)
    }

    fn on_restore_instance_state(&self, state: &Bundle) -> Result<()> {
        self.call(|activity, cx| activity.on_restore_instance_state(cx, state))
    }

    fn on_post_create(&self) -> Result<()> {
        self.call(A::on_post_create)
    }

    /// AOSP: `Activity.performResume`, `Activity.onResume`.
    #[inline(never)]
    fn on_resume(&self) -> Result<()> {
        self.call(A::on_resume)
    }

    /// AOSP: `Activity.performUserLeaving`, `Activity.onUserLeaveHint`.
    #[inline(never)]
    fn on_user_leave_hint(&self) -> Result<()> {
        self.call(A::on_user_leave_hint)
    }

    /// AOSP: `Activity.performPause`, `Activity.onPause`.
    #[inline(never)]
    fn on_pause(&self, finishing: bool) -> Result<()> {
        self.0.record(|record| record.is_finishing |= finishing);
        self.call(A::on_pause)
    }

    fn on_save_instance_state(&self) -> Result<Bundle> {
        let mut state = Bundle::new();
        self.call(|activity, cx| activity.on_save_instance_state(cx, &mut state))?;
        Ok(state)
    }

    /// AOSP: `Activity.performStop`, `Activity.onStop`.
    #[inline(never)]
    fn on_stop(&self) -> Result<()> {
        self.set_hidden(true);
        self.call(A::on_stop)
    }

    /// AOSP: `Activity.performRestart`, `Activity.onRestart`.
    #[inline(never)]
    fn on_restart(&self) -> Result<()> {
        self.call(A::on_restart)
    }

    /// AOSP: `Activity.performDestroy`, `Activity.onDestroy`.
    #[inline(never)]
    fn on_destroy(&self, finishing: bool) -> Result<()> {
        self.0.record(|record| record.is_finishing |= finishing);
        self.0.call(A::on_destroy);
        self.0.destroy();
        Ok(())
    }

    fn on_new_intent(&self, intent: &Intent) -> Result<()> {
        self.call(|activity, cx| activity.on_new_intent(cx, intent))
    }

    fn on_activity_result(&self, result: &ResultInfo) -> Result<()> {
        self.call(|activity, cx| match result.request_code {
            permissions::REQUEST_CODE => {
                activity.on_request_permissions_result(cx, &permissions::answers(result));
            }
            _ => activity.on_activity_result(cx, result),
        })
    }

    fn on_configuration_changed(&self, config: &Configuration) -> Result<()> {
        self.call(|activity, cx| activity.on_configuration_changed(cx, config))
    }

    fn on_trim_memory(&self, level: i32) -> Result<()> {
        self.call(|activity, cx| activity.on_trim_memory(cx, level))
    }

    fn on_low_memory(&self) -> Result<()> {
        self.call(|activity, cx| activity.on_low_memory(cx))
    }
}
