//! What lives for as long as the process: the bars. Android: `SystemUIApplication`.

use sdk::Window;
use sdk::interfaces::WindowType;
use sdk::prelude::*;

use crate::{navigation_bar, shade, status_bar};

#[derive(Default)]
pub struct SystemUi {
    bars: Vec<Window>,
    pub shade: shade::Shade,
}

impl Application for SystemUi {
    fn on_create(cx: &Context<Self>) -> Self {
        let mut system_ui = Self::default();
        // Other users get a process only for their own Recents.
        if cx.user_id() != 0 {
            return system_ui;
        }
        let bars = [
            Window::builder(WindowType::StatusBar, "StatusBar", status_bar::view),
            Window::builder(
                WindowType::NavigationBar,
                "NavigationBar",
                navigation_bar::view,
            ),
        ];
        system_ui
            .bars
            .extend(bars.map(|bar| bar.show(cx).expect("SystemUI may add bars")));
        status_bar::tick_each_minute(cx);
        system_ui.shade.listen(cx);
        system_ui
    }
}
