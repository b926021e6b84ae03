//! Settings: shows and changes what the system's services hold. Android: the Settings app, and the
//! emulator's "Extended controls".
//!
//! It keeps nothing of its own. Each page is a function that asks the services and describes their
//! answers, and it is asked again whenever one of them reports a change.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod controls;
mod pages;

use controls::{Question, Screen};
use sdk::interfaces::i_audio_service::VOLUME_CHANGED_ACTION;
use sdk::interfaces::i_battery_service::ACTION_BATTERY_CHANGED;
use sdk::interfaces::i_device_storage_monitor::*;
use sdk::interfaces::sensor::TYPE_LIGHT;
use sdk::{Registration, device::Held, prelude::*};

/// The app's classes: one type serves every page.
pub fn components() -> Components {
    Components::new().activity::<Settings>("*")
}

type Cx = Context<Settings>;

struct Settings {
    page: &'static pages::Page,
    /// The installed apps, for the pages that list them.
    apps: Vec<pages::App>,
    /// What is in the page's text field.
    draft: String,
    /// The light sensor's reading.
    lux: f32,
    question: Option<Question>,
    /// Only while the page can be seen.
    listening: Option<([Held; 3], [Registration; 2])>,
}

impl Activity for Settings {
    fn on_create(cx: &Cx, saved: Option<&Bundle>) -> Self {
        Self {
            page: pages::find(&cx.component_name().class),
            apps: Vec::new(),
            draft: saved
                .and_then(|saved| saved.get_string("draft"))
                .unwrap_or_default()
                .into(),
            lux: 0.0,
            question: None,
            listening: None,
        }
    }

    fn on_start(&mut self, cx: &Cx) {
        self.attempt(cx, Self::listen);
        self.attempt(cx, Self::load_apps);
    }

    fn on_stop(&mut self, _: &Cx) {
        self.listening = None;
    }

    fn on_save_instance_state(&mut self, _: &Cx, state: &mut Bundle) {
        state.put("draft", self.draft.as_str());
    }

    fn on_back_pressed(&mut self, cx: &Cx) {
        if self.question.take().is_none() {
            cx.finish();
        }
    }

    fn view(&self, cx: &Cx) -> Screen {
        let body = (self.page.describe)(self, cx);
        let body = body.unwrap_or_else(|error| empty_view(icons::WARNING, error.to_string()));
        let screen = page(self.page.title).child(body.weight(1));
        stack()
            .fill()
            .child(screen)
            .children(self.question.as_ref().map(Question::view))
    }
}

impl Settings {
    /// Does something that a service may refuse, and shows the refusal.
    fn attempt(&mut self, cx: &Cx, action: impl FnOnce(&mut Self, &Cx) -> Result<()>) {
        // `monkey` holds this name while it runs. Android: `ActivityManager.isUserAMonkey`.
        if cx
            .system_service::<dyn sdk::interfaces::IInputManager>("monkey")
            .is_ok()
        {
            return cx.toast("The monkey may only look.");
        }
        if let Err(error) = action(self, cx) {
            cx.toast(error.to_string());
        }
    }

    /// A listener that does nothing is enough: the page is described again after any.
    fn listen(&mut self, cx: &Cx) -> Result<()> {
        let device = IntentFilter::new(ACTION_BATTERY_CHANGED)
            .with_action(VOLUME_CHANGED_ACTION)
            .with_action(ACTION_DEVICE_STORAGE_LOW)
            .with_action(ACTION_DEVICE_STORAGE_OK)
            .with_action(Intent::ACTION_USER_ADDED)
            .with_action(Intent::ACTION_USER_REMOVED);
        let packages = IntentFilter::new(Intent::ACTION_PACKAGE_ADDED)
            .with_action(Intent::ACTION_PACKAGE_CHANGED)
            .with_action(Intent::ACTION_PACKAGE_REMOVED)
            .with_scheme("package");
        let listeners = [
            cx.observe_settings(|_, _, _| ())?,
            cx.listen_to_phone(|_, _, _| ())?,
            cx.listen_to_sensor(TYPE_LIGHT, |this, _, event| this.lux = event.values[0])?,
        ];
        let receivers = [
            cx.register_receiver(&device, |_, _, _| ())?,
            cx.register_receiver(&packages, |this, cx, _| this.attempt(cx, Self::load_apps))?,
        ];
        self.listening = Some((listeners, receivers));
        Ok(())
    }

    fn load_apps(&mut self, cx: &Cx) -> Result<()> {
        if self.page.shows_apps {
            self.apps = pages::App::all(cx)?;
        }
        Ok(())
    }
}
