//! The service `display`: decides the screen's rotation and brightness, and tells apps of changes.
//! Android: `DisplayManagerService`, and the window manager's rotation policy.
//!
//! The window manager turns the picture, and the activity manager then re-creates activities.

mod brightness;
mod rotation;

use crate::am::activity_manager;
use crate::common::checks::{in_range, number};
use crate::common::unknown_command;
use crate::common::{BootPhase, Listeners, SystemService, local, permission, stub};
use crate::lights::LightsService;
use crate::power::policy::Screen;
use crate::sensors::{Readings, SensorService};
use crate::settings::SettingsProvider;
use crate::wm::window_manager;
use alloc::string::String;
use content::permission::WRITE_SECURE_SETTINGS;
use core::fmt::Write;
use interfaces::i_settings_provider::*;
use interfaces::{DisplayState, IDisplayManager, IDisplayManagerCallback};
use parcel::{Binder, Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};

const TAG: &str = "DisplayManagerService";

/// The service `display`.
#[derive(Default)]
pub struct DisplayManagerService {
    state: Mutex<State>,
    callbacks: Listeners<dyn IDisplayManagerCallback>,
}

#[derive(Default)]
struct State {
    screen: Screen,
    /// The top activity's `screenOrientation`, once there is one.
    wish: Option<i32>,
    /// The accelerometer's last clear word.
    sensed: i32,
    /// What the callbacks last heard.
    announced: DisplayState,
}

impl DisplayManagerService {
    /// For the power manager. Android: `requestPowerState`.
    pub(crate) fn request_power_state(&self, screen: Screen) {
        let mut state = self.state.lock();
        if (state.screen == Screen::Off) != (screen == Screen::Off) {
            window_manager().set_screen_on(screen != Screen::Off);
        }
        state.screen = screen;
        drop(state);
        self.update();
    }

    /// For the activity manager, which may hold its lock: the topmost opaque activity wants this
    /// `SCREEN_ORIENTATION_*`. If that turns the screen, it has turned on return.
    /// Android: `updateOrientationFromAppTokens`.
    pub fn set_requested_orientation(&self, orientation: i32) {
        self.state.lock().wish = Some(orientation);
        self.adjust();
    }

    /// Brings the screen in line with the sensors, the settings and the top activity.
    pub(crate) fn update(&self) {
        if self.adjust() {
            activity_manager().update_configuration();
        }
    }

    /// All of `update` but telling the activity manager. True if the screen has turned.
    fn adjust(&self) -> bool {
        let (mut state, settings) = (self.state.lock(), local::get::<SettingsProvider>());
        let Readings { gravity, lux } = local::get::<SensorService>().readings();
        let brightness = match settings.int(SCREEN_BRIGHTNESS_MODE) {
            0 => settings.int(SCREEN_BRIGHTNESS) as u8,
            _ => brightness::automatic(lux),
        };
        local::get::<LightsService>()
            .set_brightness(brightness::backlight(state.screen, brightness));

        state.sensed = rotation::sensed(gravity).unwrap_or(state.sensed);
        let now = window_manager().display_info();
        let is_locked = settings.int(ACCELEROMETER_ROTATION) == 0;
        let rotation = rotation::choose(rotation::Inputs {
            wish: state.wish.unwrap_or(-1),
            sensor: state.sensed,
            locked: is_locked.then(|| settings.int(USER_ROTATION)),
            current: now.rotation,
            is_naturally_wide: now.width != now.height
                && (now.width > now.height) == (now.rotation % 2 == 0),
        });
        let turns = rotation != now.rotation && state.screen != Screen::Off;
        if turns {
            log::info!(target: TAG, "Rotation changed to {} degrees", 90 * rotation);
            window_manager().set_rotation(rotation);
        }

        let display = display_state(state.screen);
        if core::mem::replace(&mut state.announced, display) != display {
            self.callbacks
                .broadcast(|callback, ()| callback.on_display_changed(&display));
        }
        turns
    }
}

fn display_state(screen: Screen) -> DisplayState {
    let info = window_manager().display_info();
    DisplayState {
        width: info.width,
        height: info.height,
        density_dpi: info.density,
        physical_density_dpi: window_manager().physical_density(),
        rotation: info.rotation,
        is_on: screen != Screen::Off,
    }
}

