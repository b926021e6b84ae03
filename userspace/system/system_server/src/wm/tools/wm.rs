//! The `wm` command. Android: `WindowManagerShellCommand`.

use alloc::{format, string::String, string::ToString};
use interfaces::SettingsTable::{Global, Secure};

use super::Outcome;
use crate::common::local;
use crate::settings::SettingsProvider;
use crate::wm::WindowManagerService;
use crate::wm::display::Settings;

const USAGE: &str = "\
Window manager (window) commands:
  size [reset|WxH]
    Return or override display size.
  density [reset|DENSITY]
    Return or override display density.
";

/// The settings in which the overrides last, as on Android.
const FORCED_SIZE: &str = "display_size_forced";
const FORCED_DENSITY: &str = "display_density_forced";

pub fn run(service: &WindowManagerService, words: &[&str]) -> Outcome {
    let mut settings = service.state.lock().settings;
    let size = |(width, height)| format!("{width}x{height}");
    match words {
        [] | ["help" | "-h" | "--help"] => return Ok(USAGE.into()),
        ["size"] => {
            return Ok(show(
                "size",
                size(settings.panel),
                settings.forced_size.map(size),
            ));
        }
        ["density"] => {
            return Ok(show(
                "density",
                settings.physical_density(),
                settings.forced_density,
            ));
        }
        ["size", "reset"] => settings.forced_size = None,
        ["size", size] => settings.forced_size = Some(parse_size(size, &settings)?),
        ["density", "reset"] => settings.forced_density = None,
        ["density", density] => {
            settings.forced_density = Some(parse_density(density)?);
        }
        _ => {
            return Err(format!(
                "Unknown command: {}\n{}",
                words.join(" "),
                USAGE.trim_end()
            ));
        }
    }
    if !settings.is_usable() {
        return Err("the screen would be less than 200 dp on a side".into());
    }
    save(&settings).map_err(|error| error.to_string())?;
    service.reconfigure(|current| {
        current.forced_size = settings.forced_size;
        current.forced_density = settings.forced_density;
    });
    Ok(String::new())
}

fn save(settings: &Settings) -> parcel::Result<()> {
    let provider = local::get::<SettingsProvider>();
    let size = settings.forced_size.map(|(x, y)| format!("{x},{y}"));
    provider.set_for_device(Global, FORCED_SIZE, size.as_deref())?;
    let density = settings.forced_density.map(|density| density.to_string());
    provider.set_for_device(Secure, FORCED_DENSITY, density.as_deref())
}

/// The settings with the saved overrides, if those suit the panel of this boot.
pub fn with_saved_overrides(plain: Settings) -> Settings {
    let provider = local::get::<SettingsProvider>();
    let size = provider.get_for_device(Global, FORCED_SIZE);
    let density = provider.get_for_device(Secure, FORCED_DENSITY);
    let forced = Settings {
        forced_size: size.and_then(|size| parse_size(&size.replace(',', "x"), &plain).ok()),
        forced_density: density.and_then(|density| parse_density(&density).ok()),
        ..plain
    };
    if forced.is_usable() { forced } else { plain }
}

fn parse_density(text: &str) -> Result<i32, String> {
    let number = text.parse().ok().filter(|dpi| (72..=640).contains(dpi));
    number.ok_or_else(|| format!("bad density {text}: it must be from 72 to 640"))
}

fn show<T: core::fmt::Display>(what: &str, physical: T, forced: Option<T>) -> String {
    let forced = forced.map(|forced| format!("Override {what}: {forced}\n"));
    format!(
        "Physical {what}: {physical}\n{}",
        forced.unwrap_or_default()
    )
}

/// As on Android, a side is at least 200 pixels, and at most twice the panel's.
fn parse_size(text: &str, settings: &Settings) -> Result<(i32, i32), String> {
    let [widest, tallest] = [settings.panel.0, settings.panel.1].map(|side| (2 * side).min(4096));
    let side = |text: &str, most| text.parse().ok().filter(|side| (200..=most).contains(side));
    text.split_once('x')
        .and_then(|(width, height)| side(width, widest).zip(side(height, tallest)))
        .ok_or_else(|| format!("bad size {text}: it must be from 200x200 to {widest}x{tallest}"))
}
