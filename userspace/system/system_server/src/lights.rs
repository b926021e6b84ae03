//! The service `lights`: the backlight. Android: `LightsService`, with Android 11's sessions.
//!
//! QEMU's screen has no lamp, so the compositor darkens the picture in its place.

use crate::common::checks::in_range;
use crate::common::{Listeners, SystemService, local, permission, stub, unknown_command};
use crate::wm::window_manager;
use alloc::{format, string::String};
use content::permission::CONTROL_DEVICE_LIGHTS;
use core::fmt::Write;
use interfaces::{IClientToken, ILightsManager};
use parcel::{Binder, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};

/// The service `lights`.
pub struct LightsService {
    backlight: Mutex<Backlight>,
    sessions: Listeners<dyn IClientToken, u8>,
}

struct Backlight {
    /// What the display manager asks for.
    requested: u8,
    shining: u8,
}

impl LightsService {
    /// For the display manager. No session lights a screen that it has turned off.
    pub(crate) fn set_brightness(&self, brightness: u8) {
        self.backlight.lock().requested = brightness;
        self.update();
    }

    fn update(&self) {
        let mut light = self.backlight.lock();
        let latest = self.sessions.entries().pop();
        let session = latest.filter(|_| light.requested > 0);
        let wanted = session.map_or(light.requested, |session| session.cookie);
        if core::mem::replace(&mut light.shining, wanted) != wanted {
            window_manager().set_brightness(wanted);
        }
    }
}

impl ILightsManager for LightsService {
    fn get_backlight(&self) -> Result<i32> {
        Ok(self.backlight.lock().shining.into())
    }

    fn set_backlight(&self, session: &Strong<dyn IClientToken>, brightness: i32) -> Result<()> {
        permission::enforce_calling(CONTROL_DEVICE_LIGHTS, "setBacklight()")?;
        let brightness = in_range("the brightness", brightness, 0..=255)? as u8;
        let on_death = |_| local::get::<Self>().update();
        self.sessions
            .register_with(session, binder::calling_uid(), brightness, on_death)?;
        self.update();
        Ok(())
    }

    fn close_session(&self, session: &Strong<dyn IClientToken>) -> Result<()> {
        self.sessions.unregister(session.as_binder());
        self.update();
        Ok(())
    }
}

impl Interface for LightsService {}

impl SystemService for LightsService {
    const NAME: &str = "lights";
    const USAGE: &str = "\
Lights (lights) commands:
  get    print the backlight, from 0 to 255
To change it: settings put system screen_brightness N";

    fn new() -> Self {
        let (requested, shining) = (u8::MAX, u8::MAX);
        Self {
            backlight: Mutex::new(Backlight { requested, shining }),
            sessions: Listeners::of("light sessions"),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ILightsManager>(self)
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let Backlight { requested, shining } = *self.backlight.lock();
        writeln!(
            out,
            "Backlight: {shining} (the display asks for {requested})"
        )?;
        self.sessions
            .dump(out, "Sessions", |level| format!("brightness={level}"))
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        match words {
            ["get"] => Ok(writeln!(out, "{}", self.get_backlight()?)?),
            _ => unknown_command::<Self>(words),
        }
    }
}
