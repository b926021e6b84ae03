//! The platform's themes, of which only one thing matters here: whether a window covers what
//! lies below it. Android: `themes.xml`, with the ids of `public.xml`.

use core::ops::RangeInclusive;

use crate::attr;

/// `@android:style/Theme`.
const OPAQUE: u32 = 0x0103_0005;
/// `@android:style/Theme.Dialog`.
const DIALOG: u32 = 0x0103_000b;
/// `@android:style/Theme.Translucent`.
const TRANSLUCENT: u32 = 0x0103_000f;
/// The upper half of the id of every platform style.
const STYLE: u32 = 0x0103;

/// The `Theme.Translucent` family, `Theme.NoDisplay` and the wallpaper settings.
const TRANSLUCENT_THEMES: &[RangeInclusive<u16>] = &[0x0f..=0x11, 0x55..=0x55, 0x61..=0x62];

/// The dialogs, panels and input methods of the classic, Holo, DeviceDefault and Material looks.
#[rustfmt::skip]
const FLOATING_THEMES: &[RangeInclusive<u16>] = &[
    0x00b..=0x00b, 0x054..=0x054, 0x059..=0x05a,
    0x06f..=0x076, 0x07b..=0x07c, 0x07f..=0x07f,
    0x12e..=0x135, 0x13a..=0x13b, 0x13e..=0x13e, 0x2d1..=0x2d2,
    0x225..=0x229, 0x22d..=0x22d, 0x232..=0x232, 0x234..=0x234, 0x239..=0x23d, 0x245..=0x246,
];

/// The attribute by which the platform's theme `id` lets others show, if it does.
pub(crate) fn flag(id: u32) -> Option<u32> {
    let among = |ranges: &[RangeInclusive<u16>]| {
        id >> 16 == STYLE && ranges.iter().any(|range| range.contains(&(id as u16)))
    };
    let translucent = among(TRANSLUCENT_THEMES).then_some(attr::WINDOW_IS_TRANSLUCENT.id);
    translucent.or(among(FLOATING_THEMES).then_some(attr::WINDOW_IS_FLOATING.id))
}

/// The id of a platform theme that covers as much as the one called `name`.
pub fn equivalent(name: &str) -> u32 {
    let has = |words: &[&str]| name.split('.').any(|part| words.contains(&part));
    if has(&["Translucent", "NoDisplay", "WallpaperSettings"]) {
        TRANSLUCENT
    } else if has(&["Dialog", "Panel", "InputMethod", "Voice"]) {
        DIALOG
    } else {
        OPAQUE
    }
}
