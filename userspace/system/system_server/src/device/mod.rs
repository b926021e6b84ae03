//! The services of the device itself. Each module is one name of `service list`, and its policy is
//! a file of plain functions beside it. Where QEMU has no hardware, the device is virtual: it is a
//! few numbers, set by `cmd` or in Settings, as in Android's emulator.
//!
//! ```text
//! battery ──▶ power ──▶ display ──▶ lights ──▶ window manager
//!               ▲         ▲
//! telephony ────┘      sensors          settings: read by all
//!     └───────▶ audio                   location, storage: on their own
//! ```
//!
//! Locks are taken in the order of the arrows. The activity manager's comes just before that of
//! `display`. `settings` and `sensors` hold none while they tell the others.

#[macro_use]
mod service;

mod audio;
mod battery;
mod display;
mod lights;
mod location;
mod power;
mod sensors;
mod settings;
mod storage;
mod telephony;

pub use audio::AudioService;
pub use battery::BatteryService;
pub use display::DisplayManagerService;
pub use lights::LightsService;
pub use location::LocationManagerService;
pub use power::PowerManagerService;
pub use sensors::SensorService;
pub use settings::SettingsProvider;
pub use storage::DeviceStorageMonitorService;
pub use telephony::TelephonyRegistry;
