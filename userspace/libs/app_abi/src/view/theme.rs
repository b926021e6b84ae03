//! Morula's look: one palette and one type scale for the system and its apps.

use crate::view::Color;

/// Mulberry: buttons, switches and whatever else should catch the eye.
pub const PRIMARY: Color = Color::rgb(0x7b3fa0);
/// A tint of [`PRIMARY`], for things that can be pressed but need not stand out.
pub const TONAL: Color = Color::rgb(0xeee2f6);
/// The darkest shade of [`PRIMARY`], for the wallpaper and the system's bars.
pub const NIGHT: Color = Color::rgb(0x1d1233);
/// A second accent, for a highlight next to [`PRIMARY`].
pub const ACCENT: Color = Color::rgb(0xf2708c);
/// What an activity's window is filled with.
pub const BACKGROUND: Color = Color::rgb(0xf8f5fa);
/// Cards, dialogs and text fields.
pub const SURFACE: Color = Color::WHITE;
/// Borders and dividers.
pub const OUTLINE: Color = Color::rgb(0xddd4e4);
/// Text.
pub const TEXT: Color = Color::rgb(0x211a29);
/// Text that matters less.
pub const MUTED: Color = Color::rgb(0x6d6478);
/// Something went wrong, or cannot be undone.
pub const ERROR: Color = Color::rgb(0xc2304a);

/// The text size of captions and of icons' labels.
pub const CAPTION: i32 = 12;
/// The text size of buttons.
pub const LABEL: i32 = 14;
/// The size of ordinary text.
pub const BODY: i32 = 16;
/// The text size of a screen's title.
pub const TITLE: i32 = 24;
/// The text size of one big figure, such as the time.
pub const DISPLAY: i32 = 56;

/// The distance between neighbours; twice this goes round a screen's edge.
pub const GAP: i32 = 8;
/// The corner radius of cards and dialogs.
pub const RADIUS: i32 = 16;
