//! The clock on Home. Android: DeskClock's `DigitalAppWidgetProvider`.
//!
//! It has a process of its own, so that showing it does not keep the rest of the app alive.

use sdk::interfaces::{IAppWidgetHost, IAppWidgetProvider};
use sdk::os::current_time;
use sdk::prelude::*;

use crate::time::{date, hours_and_minutes};

/// With more hosts than this, the oldest hears no more.
const MAX_HOSTS: usize = 8;

#[derive(Default)]
pub struct Widget {
    hosts: Vec<Strong<dyn IAppWidgetHost>>,
}

impl Service for Widget {
    fn on_create(cx: &Context<Self>) -> Self {
        let mut widget = Self::default();
        widget.tick(cx);
        widget
    }

    fn on_bind(&mut self, cx: &Context<Self>, _: &Intent) -> Option<Binder> {
        let provider = Strong::<dyn IAppWidgetProvider>::new(Arc::new(Provider(cx.clone())));
        Some(provider.as_binder().clone())
    }
}

impl Widget {
    fn tick(&mut self, cx: &Context<Self>) {
        let left = 60_000 - current_time().as_millis() as u64 % 60_000;
        cx.post_delayed(Duration::from_millis(left), Self::tick);
        self.update();
    }

    fn update(&mut self) {
        let now = current_time().as_secs();
        let time = text(hours_and_minutes(now))
            .text_size(68)
            .color(Color::WHITE);
        let views = column()
            .center()
            .child(time)
            .child(text(date(now)).color(theme::TONAL));
        let views = RemoteViews::new(views).to_bytes();
        self.hosts
            .retain(|host| host.update_app_widget(&views).is_ok());
    }
}

struct Provider(Context<Widget>);

impl Interface for Provider {}

impl IAppWidgetProvider for Provider {
    fn start_listening(&self, host: &Strong<dyn IAppWidgetHost>) -> Result<()> {
        let host = host.clone();
        self.0.post(|widget, _| {
            widget.hosts.insert(0, host);
            widget.hosts.truncate(MAX_HOSTS);
            widget.update();
        });
        Ok(())
    }
}
