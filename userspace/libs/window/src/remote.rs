//! What the window manager asks of a window. Android: the `IWindow` stub that is called `W`.
//!
//! Its calls arrive on a binder thread, and are posted to the window's own. A window cannot cross
//! threads, so a call carries its number.

use alloc::{collections::BTreeMap, rc::Rc, string::String};
use core::cell::RefCell;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use interfaces::{IWindow, WindowFrame};
use parcel::{Interface, Result, Strong};
use sys::looper::{Handler, Looper};
use sys::{sync::Arc, thread::LocalKey};

use crate::connection::Connection;
use crate::view_root::ViewRootImpl;

/// The windows of this thread, by number.
static WINDOWS: LocalKey<RefCell<BTreeMap<u64, Parts>>> = LocalKey::new(RefCell::default);

/// A window, without the right to remove it.
#[derive(Clone)]
pub(crate) struct Parts {
    pub root: Rc<ViewRootImpl>,
    pub connection: Rc<Connection>,
}

pub(crate) fn new_number() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    COUNT.fetch_add(1, Relaxed)
}

pub(crate) fn register(number: u64, parts: Parts) {
    WINDOWS.with(|windows| windows.borrow_mut().insert(number, parts));
}

pub(crate) fn unregister(number: u64) {
    WINDOWS.with(|windows| windows.borrow_mut().remove(&number));
}

pub(crate) fn client(number: u64, looper: &Looper) -> Strong<dyn IWindow> {
    let handler = looper.handler();
    Strong::new(Arc::new(Client { number, handler }))
}

struct Client {
    number: u64,
    handler: Handler,
}

impl Client {
    fn post(&self, work: impl FnOnce(Parts) + Send + 'static) -> Result<()> {
        let number = self.number;
        self.handler.post(move || {
            if let Some(window) = WINDOWS.with(|windows| windows.borrow().get(&number).cloned()) {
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
            // The window manager waits for a first frame on a new surface.
            window.connection.release_surface();
            window.root.resized(limits);
        })
    }

    fn find_views(&self, request: i32, text: Option<&str>) -> Result<()> {
        let text = text.map(String::from);
        self.post(move |window| window.root.find_views(request, text))
    }
}
