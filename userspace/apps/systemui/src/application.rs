//! What lives for as long as the process: the bars, and what they hear of the device.
//! Android: `SystemUIApplication`, and the `*Controller` classes of the status bar.

use sdk::device::Held;
use sdk::interfaces::i_battery_service::ACTION_BATTERY_CHANGED;
use sdk::interfaces::{PhoneState, WindowType};
use sdk::prelude::*;
use sdk::{Registration, Window};

use crate::alerts::Alerts;
use crate::shade::Shade;
use crate::volume::VolumePanel;
use crate::{navigation_bar, status_bar};

#[derive(Clone, Copy)]
pub struct Battery {
    pub level: i32,
    pub is_plugged: bool,
}

#[derive(Default)]
pub struct SystemUi {
    pub battery: Option<Battery>,
    pub phone: Option<PhoneState>,
    pub shade: Shade,
    pub volume: VolumePanel,
    pub alerts: Alerts,
    bars: Vec<Window>,
    pub listeners: Vec<Held>,
    pub receivers: Vec<Registration>,
}

impl Application for SystemUi {
    fn on_create(cx: &Context<Self>) -> Self {
        let mut this = Self::default();
        // Other users get a process only for their own Recents.
        if cx.user_id() != 0 {
            return this;
        }
        let bars = [
            Window::builder(WindowType::StatusBar, "StatusBar", status_bar::view),
            Window::builder(
                WindowType::NavigationBar,
                "NavigationBar",
                navigation_bar::view,
            ),
        ];
        this.bars
            .extend(bars.map(|bar| bar.show(cx).expect("SystemUI may add bars")));
        status_bar::tick_each_minute(cx);
        // Each part does without its service, if that is missing.
        for start in [
            Self::watch_battery,
            Self::watch_phone,
            Shade::start,
            Alerts::start,
            VolumePanel::start,
        ] {
            report(start(&mut this, cx));
        }
        this
    }
}

impl SystemUi {
    fn watch_battery(&mut self, cx: &Context<Self>) -> Result<()> {
        let filter = IntentFilter::new(ACTION_BATTERY_CHANGED);
        self.receivers
            .push(cx.register_receiver(&filter, |this, _, received| {
                let extra = |name| received.intent.extras.get_int(name).unwrap_or(0);
                let level = extra("level").clamp(0, 100);
                this.battery = Some(Battery {
                    level,
                    is_plugged: extra("plugged") != 0,
                });
            })?);
        Ok(())
    }

    fn watch_phone(&mut self, cx: &Context<Self>) -> Result<()> {
        self.listeners.push(
            cx.listen_to_phone(|this: &mut Self, cx: &_, phone: PhoneState| {
                this.alerts.on_call_state(cx, phone.call_state);
                this.phone = Some(phone);
            })?,
        );
        Ok(())
    }
}

/// Logs a failure that the user can do nothing about.
pub fn report<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| log::warn!("{error}")).ok()
}
