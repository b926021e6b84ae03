//! Joins a window and the toolkit to the library that fills them. Android: `PhoneWindow`.
//!
//! Descriptions come and events go as bytes, over the bridge. Invariant: the stage is borrowed only
//! to be copied or replaced, so the library may call back from any event.

use alloc::{format, rc::Rc, string::ToString, sync::Arc, vec, vec::Vec};
use app_abi::view::{Event, Node};
use app_abi::{IPhoneWindow, IWindowCallback, MainThread};
use interfaces::{LayoutParams, i_window_session::BAD_TOKEN};
use parcel::{Error, Interface, Result, Strong};
use widgets::{DecorView, WindowCallback};
use window::Window;

use crate::loaded_apk::ActivityWindow;

pub struct PhoneWindow {
    params: LayoutParams,
    /// Empty once it has been removed.
    stage: MainThread<Stage>,
}

#[derive(Clone)]
enum Stage {
    /// The activity has yet to say who hears its events.
    New,
    /// An activity's window is added when it is first needed, as a rule after `onResume`.
    Ready(Strong<dyn IWindowCallback>),
    Added(Rc<Added>),
}

struct Added {
    window: Window,
    decor: Rc<DecorView>,
}

impl PhoneWindow {
    pub fn new(params: LayoutParams) -> Arc<Self> {
        let stage = MainThread::new();
        stage.with(|stage| *stage = Some(Stage::New));
        Arc::new(Self { params, stage })
    }

    /// A window that is not an activity's own, which shows at once.
    pub fn show(
        params: &LayoutParams,
        callback: &Strong<dyn IWindowCallback>,
    ) -> Result<Arc<Self>> {
        let this = Self::new(params.clone());
        this.set_callback(callback.clone());
        if let Some(added) = this.add()? {
            added.window.set_visible(true);
        }
        Ok(this)
    }

    pub fn set_callback(&self, callback: Strong<dyn IWindowCallback>) {
        self.advance(Stage::Ready(callback));
    }

    /// One that has been removed stays so.
    fn advance(&self, next: Stage) {
        let replace = |stage: &mut Stage| core::mem::replace(stage, next);
        drop(self.stage.with(|stage| stage.as_mut().map(replace)));
    }

    /// AOSP: `WindowManagerGlobal.addView`, `ViewRootImpl.setView`.
    #[inline(never)]
    fn add(&self) -> Result<Option<Rc<Added>>> {
        match self.stage.with(|stage| stage.clone()) {
            None | Some(Stage::New) => Ok(None),
            Some(Stage::Added(added)) => Ok(Some(added)),
            Some(Stage::Ready(callback)) => {
                let decor = DecorView::new(Callback(callback));
                let window = Window::add(&self.params, decor.clone())?;
                let added = Rc::new(Added { window, decor });
                self.advance(Stage::Added(added.clone()));
                Ok(Some(added))
            }
        }
    }

    /// The window manager refuses the token of an activity that has finished meanwhile. Any other
    /// refusal ends the app, as on Android, since its activity could never be seen.
    fn added(&self) -> Option<Rc<Added>> {
        match self.add() {
            Ok(added) => return added,
            Err(Error::IllegalArgument(why)) if why == BAD_TOKEN => log::debug!("{why}"),
            Err(error) => crate::activity_thread::fail(error),
        }
        None
    }
}

impl ActivityWindow for PhoneWindow {
    fn set_visible(&self, visible: bool) {
        if let Some(added) = self.added() {
            added.window.set_visible(visible);
        }
    }

    fn close(&self) {
        drop(self.stage.with(Option::take));
    }
}

impl Interface for PhoneWindow {}

impl IPhoneWindow for PhoneWindow {
    /// AOSP: `Activity.setContentView`, `PhoneWindow.setContentView`. A native app describes its
    /// views again at each change.
    #[inline(never)]
    fn set_content(&self, node: &[u8]) -> Result<()> {
        let node =
            Node::from_bytes(node).map_err(|why| Error::IllegalArgument(format!("{why}")))?;
        if let Some(added) = self.added() {
            added.decor.set_content(node);
        }
        Ok(())
    }

    fn get_limits(&self) -> Result<Vec<i32>> {
        let Some(limits) = self.added().map(|added| added.window.limits()) else {
            return Ok(vec![0, 0]);
        };
        let to_dp = |pixels| pixels * 160 / limits.density;
        Ok(vec![to_dp(limits.width), to_dp(limits.height)])
    }

    fn set_flags(&self, flags: i32) -> Result<()> {
        if let Some(added) = self.added() {
            added.window.set_flags(flags);
        }
        Ok(())
    }

    fn remove(&self) -> Result<()> {
        self.close();
        Ok(())
    }
}

struct Callback(Strong<dyn IWindowCallback>);

fn or_crash(result: Result<()>) {
    result.unwrap_or_else(|error| crate::crash::fatal(&error.to_string(), "", 0));
}

impl WindowCallback for Callback {
    fn on_view_event(&self, event: Event) {
        or_crash(self.0.on_view_event(&event.to_bytes()));
    }

    fn on_key_down(&self, key_code: i32) {
        or_crash(self.0.on_key_down(key_code));
    }

    fn on_touch_outside(&self) {
        or_crash(self.0.on_touch_outside());
    }

    fn on_resized(&self) {
        or_crash(self.0.on_resized());
    }
}
