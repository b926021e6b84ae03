//! An app that uses the device's services as a broadcast tells it to, and logs all that it hears.
//!
//! `am broadcast -a DO -p PACKAGE --es do WORDS` gives the outcome as its result's data.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod commands;

use sdk::interfaces::{Configuration, i_audio_service, i_telephony_registry};
use sdk::interfaces::{i_battery_service::*, i_device_storage_monitor::*, i_power_manager::*};
use sdk::{Registration, device::Held, prelude::*};

sdk::main!(components);

fn components() -> Components {
    Components::new()
        .application::<Probe>()
        .activity::<Main>("*")
}

const NEWS: [&str; 12] = [
    ACTION_BATTERY_CHANGED,
    ACTION_BATTERY_LOW,
    ACTION_BATTERY_OKAY,
    ACTION_DEVICE_STORAGE_LOW,
    ACTION_DEVICE_STORAGE_OK,
    ACTION_POWER_CONNECTED,
    ACTION_POWER_DISCONNECTED,
    ACTION_SCREEN_OFF,
    ACTION_SCREEN_ON,
    ACTION_SHUTDOWN,
    i_audio_service::VOLUME_CHANGED_ACTION,
    i_telephony_registry::ACTION_PHONE_STATE_CHANGED,
];

struct Probe {
    held: Vec<Held>,
    _receiver: Registration,
}

impl Application for Probe {
    fn on_create(cx: &Context<Self>) -> Self {
        let filter = NEWS
            .into_iter()
            .fold(IntentFilter::new("DO"), IntentFilter::with_action);
        let receiver = cx.register_receiver(&filter, on_receive).unwrap();
        Self {
            held: Vec::new(),
            _receiver: receiver,
        }
    }
}

fn on_receive(probe: &mut Probe, cx: &Context<Probe>, mut received: Received) {
    let Intent { action, extras, .. } = &received.intent;
    let Some(command) = extras.get_string("do") else {
        let action = action.as_deref().and_then(|name| name.rsplit('.').next());
        return log::info!("heard {} {extras}", action.unwrap());
    };
    let outcome = commands::run(probe, cx, &Vec::from_iter(command.split(' ')));
    received.result.data = Some(outcome.unwrap_or_else(|error| format!("{error:?}")));
}

/// Counts how often it has been created from its own saved state.
struct Main(i32);

impl Activity for Main {
    fn on_create(cx: &Context<Self>, saved: Option<&Bundle>) -> Self {
        let life = saved.and_then(|saved| saved.get_int("life")).unwrap_or(0) + 1;
        let (class, config) = (&cx.component_name().class, cx.configuration().unwrap());
        let name = class.rsplit('.').next().unwrap();
        log::info!("{name} life {life} at {}", describe(&config));
        if let Some(permissions) = cx.intent().extras.get_string("ask") {
            cx.request_permissions(&Vec::from_iter(permissions.split(',')))
                .unwrap();
        }
        if let Some(flags) = cx.intent().extras.get_int("window-flags") {
            cx.set_window_flags(flags).unwrap();
        }
        Self(life)
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        page("Probe")
    }

    fn on_resume(&mut self, _: &Context<Self>) {
        log::info!("onResume");
    }

    fn on_pause(&mut self, _: &Context<Self>) {
        log::info!("onPause");
    }

    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        state.put("life", self.0);
    }

    fn on_configuration_changed(&mut self, _: &Context<Self>, config: &Configuration) {
        log::info!("life {} goes on at {}", self.0, describe(config));
    }

    fn on_request_permissions_result(&mut self, _: &Context<Self>, answers: &[(String, bool)]) {
        log::info!(
            "answers {:?}",
            Vec::from_iter(answers.iter().map(|answer| answer.1))
        );
    }
}

fn describe(config: &Configuration) -> String {
    format!(
        "{}x{}/{}",
        config.screen_width, config.screen_height, config.density_dpi
    )
}
