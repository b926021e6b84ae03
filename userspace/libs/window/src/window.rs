//! A window, as its owner sees it. Android: `WindowManager.addView` and `ViewRootImpl.setView`.

use crate::InputChannel;
use alloc::rc::Rc;
use app_abi::view::Node;
use core::cell::{Cell, RefCell};
use interfaces::{IWindow, IWindowManager, IWindowSession, LayoutParams, WindowFrame, WindowType};
use parcel::{Error, Result, Strong};
use sys::looper::{Looper, Watch};
use sys::sync::OnceLock;
use widgets::ViewRoot;

use crate::traversal::Frames;
use crate::{TAG, WindowCallback, bitmaps, remote};

/// A window. It starts hidden, and leaves the screen when it is dropped.
pub struct Window(Rc<Inner>);

pub(crate) struct Inner {
    pub session: Strong<dyn IWindowSession>,
    pub client: Strong<dyn IWindow>,
    pub number: u64,
    pub looper: Looper,
    /// Before the channel, so that it ends before the socket is closed.
    pub watch: RefCell<Option<Watch>>,
    /// `None` once the window has been hidden, until it shows again.
    pub channel: RefCell<Option<InputChannel>>,
    pub callback: Rc<dyn WindowCallback>,
    /// Never borrowed while the callback runs.
    pub views: RefCell<ViewRoot>,
    pub frames: RefCell<Frames>,
    pub limits: Cell<WindowFrame>,
    pub wraps_content: bool,
    pub visible: Cell<bool>,
    pub removed: Cell<bool>,
}

/// This process's session with the window manager. Android: `getWindowSession`.
fn session() -> Result<Strong<dyn IWindowSession>> {
    static SESSION: OnceLock<Strong<dyn IWindowSession>> = OnceLock::new();
    if let Some(session) = SESSION.get() {
        return Ok(session.clone());
    }
    let opened = binder::services::wait_for::<dyn IWindowManager>("window").open_session()?;
    Ok(SESSION.get_or_init(|| opened).clone())
}

impl Window {
    /// Adds a window, which this thread's looper will run.
    #[inline(never)]
    pub fn add(params: LayoutParams, callback: Rc<dyn WindowCallback>) -> Result<Self> {
        let (session, looper) = (session()?, Looper::prepare().map_err(status)?);
        let (number, client) = remote::new_client(&looper);
        let channel = session.add_to_display(&client, &params)?;
        let limits = session.get_window_limits(&client)?;
        use WindowType::{Dialog, SystemAlert, Toast, VolumeOverlay};
        let window = Self(Rc::new(Inner {
            session,
            client,
            number,
            looper,
            watch: RefCell::new(None),
            channel: RefCell::new(None),
            callback,
            views: RefCell::new(ViewRoot::new(limits.width, limits.height, limits.density)),
            frames: RefCell::default(),
            limits: Cell::new(limits),
            wraps_content: matches!(params.kind, Dialog | SystemAlert | Toast | VolumeOverlay),
            visible: Cell::new(false),
            removed: Cell::new(false),
        }));
        remote::register(&window.0);
        window.0.listen(&channel).map_err(status)?;
        Ok(window)
    }

    /// Shows a new description, in the next frame.
    pub fn set_content(&self, content: Node) {
        self.0
            .views
            .borrow_mut()
            .set_content(content, bitmaps::find);
        self.0.schedule_traversals();
    }

    /// Shows or hides the window. A hidden window has no surface and no input channel, so it holds
    /// no pixels and no descriptors. Differs from Android, where it keeps its channel.
    pub fn set_visible(&self, visible: bool) {
        let window = &self.0;
        let (was_visible, has_channel) = (
            window.visible.replace(visible),
            window.channel.borrow().is_some(),
        );
        if visible && !has_channel {
            let channel = window.session.open_input_channel(&window.client);
            report(channel.and_then(|channel| window.listen(&channel).map_err(status)));
        }
        if visible && !was_visible {
            window.schedule_traversals();
        }
        if !visible && was_visible {
            window.views.borrow_mut().cancel_input();
            window.frames.borrow_mut().surface = None;
            report(window.session.hide(&window.client));
        }
        if !visible && has_channel {
            // The other end goes first, so that it never takes ours for a channel that broke.
            report(window.session.close_input_channel(&window.client));
            window.stop_listening();
        }
    }

    /// Replaces the window's `LayoutParams` flags.
    pub fn set_flags(&self, flags: i32) {
        report(self.0.session.set_flags(&self.0.client, flags));
    }

    /// The most width and height that the window can have, in dp.
    pub fn limits(&self) -> (i32, i32) {
        let limits = self.0.limits.get();
        ([limits.width, limits.height].map(|pixels| pixels * 160 / limits.density)).into()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.0.removed.set(true);
        self.0.visible.set(false);
        remote::unregister(self.0.number);
        report(self.0.session.remove(&self.0.client));
    }
}

fn status(errno: sys::Errno) -> Error {
    Error::Status(-errno.0)
}

/// The window manager may take a window away at any time, such as when its activity finishes.
/// Calls that cross with that are refused, which is no fault of the app's.
pub(crate) fn report(result: Result<()>) {
    match result {
        Ok(()) => {}
        Err(error @ Error::IllegalState(_)) => log::debug!(target: TAG, "{error}"),
        Err(error) => log::warn!(target: TAG, "Cannot update a window: {error}"),
    }
}
