//! The screen's size, density, rotation and backlight. Android: `DisplayContent`'s overrides.

use crate::am::activity_manager;
use crate::wm::internal::DisplayInfo;
use crate::wm::service::State;
use crate::wm::{TAG, WindowManagerService, model};
use hal::Projection;
use interfaces::configuration::{ORIENTATION_LANDSCAPE, ORIENTATION_PORTRAIT};
use interfaces::{Configuration, DisplayMode};

/// The least that the screen may measure on a side, in dp.
const MIN_SIDE: i32 = 200;

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub panel: (i32, i32),
    /// From `wm size`, before rotation.
    pub forced_size: Option<(i32, i32)>,
    /// From `wm density`.
    pub forced_density: Option<i32>,
    pub rotation: i32,
    pub brightness: u8,
}

impl Settings {
    pub fn new(panel: (i32, i32)) -> Self {
        Self {
            panel,
            forced_size: None,
            forced_density: None,
            rotation: 0,
            brightness: u8::MAX,
        }
    }

    /// The density that makes the panel's shorter side as many dp as the default panel's.
    pub fn physical_density(&self) -> i32 {
        (self.panel.0.min(self.panel.1) * graphics::DEFAULT_DENSITY / 480).max(40)
    }

    pub fn display_info(&self) -> DisplayInfo {
        let (width, height) = self.forced_size.unwrap_or(self.panel);
        let (width, height) = if self.rotation % 2 == 0 {
            (width, height)
        } else {
            (height, width)
        };
        let density = self.forced_density.unwrap_or(self.physical_density());
        DisplayInfo {
            width,
            height,
            density,
            rotation: self.rotation,
        }
    }

    /// Whether there is room for the bars and an app.
    pub fn is_usable(&self) -> bool {
        let display = self.display_info();
        display.width.min(display.height) * 160 / display.density >= MIN_SIDE
    }

    pub fn configuration(&self) -> Configuration {
        let display = self.display_info();
        let DisplayInfo { width, height, .. } = display;
        Configuration {
            orientation: if width > height {
                ORIENTATION_LANDSCAPE
            } else {
                ORIENTATION_PORTRAIT
            },
            screen_width: width,
            screen_height: height,
            density_dpi: display.density,
        }
    }
}

impl WindowManagerService {
    /// Changes the settings, and tells the windows and the activity manager.
    pub(crate) fn reconfigure(&self, change: impl FnOnce(&mut Settings)) {
        self.update(|state| {
            change(&mut state.settings);
            self.apply_settings(state);
        });
        activity_manager().update_configuration();
        if let Some(listener) = self.display_listener.get() {
            listener();
        }
    }

    pub(crate) fn apply_settings(&self, state: &mut State) {
        let display = state.settings.display_info();
        let (width, height, rotation) = (display.width, display.height, display.rotation);
        let before = core::mem::replace(&mut state.model.display, display);
        report(self.composer.set_display_projection(&DisplayMode {
            width,
            height,
            rotation,
        }));
        self.apply_backlight(state);
        let (panel, logical) = (state.settings.panel, (width, height));
        self.input.set_display(
            Projection {
                panel,
                logical,
                rotation,
            },
            state.model.screen_on,
        );
        for window in state.model.windows.values() {
            let limits = model::limits(display, window.kind);
            if limits != model::limits(before, window.kind) {
                let _ = window.client.resized(&limits);
            }
        }
    }

    pub(crate) fn apply_backlight(&self, state: &State) {
        let brightness = if state.model.screen_on {
            state.settings.brightness
        } else {
            0
        };
        report(self.composer.set_display_brightness(brightness.into()));
    }
}

fn report(result: parcel::Result<()>) {
    if let Err(error) = result {
        log::error!(target: TAG, "surfaceflinger refused a setting: {error}");
    }
}
