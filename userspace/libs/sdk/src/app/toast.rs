//! A few words that show for a moment. Android: `Toast`.
//!
//! Differs from Android: no system service queues toasts, so a new one replaces the app's last.

use alloc::string::String;
use core::time::Duration;
use interfaces::WindowType;

use crate::os::{Handler, Mutex};
use crate::view::{Color, View, text, theme};
use crate::{BaseContext, Context, Window};

/// Android's `LENGTH_LONG`.
const SHOWN_FOR: Duration = Duration::from_millis(3500);

static LATEST: Mutex<Option<Context<Toast>>> = Mutex::new(None);

struct Toast {
    words: String,
    _window: Window,
}

impl BaseContext {
    /// Shows `words` near the bottom of the screen for a few seconds.
    pub fn toast(&self, words: impl Into<String>) {
        let words = words.into();
        Handler::main().post(move || show(words));
    }
}

fn show(words: String) {
    let cx = Context::new(BaseContext::application());
    if let Some(last) = LATEST.lock().replace(cx.clone()) {
        last.destroy();
    }
    match Window::builder(WindowType::Toast, "Toast", view).show(&cx) {
        Ok(_window) => cx.create(Toast { words, _window }),
        Err(error) => log::warn!(target: "Toast", "Cannot show {words:?}: {error}"),
    }
    Handler::main().post_delayed(SHOWN_FOR, move || cx.destroy());
}

fn view(toast: &Toast, _: &Context<Toast>) -> View<Toast> {
    text(&toast.words)
        .text_size(theme::LABEL)
        .max_lines(3)
        .color(Color::WHITE)
        .padding((20, 12))
        .radius(22)
        .background(theme::TEXT.with_alpha(0xee))
}
