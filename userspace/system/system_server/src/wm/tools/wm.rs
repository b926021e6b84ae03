//! The `wm` command. Android: `WindowManagerShellCommand`.

use alloc::{format, string::String};

use super::Outcome;
use crate::wm::WindowManagerService;
use crate::wm::display::Settings;

const USAGE: &str = "\
Window manager (window) commands:
  size [reset|WxH]
    Return or override display size.
  density [reset|DENSITY]
    Return or override display density.
";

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
            let number = density
                .parse()
                .ok()
                .filter(|number| (72..=640).contains(number));
            let wrong = || format!("bad density {density}: it must be from 72 to 640");
            settings.forced_density = Some(number.ok_or_else(wrong)?);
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
    service.reconfigure(|current| {
        current.forced_size = settings.forced_size;
        current.forced_density = settings.forced_density;
    });
    Ok(String::new())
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
