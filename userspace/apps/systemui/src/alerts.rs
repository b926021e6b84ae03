//! Dialogs for what cannot wait: a battery that is nearly empty, and a call.
//! Android: `PowerUI`, and the dialer's incoming-call screen.

use sdk::Window;
use sdk::interfaces::WindowType;
use sdk::interfaces::i_battery_service::{
    ACTION_BATTERY_LOW, ACTION_BATTERY_OKAY, ACTION_POWER_CONNECTED,
};
use sdk::interfaces::phone_state::{CALL_STATE_IDLE, CALL_STATE_OFFHOOK, CALL_STATE_RINGING};
use sdk::prelude::*;

use crate::application::{SystemUi, report};

#[derive(Default)]
pub struct Alerts {
    low_battery: Option<Window>,
    call: Option<Window>,
}

impl Alerts {
    pub fn start(this: &mut SystemUi, cx: &Context<SystemUi>) -> Result<()> {
        let filter = IntentFilter::new(ACTION_BATTERY_LOW)
            .with_action(ACTION_BATTERY_OKAY)
            .with_action(ACTION_POWER_CONNECTED);
        this.receivers
            .push(cx.register_receiver(&filter, |this, cx, received| {
                let dialog = Window::builder(WindowType::SystemAlert, "Low battery", low_battery);
                let dialog = dialog.on_cancel(|this, _| this.alerts.low_battery = None);
                let is_low = received.intent.has_action(ACTION_BATTERY_LOW);
                this.alerts.low_battery = is_low.then(|| dialog.show(cx)).and_then(report);
            })?);
        Ok(())
    }

    pub fn on_call_state(&mut self, cx: &Context<SystemUi>, state: i32) {
        if state != CALL_STATE_RINGING {
            self.call = None;
        } else if self.call.is_none() {
            self.call = report(Window::builder(WindowType::SystemAlert, "Call", call).show(cx));
        }
    }
}

fn alert(
    symbol: icons::Icon,
    title: &str,
    words: String,
    buttons: View<SystemUi>,
) -> View<SystemUi> {
    let words = column()
        .gap(2)
        .child(text(title).text_size(20).medium())
        .child(text(words).color(theme::MUTED));
    let head = row()
        .gap(16)
        .child(badge(symbol).size(48).padding(12))
        .child(words);
    let buttons = buttons
        .fill_width()
        .gap(theme::GAP)
        .align(Align::End, Align::Center);
    card()
        .radius(24)
        .padding(24)
        .gap(20)
        .child(head)
        .child(buttons)
}

fn low_battery(this: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let left = format!(
        "{}% remaining",
        this.battery.map_or(0, |battery| battery.level)
    );
    let ok = tonal_button("OK").on_click(|this: &mut SystemUi, _| this.alerts.low_battery = None);
    alert(icons::BATTERY, "Battery is low", left, row().child(ok))
}

fn call(this: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let number = this
        .phone
        .as_ref()
        .map(|phone| phone.number.clone())
        .unwrap_or_default();
    let buttons = row()
        .child(tonal_button("Decline").on_click(|_, cx| set_call_state(cx, CALL_STATE_IDLE)))
        .child(button("Answer").on_click(|_, cx| set_call_state(cx, CALL_STATE_OFFHOOK)));
    alert(icons::PHONE, "Incoming call", number, buttons)
}

pub fn set_call_state(cx: &BaseContext, state: i32) {
    report(
        cx.telephony_manager()
            .and_then(|modem| modem.notify_call_state(state, "")),
    );
}
