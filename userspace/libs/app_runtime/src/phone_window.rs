//! Joins a window of the toolkit to the library that fills it. Android: `PhoneWindow`.

use alloc::{format, rc::Rc, string::ToString, sync::Arc, vec, vec::Vec};
use app_abi::view::{Event, Node};
use app_abi::{IPhoneWindow, IWindowCallback, MainThread};
use content::ComponentName;
use interfaces::{LayoutParams, WindowType, i_window_session::BAD_TOKEN};
use parcel::{Binder, Error, Interface, Result, Strong};

/// Empty once it has been removed.
pub struct PhoneWindow(MainThread<State>);

struct State {
    params: LayoutParams,
    callback: Option<Strong<dyn IWindowCallback>>,
    /// An activity's is added when it is first needed, which as a rule is after `onResume`.
    window: Option<Rc<window::Window>>,
}

impl PhoneWindow {
    fn new(params: LayoutParams) -> Arc<Self> {
        let this = Self(MainThread::new());
        this.0.with(|state| {
            *state = Some(State {
                params,
                callback: None,
                window: None,
            })
        });
        Arc::new(this)
    }

    pub fn for_activity(name: &ComponentName, token: &Binder) -> Arc<Self> {
        Self::new(LayoutParams {
            kind: WindowType::Application,
            title: name.flatten_to_string(),
            token: Some(token.clone()),
            flags: 0,
        })
    }

    /// A window that is not an activity's own, which shows at once.
    pub fn show(
        params: &LayoutParams,
        callback: &Strong<dyn IWindowCallback>,
    ) -> Result<Arc<Self>> {
        let this = Self::new(params.clone());
        this.set_callback(callback.clone());
        this.add()?.inspect(|window| window.set_visible(true));
        Ok(this)
    }

    pub fn set_callback(&self, callback: Strong<dyn IWindowCallback>) {
        self.0
            .with(|state| state.as_mut().map(|state| state.callback = Some(callback)));
    }

    pub fn set_visible(&self, visible: bool) {
        if let Some(window) = self.window() {
            window.set_visible(visible);
        }
    }

    fn add(&self) -> Result<Option<Rc<window::Window>>> {
        self.0.with(|state| {
            let Some(State {
                params,
                callback: Some(callback),
                window,
            }) = state
            else {
                return Ok(None);
            };
            if window.is_none() {
                let callback = Rc::new(Callback(callback.clone()));
                *window = Some(Rc::new(window::Window::add(params.clone(), callback)?));
            }
            Ok(window.clone())
        })
    }

    /// The window manager refuses the token of an activity that has finished meanwhile. Any other
    /// refusal ends the app, as on Android, since its activity could never be seen.
    fn window(&self) -> Option<Rc<window::Window>> {
        match self.add() {
            Ok(window) => return window,
            Err(Error::IllegalArgument(why)) if why == BAD_TOKEN => log::debug!("{why}"),
            Err(error) => crate::activity_thread::fail(error),
        }
        None
    }
}

impl Interface for PhoneWindow {}

impl IPhoneWindow for PhoneWindow {
    fn set_content(&self, node: &[u8]) -> Result<()> {
        let node =
            Node::from_bytes(node).map_err(|why| Error::IllegalArgument(format!("{why}")))?;
        if let Some(window) = self.window() {
            window.set_content(node);
        }
        Ok(())
    }

    fn get_limits(&self) -> Result<Vec<i32>> {
        let (width, height) = self.window().map_or((0, 0), |window| window.limits());
        Ok(vec![width, height])
    }

    fn set_flags(&self, flags: i32) -> Result<()> {
        self.window().inspect(|window| window.set_flags(flags));
        Ok(())
    }

    fn remove(&self) -> Result<()> {
        drop(self.0.with(Option::take));
        Ok(())
    }
}

struct Callback(Strong<dyn IWindowCallback>);

fn or_crash(result: Result<()>) {
    result.unwrap_or_else(|error| crate::crash::fatal(&error.to_string(), "", 0));
}

impl window::WindowCallback for Callback {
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
