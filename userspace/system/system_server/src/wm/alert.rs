//! The system's own dialogs, such as "isn't responding". Android: `BaseErrorDialog`, on `UiThread`.
//!
//! They are ordinary windows, whose calls to the window manager happen not to leave the process.

use crate::wm::internal::{Alert, AlertContent};
use alloc::{boxed::Box, collections::BTreeMap};
use app_abi::view::{Event, EventKind, FontWeight, Kind, Node, Size, theme};
use core::cell::{Cell, RefCell};
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use interfaces::{LayoutParams, WindowType};
use sys::looper::Handler;
use sys::{sync::OnceLock, thread::LocalKey};
use widgets::{DecorView, WindowCallback};
use window::Window;

use crate::wm::TAG;

const KEYCODE_BACK: i32 = 4;

/// The id of the first button's view.
const FIRST_BUTTON: u64 = 10;

type OnChoice = Box<dyn FnOnce(usize) + Send>;

/// The dialogs that are showing. Only the UI thread has any.
static OPEN: LocalKey<RefCell<BTreeMap<u64, Window>>> = LocalKey::new(RefCell::default);

fn on_ui_thread(work: impl FnOnce() + Send + 'static) {
    static THREAD: OnceLock<sys::Result<Handler>> = OnceLock::new();
    match THREAD.get_or_init(|| sys::looper::spawn("android.ui")) {
        Ok(handler) => _ = handler.post(work),
        Err(error) => log::error!(target: TAG, "Cannot start the thread for dialogs: {error}"),
    }
}

fn dismiss(number: u64) {
    drop(OPEN.with(|open| open.borrow_mut().remove(&number)));
}

struct Dismisser(u64);

impl Drop for Dismisser {
    fn drop(&mut self) {
        let number = self.0;
        on_ui_thread(move || dismiss(number));
    }
}

struct Buttons {
    number: u64,
    on_cancel: Option<usize>,
    on_choice: Cell<Option<OnChoice>>,
}

impl Buttons {
    fn press(&self, button: Option<usize>) {
        if let Some(button) = button
            && let Some(on_choice) = self.on_choice.take()
        {
            on_choice(button);
            dismiss(self.number);
        }
    }
}

impl WindowCallback for Buttons {
    fn on_view_event(&self, event: Event) {
        self.press(Some((event.view - FIRST_BUTTON) as usize));
    }

    fn on_key_down(&self, key_code: i32) {
        self.press(self.on_cancel.filter(|_| key_code == KEYCODE_BACK));
    }

    fn on_touch_outside(&self) {
        self.press(self.on_cancel);
    }
}

pub fn show(alert: AlertContent, on_choice: OnChoice) -> Alert {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let (number, content) = (
        COUNT.fetch_add(1, Relaxed),
        describe(&alert.title, &alert.buttons),
    );
    let (kind, title, on_cancel) = (WindowType::SystemAlert, alert.window_title, alert.on_cancel);
    on_ui_thread(move || {
        let params = LayoutParams {
            kind,
            title,
            ..LayoutParams::default()
        };
        let on_choice = Cell::new(Some(on_choice));
        let decor = DecorView::new(Buttons {
            number,
            on_cancel,
            on_choice,
        });
        match Window::add(&params, decor.clone()) {
            Ok(window) => {
                decor.set_content(content);
                window.set_visible(true);
                OPEN.with(|open| open.borrow_mut().insert(number, window));
            }
            Err(error) => log::error!(target: TAG, "Cannot show a dialog: {error}"),
        }
    });
    Box::new(Dismisser(number))
}

fn describe(title: &str, buttons: &[&str]) -> Node {
    let text = |id, text: &str, text_size, font_weight, color| Node {
        kind: Kind::Text,
        id,
        text: text.into(),
        text_size,
        font_weight,
        color,
        max_lines: 4,
        ..Node::default()
    };
    let button = |(id, label): (u64, &&str)| Node {
        kind: Kind::Button,
        listens: EventKind::Click.bit(),
        width: Size::Fill,
        padding: (16, 10).into(),
        radius: 20,
        background: theme::TONAL,
        ..text(id, label, theme::LABEL, FontWeight::Medium, theme::PRIMARY)
    };
    // As on Android 9, the choices are a list, so that any number of them fits.
    let heading = text(1, title, 20, FontWeight::Medium, theme::TEXT);
    let choices = (FIRST_BUTTON..).zip(buttons).map(button);
    let children = [heading].into_iter().chain(choices).collect();
    Node {
        kind: Kind::Column,
        width: Size::Fill,
        padding: 24.into(),
        gap: theme::GAP,
        radius: 24,
        background: theme::SURFACE,
        children,
        ..Node::default()
    }
}
