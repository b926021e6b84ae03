//! The way to each service, and what an app can hold of them without listening.

use alloc::sync::Arc;
use interfaces::*;

use super::Held;
use crate::{BaseContext, Interface, Result, Strong};

macro_rules! managers {
    ($($method:ident: $interface:ident = $name:literal;)*) => {
        impl BaseContext {$(
            #[doc = concat!("The service `", $name, "`.")]
            pub fn $method(&self) -> Result<Strong<dyn $interface>> {
                self.system_service($name)
            }
        )*}
    };
}

managers! {
    audio_manager: IAudioService = "audio";
    battery_manager: IBatteryService = "battery";
    display_manager: IDisplayManager = "display";
    lights_manager: ILightsManager = "lights";
    location_manager: ILocationManager = "location";
    power_manager: IPowerManager = "power";
    sensor_manager: ISensorServer = "sensorservice";
    settings: ISettingsProvider = "settings";
    storage_monitor: IDeviceStorageMonitor = "devicestoragemonitor";
    telephony_manager: ITelephonyRegistry = "telephony.registry";
}

struct Token;

impl Interface for Token {}

impl IClientToken for Token {}

impl BaseContext {
    /// Takes a wake lock, with the `flags` of [`i_power_manager`]. It needs WAKE_LOCK.
    pub fn acquire_wake_lock(&self, flags: i32, tag: &str) -> Result<Held> {
        let service = self.power_manager()?;
        let lock = Strong::<dyn IClientToken>::new(Arc::new(Token));
        service.acquire_wake_lock(&lock, flags, tag)?;
        Ok(Held::until_dropped(move || {
            service.release_wake_lock(&lock)
        }))
    }

    /// Overrides the backlight, from 0 to 255. It needs CONTROL_DEVICE_LIGHTS.
    pub fn override_backlight(&self, brightness: i32) -> Result<Held> {
        let service = self.lights_manager()?;
        let session = Strong::<dyn IClientToken>::new(Arc::new(Token));
        service.set_backlight(&session, brightness)?;
        Ok(Held::until_dropped(move || service.close_session(&session)))
    }

    /// A setting that is a number. Android: `Settings.System.getInt`.
    pub fn int_setting(&self, table: SettingsTable, name: &str) -> Result<Option<i32>> {
        let value = self.settings()?.get(table, name)?;
        Ok(value.and_then(|value| value.parse().ok()))
    }
}
