//! A window's ties to other processes: its session with the window manager, its surface and its
//! input channel. Android: `WindowManagerGlobal.getWindowSession`, and the calls made on it.

use alloc::rc::Rc;
use alloc::{boxed::Box, vec::Vec};
use core::cell::{Cell, RefCell};
use graphics::DisplayList;
use interfaces::{IWindow, IWindowManager, IWindowSession, ViewNode};
use parcel::{Error, ParcelFileDescriptor, Result, Strong};
use sys::Errno;
use sys::looper::{Looper, MessageId, Watch};
use sys::poll::READABLE;
use sys::sync::OnceLock;
use sys::time::{Duration, uptime_millis};

use crate::view_root::{Outside, ViewRootImpl};
use crate::{InputChannel, InputEvent, Surface, WindowMetrics};

const TAG: &str = "ViewRootImpl";
/// The most characters of one view's text in a report.
const MAX_TEXT: usize = 4_000;

pub(crate) struct Connection {
    pub session: Strong<dyn IWindowSession>,
    pub client: Strong<dyn IWindow>,
    looper: Looper,
    /// Before the channel, so that it ends before the socket is closed.
    watch: Cell<Option<Watch>>,
    /// `None` once the window has been hidden, until it shows again.
    channel: RefCell<Option<InputChannel>>,
    surface: Cell<Option<Surface>>,
}

/// This process's session with the window manager.
fn session() -> Result<Strong<dyn IWindowSession>> {
    static SESSION: OnceLock<Strong<dyn IWindowSession>> = OnceLock::new();
    if let Some(session) = SESSION.get() {
        return Ok(session.clone());
    }
    let opened = binder::services::wait_for::<dyn IWindowManager>("window").open_session()?;
    Ok(SESSION.get_or_init(|| opened).clone())
}

impl Connection {
    pub fn new(client: Strong<dyn IWindow>, looper: Looper) -> Result<Rc<Self>> {
        Ok(Rc::new(Self {
            session: session()?,
            client,
            looper,
            watch: Cell::new(None),
            channel: RefCell::new(None),
            surface: Cell::new(None),
        }))
    }

    /// Has `root` consume the events that come on `end`.
    pub fn listen(&self, end: &ParcelFileDescriptor, root: &Rc<ViewRootImpl>) -> sys::Result<()> {
        let channel = InputChannel::new(binder::file::borrow(end).try_clone()?)?;
        let root = Rc::downgrade(root);
        let watch = self.looper.add_fd(channel.fd(), READABLE, move |_| {
            if let Some(root) = root.upgrade() {
                root.consume_input();
            }
        })?;
        self.watch.set(Some(watch));
        self.channel.replace(Some(channel));
        Ok(())
    }

    pub fn open_input_channel(&self, root: &Rc<ViewRootImpl>) {
        if self.channel.borrow().is_none() {
            let end = self.session.open_input_channel(&self.client);
            report(end.and_then(|end| self.listen(&end, root).map_err(status)));
        }
    }

    pub fn close_input_channel(&self) {
        if self.channel.borrow().is_some() {
            // The other end goes first, so that it never takes ours for a channel that broke.
            report(self.session.close_input_channel(&self.client));
            self.stop_listening();
        }
    }

    pub fn stop_listening(&self) {
        self.watch.set(None);
        self.channel.replace(None);
    }

    /// Frees the pixels. The next frame asks for a new surface.
    pub fn release_surface(&self) {
        self.surface.set(None);
    }

    /// A surface on which a frame fails is given up.
    #[inline(never)]
    fn perform_draw(&self, metrics: WindowMetrics, list: DisplayList) -> Result<()> {
        let fits = |surface: &Surface| surface.bounds() == metrics.bounds();
        if let Some(mut surface) = self.surface.take().filter(fits) {
            surface.show(list)?;
            self.surface.set(Some(surface));
            return Ok(());
        }
        let WindowMetrics { width, height, .. } = metrics;
        let producer = self.session.relayout(&self.client, width, height)?;
        let mut surface = Surface::new(producer, width, height);
        surface.show(list)?;
        self.surface.set(Some(surface));
        // The window manager keeps a new surface off the screen until it has its first frame.
        self.session.finish_drawing(&self.client)
    }
}

impl Outside for Connection {
    fn now(&self) -> u64 {
        uptime_millis()
    }

    fn post(&self, delay_millis: u64, work: Box<dyn FnOnce()>) -> MessageId {
        let delay = Duration::from_millis(delay_millis);
        self.looper.post_delayed(delay, work)
    }

    fn unpost(&self, message: MessageId) {
        self.looper.remove(message);
    }

    fn next_event(&self) -> Option<InputEvent> {
        let event = self.channel.borrow().as_ref()?.consume();
        if event.is_err_and(|error| error != Errno::EAGAIN) {
            // A broken channel would be readable for ever.
            self.watch.set(None);
        }
        event.ok()
    }

    fn finish_events(&self, count: u32) {
        if let Some(channel) = &*self.channel.borrow() {
            // This fails only for a window that has been taken away.
            _ = channel.send_finished(count);
        }
    }

    fn show_frame(&self, metrics: WindowMetrics, list: DisplayList) {
        report(self.perform_draw(metrics, list));
    }

    fn report_views(&self, request: i32, mut views: Vec<ViewNode>) {
        for view in &mut views {
            view.text = view.text.chars().take(MAX_TEXT).collect();
            view.description = view.description.chars().take(MAX_TEXT).collect();
        }
        let mut batches = Vec::from_iter(binder::pieces::batches(&views));
        let last = batches.pop().unwrap_or_default();
        let send = |some| self.session.report_some_views(&self.client, request, some);
        report(batches.into_iter().try_for_each(send));
        report(self.session.report_views(&self.client, request, last));
    }

    fn report_views_changed(&self) {
        report(self.session.views_changed(&self.client));
    }
}

pub(crate) fn status(errno: Errno) -> Error {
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
