//! How bright the screen is. Android: `DisplayPowerController` and `BrightnessMappingStrategy`.

use crate::power::policy::Screen;

/// Lux, and the backlight for it. The eye's scale is roughly logarithmic, and so is this curve.
const CURVE: [(f32, f32); 4] = [(0.0, 60.0), (10.0, 100.0), (100.0, 180.0), (1000.0, 255.0)];

/// The backlight that suits the light around.
pub fn automatic(lux: f32) -> u8 {
    let part = CURVE.windows(2).find(|part| lux < part[1].0);
    part.map_or(u8::MAX, |part| {
        let ((from_lux, from), (to_lux, to)) = (part[0], part[1]);
        (from + (to - from) * (lux - from_lux) / (to_lux - from_lux)) as u8
    })
}

/// The backlight of a screen that would have `brightness` if it were in use.
pub fn backlight(screen: Screen, brightness: u8) -> u8 {
    match screen {
        Screen::Off => 0,
        Screen::Dim => brightness / 2,
        Screen::Bright => brightness,
    }
}

#[test]
fn more_light_around_never_gives_a_darker_screen() {
    let samples = [0.0, 5.0, 100.0, 400.0, 1000.0, 40_000.0];
    assert_eq!(samples.map(automatic), [60, 80, 180, 205, 255, 255]);
    assert!((0..2000).map(|lux| automatic(lux as f32)).is_sorted());
}
