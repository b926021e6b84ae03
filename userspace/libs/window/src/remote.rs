//! What the window manager asks of a window. Android: `ViewRootImpl.W`.
//!
//! Its calls arrive on a binder thread, and are posted to the window's own.

use alloc::rc::{Rc, Weak};
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::cell::RefCell;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use interfaces::{IWindow, ViewNode, WindowFrame};
use parcel::{Interface, Result, Strong};
use sys::looper::{Handler, Looper};
use sys::{sync::Arc, thread::LocalKey};
use widgets::ViewInfo;

use crate::window::{Inner, report};

/// The most characters of one view's text in a report.
const MAX_TEXT: usize = 4_000;

/// The windows of this thread, by number.
static WINDOWS: LocalKey<RefCell<BTreeMap<u64, Weak<Inner>>>> = LocalKey::new(RefCell::default);

struct Client {
    number: u64,
    handler: Handler,
}

pub(crate) fn new_client(looper: &Looper) -> (u64, Strong<dyn IWindow>) {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let (number, handler) = (COUNT.fetch_add(1, Relaxed), looper.handler());
    (number, Strong::new(Arc::new(Client { number, handler })))
}

pub(crate) fn register(window: &Rc<Inner>) {
    WINDOWS.with(|windows| {
        windows
            .borrow_mut()
            .insert(window.number, Rc::downgrade(window))
    });
}

pub(crate) fn unregister(number: u64) {
    WINDOWS.with(|windows| windows.borrow_mut().remove(&number));
}

impl Client {
    fn post(&self, work: impl FnOnce(Rc<Inner>) + Send + 'static) -> Result<()> {
        let number = self.number;
        self.handler.post(move || {
            if let Some(window) = WINDOWS.with(|windows| windows.borrow().get(&number)?.upgrade()) {
                work(window);
            }
        });
        Ok(())
    }
}

impl Interface for Client {}

impl IWindow for Client {
    fn resized(&self, &limits: &WindowFrame) -> Result<()> {
        self.post(move |window| {
            window.limits.set(limits);
            // The window manager waits for a first frame on a new surface.
            window.frames.borrow_mut().surface = None;
            window.callback.on_resized();
            window.schedule_traversals_last();
        })
    }

    fn find_views(&self, request: i32, text: Option<&str>) -> Result<()> {
        let text = text.map(String::from);
        self.post(move |window| window.report_views(request, text, true))
    }
}

impl Inner {
    fn report_views(self: Rc<Self>, request: i32, text: Option<String>, may_wait: bool) {
        if may_wait && self.frames.borrow().scheduled.is_some() {
            let looper = self.looper.clone();
            looper.post(move || self.report_views(request, text, false));
            return;
        }
        let found = match &text {
            Some(text) => self.views.borrow_mut().locate(text).into_iter().collect(),
            None => self.views.borrow().describe(),
        };
        if text.is_some() && !found.is_empty() {
            self.schedule_traversals();
        }
        let views = Vec::from_iter(found.into_iter().map(node));
        self.frames.borrow_mut().watched = true;
        let (session, mut batches) = (
            &self.session,
            Vec::from_iter(binder::pieces::batches(&views)),
        );
        let last = batches.pop().unwrap_or_default();
        let send = |some| session.report_some_views(&self.client, request, some);
        report(batches.into_iter().try_for_each(send));
        report(session.report_views(&self.client, request, last));
    }
}

fn node(view: ViewInfo) -> ViewNode {
    let cut = |text: String| text.chars().take(MAX_TEXT).collect();
    ViewNode {
        depth: view.depth as i32,
        class_name: view.kind.class_name().into(),
        text: cut(view.text),
        description: cut(view.description),
        bounds: view.bounds,
        clickable: view.clickable,
        scrollable: view.scrollable,
        checked: view.checked,
        focused: view.focused,
    }
}
