//! The names of `linux/input-event-codes.h`, for the codes that a keyboard or a pointer has.

use alloc::{format, string::String};

/// A type of event, the first code of a run, the names' prefix, and the names in that run.
const RUNS: &[(u16, u16, &str, &str)] = &[
    (0, 0, "SYN", "REPORT CONFIG MT_REPORT DROPPED"),
    (
        1,
        0,
        "KEY",
        "RESERVED ESC 1 2 3 4 5 6 7 8 9 0 MINUS EQUAL BACKSPACE TAB Q W E R T Y U I O P LEFTBRACE \
         RIGHTBRACE ENTER LEFTCTRL A S D F G H J K L SEMICOLON APOSTROPHE GRAVE LEFTSHIFT \
         BACKSLASH Z X C V B N M COMMA DOT SLASH RIGHTSHIFT KPASTERISK LEFTALT SPACE CAPSLOCK \
         F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 NUMLOCK SCROLLLOCK KP7 KP8 KP9 KPMINUS KP4 KP5 KP6 KPPLUS \
         KP1 KP2 KP3 KP0 KPDOT",
    ),
    (
        1,
        85,
        "KEY",
        "ZENKAKUHANKAKU 102ND F11 F12 RO KATAKANA HIRAGANA HENKAN KATAKANAHIRAGANA MUHENKAN \
         KPJPCOMMA KPENTER RIGHTCTRL KPSLASH SYSRQ RIGHTALT LINEFEED HOME UP PAGEUP LEFT RIGHT END \
         DOWN PAGEDOWN INSERT DELETE MACRO MUTE VOLUMEDOWN VOLUMEUP POWER KPEQUAL KPPLUSMINUS \
         PAUSE SCALE KPCOMMA HANGEUL HANJA YEN LEFTMETA RIGHTMETA COMPOSE STOP AGAIN PROPS UNDO \
         FRONT COPY OPEN PASTE FIND CUT HELP MENU CALC SETUP SLEEP WAKEUP FILE SENDFILE DELETEFILE \
         XFER PROG1 PROG2 WWW MSDOS COFFEE ROTATE_DISPLAY CYCLEWINDOWS MAIL BOOKMARKS COMPUTER \
         BACK FORWARD CLOSECD EJECTCD EJECTCLOSECD NEXTSONG PLAYPAUSE PREVIOUSSONG STOPCD RECORD \
         REWIND PHONE ISO CONFIG HOMEPAGE REFRESH",
    ),
    (
        1,
        183,
        "KEY",
        "F13 F14 F15 F16 F17 F18 F19 F20 F21 F22 F23 F24",
    ),
    (1, 226, "KEY", "MEDIA"),
    (
        1,
        0x110,
        "BTN",
        "MOUSE RIGHT MIDDLE SIDE EXTRA FORWARD BACK TASK",
    ),
    (1, 0x14a, "BTN", "TOUCH"),
    (1, 0x150, "BTN", "GEAR_DOWN GEAR_UP"),
    (2, 0, "REL", "X Y Z RX RY RZ HWHEEL DIAL WHEEL MISC"),
    (3, 0, "ABS", "X Y Z RX RY RZ"),
    (
        3,
        0x2f,
        "ABS_MT",
        "SLOT TOUCH_MAJOR TOUCH_MINOR WIDTH_MAJOR WIDTH_MINOR ORIENTATION POSITION_X POSITION_Y \
         TOOL_TYPE BLOB_ID TRACKING_ID PRESSURE",
    ),
    (4, 0, "MSC", "SERIAL PULSELED GESTURE RAW SCAN TIMESTAMP"),
    (0x11, 0, "LED", "NUML CAPSL SCROLLL COMPOSE KANA"),
    (0x14, 0, "REP", "DELAY PERIOD"),
];

/// A type of event, without its `EV_`.
pub fn kind(kind: u16) -> Option<&'static str> {
    match kind {
        0..=5 => "SYN KEY REL ABS MSC SW".split(' ').nth(kind.into()),
        0x11 => Some("LED"),
        0x12 => Some("SND"),
        0x14 => Some("REP"),
        _ => None,
    }
}

/// A code's name, or else its number.
pub fn code(kind: u16, code: u16) -> String {
    let mut runs = RUNS.iter().filter(|run| run.0 == kind);
    let named = runs.find_map(|(_, first, prefix, names)| {
        let name = names.split(' ').nth(code.checked_sub(*first)?.into())?;
        Some(format!("{prefix}_{name}"))
    });
    named.unwrap_or_else(|| format!("{code:04x}"))
}

pub fn property(bit: u16) -> String {
    let name = "POINTER DIRECT BUTTONPAD SEMI_MT"
        .split(' ')
        .nth(bit.into());
    name.map_or_else(|| format!("{bit:04x}"), |name| format!("INPUT_PROP_{name}"))
}

#[test]
fn each_run_ends_at_linuxs_number() {
    let names =
        [(1, 83), (1, 84), (1, 116), (1, 173), (1, 194), (3, 0x39)].map(|it| code(it.0, it.1));
    let expected = "KEY_KPDOT 0054 KEY_POWER KEY_REFRESH KEY_F24 ABS_MT_TRACKING_ID";
    assert_eq!(names.join(" "), expected);
}