impl IDisplayManager for DisplayManagerService {
    fn get_display_state(&self) -> Result<DisplayState> {
        Ok(display_state(self.state.lock().screen))
    }

    fn register_callback(&self, callback: &Strong<dyn IDisplayManagerCallback>) -> Result<()> {
        self.callbacks.register(callback, binder::calling_uid(), ())
    }

    fn unregister_callback(&self, callback: &Strong<dyn IDisplayManagerCallback>) -> Result<()> {
        self.callbacks.unregister(callback.as_binder());
        Ok(())
    }

    fn set_forced_density(&self, density_dpi: i32) -> Result<()> {
        permission::enforce_calling(WRITE_SECURE_SETTINGS, "setForcedDensity()")?;
        let forced = (density_dpi != 0).then_some(density_dpi);
        window_manager()
            .set_forced_density(forced)
            .map_err(Error::IllegalArgument)
    }
}

impl Interface for DisplayManagerService {}

impl SystemService for DisplayManagerService {
    const NAME: &str = "display";
    const ALLOWS_ISOLATED: bool = true;
    const USAGE: &str = "\
Display manager (display) commands:
  set-brightness B              from 0.04 to 1
  set-user-rotation free        follow the accelerometer
  set-user-rotation lock 0..3   stay at that many quarter turns
For size and density, see wm.";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IDisplayManager>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }

        window_manager().on_display_changed(|| local::get::<Self>().update());
        local::get::<SettingsProvider>().observe(|| self.update());
        self.update();
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.state.lock();
        let display = display_state(state.screen);
        let DisplayState {
            width,
            height,
            density_dpi,
            rotation,
            ..
        } = display;
        let power = if display.is_on { "ON" } else { "OFF" };
        let brightness = local::get::<SettingsProvider>().int(SCREEN_BRIGHTNESS);
        // Clients read these lines, so they have Android's words.
        writeln!(out, "DISPLAY MANAGER (dumpsys display)")?;
        writeln!(out, "  mGlobalDisplayState={power}")?;
        write!(
            out,
            "  mDefaultViewport=DisplayViewport{{valid=true, displayId=0, "
        )?;
        write!(
            out,
            "orientation={rotation}, logicalFrame=Rect(0, 0 - {width}, {height}), "
        )?;
        writeln!(out, "deviceWidth={width}, deviceHeight={height}}}")?;
        writeln!(
            out,
            "\nLogical Displays: size=1\n  Display 0:\n    mDisplayId=0"
        )?;
        write!(
            out,
            "    mOverrideDisplayInfo=DisplayInfo{{\"Built-in Screen\", "
        )?;
        write!(out, "real {width} x {height}, rotation {rotation}, ")?;
        writeln!(out, "density {density_dpi}, type BUILT_IN, state {power}}}")?;
        writeln!(out, "\nDisplay Power State:\n  mScreenState={power}")?;
        writeln!(out, "  mCurrentScreenBrightnessSetting={brightness}")?;
        writeln!(out, "  mPolicy={:?}", state.screen)?;
        writeln!(out, "  mCurrentAppOrientation={}", state.wish.unwrap_or(-1))?;
        writeln!(out, "  mProposedRotation={}", state.sensed)?;
        self.callbacks.dump(out, "Callbacks", |()| String::new())
    }

    fn run_command(&self, words: &[&str], _: &mut String) -> Result<()> {
        let settings = local::get::<SettingsProvider>();
        match words {
            ["set-brightness", share] => {
                let share = in_range("the brightness", number::<f32>(share)?, 0.04..=1.0)?;
                settings.set_int(SCREEN_BRIGHTNESS, (share * 255.0 + 0.5) as i32)
            }
            ["set-user-rotation", "free"] => settings.set_int(ACCELEROMETER_ROTATION, 1),
            ["set-user-rotation", "lock", turns] => {
                settings.set_int(USER_ROTATION, number(turns)?)?;
                settings.set_int(ACCELEROMETER_ROTATION, 0)
            }
            _ => unknown_command::<Self>(words),
        }
    }
}
