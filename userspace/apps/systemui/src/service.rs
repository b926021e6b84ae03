//! The service that owns the bars. Android: `SystemUIService` and `SystemUIApplication`.

use sdk::interfaces::WindowType;
use sdk::prelude::*;
use sdk::{Restart, Window};

use crate::{navigation_bar, status_bar};

pub struct SystemUi {
    _bars: [Window; 2],
}

impl Service for SystemUi {
    fn on_create(cx: &Context<Self>) -> Self {
        let status = Window::builder(WindowType::StatusBar, "StatusBar", status_bar::view);
        let navigation = Window::builder(
            WindowType::NavigationBar,
            "NavigationBar",
            navigation_bar::view,
        );
        status_bar::tick_each_minute(cx);
        Self {
            _bars: [status, navigation].map(|bar| bar.show(cx).expect("SystemUI may add bars")),
        }
    }

    fn on_start_command(
        &mut self,
        _: &Context<Self>,
        _: Option<&Intent>,
        _: i32,
        _: i32,
    ) -> Restart {
        Restart::Sticky
    }
}
