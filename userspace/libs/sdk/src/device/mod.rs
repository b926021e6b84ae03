//! The device's own services: power, the screen, sensors, location, audio, the modem and settings.
//! Android: `PowerManager`, `SensorManager` and the other managers.
//!
//! A plain call goes straight to the service's interface, such as `cx.audio_manager()?`. Whatever
//! must be given back, a wake lock or a listener, is a [`Held`] that does so when it is dropped.
//! Listeners run on the main thread.
//!
//! ```no_run
//! use sdk::{device::Held, interfaces::sensor::TYPE_LIGHT, prelude::*};
//!
//! struct Meter {
//!     lux: f32,
//!     listening: Option<Held>,
//! }
//!
//! fn listen(meter: &mut Meter, cx: &Context<Meter>) -> Result<()> {
//!     let held = cx.listen_to_sensor(TYPE_LIGHT, |meter, _, event| meter.lux = event.values[0])?;
//!     meter.listening = Some(held);
//!     Ok(())
//! }
//! ```

mod listeners;
mod managers;
mod permission_groups;
pub mod permissions;

use alloc::boxed::Box;

pub use listeners::Callback;

use crate::Result;

/// Something that a service keeps for this app, until this is dropped or the process dies.
#[must_use = "dropping this gives back what it holds"]
pub struct Held(Box<dyn Fn() -> Result<()> + Send + Sync>);

impl Held {
    fn until_dropped(give_back: impl Fn() -> Result<()> + Send + Sync + 'static) -> Self {
        Self(Box::new(give_back))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // This fails only if the service has died, and then it holds nothing.
        let _ = (self.0)();
    }
}
