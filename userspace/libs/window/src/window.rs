//! A window, as its owner sees it. Android: `WindowManager.addView` and `removeView`.

use alloc::rc::Rc;
use interfaces::WindowType::{Dialog, SystemAlert, Toast, VolumeOverlay};
use interfaces::{LayoutParams, WindowFrame};
use parcel::Result;
use sys::looper::Looper;

use crate::ViewHierarchy;
use crate::connection::{Connection, report, status};
use crate::remote::{self, Parts};
use crate::view_root::ViewRootImpl;

/// A window. It starts hidden, and leaves the screen when it is dropped.
pub struct Window {
    number: u64,
    parts: Parts,
}

impl Window {
    /// Adds a window that shows `views`, and that this thread's looper will run.
    #[inline(never)]
    pub fn add(params: &LayoutParams, views: Rc<dyn ViewHierarchy>) -> Result<Self> {
        let looper = Looper::prepare().map_err(status)?;
        let number = remote::new_number();
        let connection = Connection::new(remote::client(number, &looper), looper)?;
        let (session, client) = (&connection.session, &connection.client);
        let channel = session.add_to_display(client, params)?;
        let limits = session.get_window_limits(client)?;

        let wraps_content = matches!(params.kind, Dialog | SystemAlert | Toast | VolumeOverlay);
        let root = ViewRootImpl::new(views, connection.clone(), limits, wraps_content);
        let parts = Parts { root, connection };
        remote::register(number, parts.clone());
        // From here on, a failure drops this, which removes the window again.
        let window = Self { number, parts };
        let Parts { root, connection } = &window.parts;
        connection.listen(&channel, root).map_err(status)?;
        root.attach();
        Ok(window)
    }

    /// Shows or hides the window. A hidden window has no surface and no input channel, so it holds
    /// no pixels and no descriptors. Differs from Android, where it keeps its channel.
    pub fn set_visible(&self, visible: bool) {
        let Parts { root, connection } = &self.parts;
        if visible {
            connection.open_input_channel(root);
            return root.show();
        }
        if root.is_visible() {
            connection.release_surface();
            report(connection.session.hide(&connection.client));
        }
        connection.close_input_channel();
        // Last, since the views hear of it, and may show the window again.
        root.hide();
    }

    /// Replaces the window's `LayoutParams` flags.
    pub fn set_flags(&self, flags: i32) {
        let connection = &self.parts.connection;
        report(connection.session.set_flags(&connection.client, flags));
    }

    /// The most room that the window can have, and where that is on the screen.
    pub fn limits(&self) -> WindowFrame {
        self.parts.root.limits()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let Parts { root, connection } = &self.parts;
        root.remove();
        remote::unregister(self.number);
        report(connection.session.remove(&connection.client));
        // Views that drop their window may run the looper for long before they return.
        connection.stop_listening();
        connection.release_surface();
    }
}
