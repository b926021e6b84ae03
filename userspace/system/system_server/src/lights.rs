//! The service `lights`: the backlight. Android: `LightsService`, with Android 11's sessions.
//!
//! QEMU's screen has no lamp, so the compositor darkens the picture in its place.

use crate::common::{Listeners, local, permission};
use alloc::{format, string::String};
use content::permission::CONTROL_DEVICE_LIGHTS;
use core::fmt::{self, Write};
use interfaces::{IClientToken, ILightsManager};
use parcel::{Result, Strong};
use sys::sync::Mutex;

use crate::common::device_service::{DeviceService, describe_listeners, in_range, unknown_command};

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

device_service!(LIGHTS: LightsService as ILightsManager = "lights");

impl Default for LightsService {
    fn default() -> Self {
        let (requested, shining) = (u8::MAX, u8::MAX);
        Self {
            backlight: Mutex::new(Backlight { requested, shining }),
            sessions: Listeners::of("light sessions"),
        }
    }
}

impl LightsService {
    /// For the display manager. No session lights a screen that it has turned off.
    pub(crate) fn set_brightness(&self, brightness: u8) {
        self.backlight.lock().requested = brightness;
        self.update();
    }

    fn update(&self) {
        let mut light = self.backlight.lock();
        let session = self
            .sessions
            .entries()
            .pop()
            .filter(|_| light.requested > 0);
        let wanted = session.map_or(light.requested, |(_, _, brightness)| brightness);
        if core::mem::replace(&mut light.shining, wanted) != wanted {
            local::WINDOW.get().set_brightness(wanted);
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
        let on_death = |_| LIGHTS.get().update();
        (self.sessions).register_with(session, binder::calling_uid(), brightness, on_death)?;
        self.update();
        Ok(())
    }

    fn close_session(&self, session: &Strong<dyn IClientToken>) -> Result<()> {
        self.sessions.unregister(session.as_binder());
        self.update();
        Ok(())
    }
}

impl DeviceService for LightsService {
    const USAGE: &str = "\
Lights (lights) commands:
  get    print the backlight, from 0 to 255
To change it: settings put system screen_brightness N";

    fn describe(&self, out: &mut String) -> fmt::Result {
        let Backlight { requested, shining } = *self.backlight.lock();
        writeln!(
            out,
            "Backlight: {shining} (the display asks for {requested})"
        )?;
        describe_listeners(out, "Sessions", &self.sessions, |it| {
            format!("brightness={it}")
        })
    }

    fn run(&self, words: &[&str], out: &mut String) -> Result<()> {
        match words {
            ["get"] => Ok(writeln!(out, "{}", self.get_backlight()?)?),
            _ => unknown_command::<Self>(words),
        }
    }
}
