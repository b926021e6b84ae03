//! Android's key codes: `KeyEvent.KEYCODE_…`.

macro_rules! keycodes {
    ($($name:ident = $code:literal,)*) => {
        $(#[doc = concat!("`KEYCODE_", stringify!($name), "`.")] pub const $name: i32 = $code;)*
        const NAMES: &[(&str, i32)] = &[$((stringify!($name), $code),)*];
    };
}

keycodes! {
    UNKNOWN = 0, HOME = 3, BACK = 4, CALL = 5, ENDCALL = 6, DPAD_UP = 19, DPAD_DOWN = 20,
    DPAD_LEFT = 21, DPAD_RIGHT = 22, DPAD_CENTER = 23, VOLUME_UP = 24, VOLUME_DOWN = 25,
    POWER = 26, COMMA = 55, PERIOD = 56, TAB = 61, SPACE = 62, ENTER = 66, DEL = 67, GRAVE = 68,
    MINUS = 69, EQUALS = 70, LEFT_BRACKET = 71, RIGHT_BRACKET = 72, BACKSLASH = 73,
    SEMICOLON = 74, APOSTROPHE = 75, SLASH = 76, MENU = 82, NOTIFICATION = 83, SEARCH = 84,
    PAGE_UP = 92, PAGE_DOWN = 93, ESCAPE = 111, FORWARD_DEL = 112, MOVE_HOME = 122,
    MOVE_END = 123, VOLUME_MUTE = 164, APP_SWITCH = 187, SLEEP = 223, WAKEUP = 224,
}

/// Every key's name, by its code from 0 on. Those above are the ones that the system acts on.
const ALL_NAMES: &str = "\
    UNKNOWN SOFT_LEFT SOFT_RIGHT HOME BACK CALL ENDCALL 0 1 2 3 4 5 6 7 8 9 STAR POUND DPAD_UP \
    DPAD_DOWN DPAD_LEFT DPAD_RIGHT DPAD_CENTER VOLUME_UP VOLUME_DOWN POWER CAMERA CLEAR A B C D E \
    F G H I J K L M N O P Q R S T U V W X Y Z COMMA PERIOD ALT_LEFT ALT_RIGHT SHIFT_LEFT \
    SHIFT_RIGHT TAB SPACE SYM EXPLORER ENVELOPE ENTER DEL GRAVE MINUS EQUALS LEFT_BRACKET \
    RIGHT_BRACKET BACKSLASH SEMICOLON APOSTROPHE SLASH AT NUM HEADSETHOOK FOCUS PLUS MENU \
    NOTIFICATION SEARCH MEDIA_PLAY_PAUSE MEDIA_STOP MEDIA_NEXT MEDIA_PREVIOUS MEDIA_REWIND \
    MEDIA_FAST_FORWARD MUTE PAGE_UP PAGE_DOWN PICTSYMBOLS SWITCH_CHARSET BUTTON_A BUTTON_B \
    BUTTON_C BUTTON_X BUTTON_Y BUTTON_Z BUTTON_L1 BUTTON_R1 BUTTON_L2 BUTTON_R2 BUTTON_THUMBL \
    BUTTON_THUMBR BUTTON_START BUTTON_SELECT BUTTON_MODE ESCAPE FORWARD_DEL CTRL_LEFT CTRL_RIGHT \
    CAPS_LOCK SCROLL_LOCK META_LEFT META_RIGHT FUNCTION SYSRQ BREAK MOVE_HOME MOVE_END INSERT \
    FORWARD MEDIA_PLAY MEDIA_PAUSE MEDIA_CLOSE MEDIA_EJECT MEDIA_RECORD F1 F2 F3 F4 F5 F6 F7 F8 \
    F9 F10 F11 F12 NUM_LOCK NUMPAD_0 NUMPAD_1 NUMPAD_2 NUMPAD_3 NUMPAD_4 NUMPAD_5 NUMPAD_6 \
    NUMPAD_7 NUMPAD_8 NUMPAD_9 NUMPAD_DIVIDE NUMPAD_MULTIPLY NUMPAD_SUBTRACT NUMPAD_ADD \
    NUMPAD_DOT NUMPAD_COMMA NUMPAD_ENTER NUMPAD_EQUALS NUMPAD_LEFT_PAREN NUMPAD_RIGHT_PAREN \
    VOLUME_MUTE INFO CHANNEL_UP CHANNEL_DOWN ZOOM_IN ZOOM_OUT TV WINDOW GUIDE DVR BOOKMARK \
    CAPTIONS SETTINGS TV_POWER TV_INPUT STB_POWER STB_INPUT AVR_POWER AVR_INPUT PROG_RED \
    PROG_GREEN PROG_YELLOW PROG_BLUE APP_SWITCH BUTTON_1 BUTTON_2 BUTTON_3 BUTTON_4 BUTTON_5 \
    BUTTON_6 BUTTON_7 BUTTON_8 BUTTON_9 BUTTON_10 BUTTON_11 BUTTON_12 BUTTON_13 BUTTON_14 \
    BUTTON_15 BUTTON_16 LANGUAGE_SWITCH MANNER_MODE 3D_MODE CONTACTS CALENDAR MUSIC CALCULATOR \
    ZENKAKU_HANKAKU EISU MUHENKAN HENKAN KATAKANA_HIRAGANA YEN RO KANA ASSIST BRIGHTNESS_DOWN \
    BRIGHTNESS_UP MEDIA_AUDIO_TRACK SLEEP WAKEUP PAIRING MEDIA_TOP_MENU 11 12 LAST_CHANNEL \
    TV_DATA_SERVICE VOICE_ASSIST TV_RADIO_SERVICE TV_TELETEXT TV_NUMBER_ENTRY \
    TV_TERRESTRIAL_ANALOG TV_TERRESTRIAL_DIGITAL TV_SATELLITE TV_SATELLITE_BS TV_SATELLITE_CS \
    TV_SATELLITE_SERVICE TV_NETWORK TV_ANTENNA_CABLE TV_INPUT_HDMI_1 TV_INPUT_HDMI_2 \
    TV_INPUT_HDMI_3 TV_INPUT_HDMI_4 TV_INPUT_COMPOSITE_1 TV_INPUT_COMPOSITE_2 \
    TV_INPUT_COMPONENT_1 TV_INPUT_COMPONENT_2 TV_INPUT_VGA_1 TV_AUDIO_DESCRIPTION \
    TV_AUDIO_DESCRIPTION_MIX_UP TV_AUDIO_DESCRIPTION_MIX_DOWN TV_ZOOM_MODE TV_CONTENTS_MENU \
    TV_MEDIA_CONTEXT_MENU TV_TIMER_PROGRAMMING HELP NAVIGATE_PREVIOUS NAVIGATE_NEXT NAVIGATE_IN \
    NAVIGATE_OUT STEM_PRIMARY STEM_1 STEM_2 STEM_3 DPAD_UP_LEFT DPAD_DOWN_LEFT DPAD_UP_RIGHT \
    DPAD_DOWN_RIGHT MEDIA_SKIP_FORWARD MEDIA_SKIP_BACKWARD MEDIA_STEP_FORWARD MEDIA_STEP_BACKWARD \
    SOFT_SLEEP CUT COPY PASTE SYSTEM_NAVIGATION_UP SYSTEM_NAVIGATION_DOWN SYSTEM_NAVIGATION_LEFT \
    SYSTEM_NAVIGATION_RIGHT ALL_APPS REFRESH";

/// The keys that type, in runs of consecutive codes.
const TYPING: [(i32, &str); 5] = [
    (7, "0123456789"),
    (29, "abcdefghijklmnopqrstuvwxyz"),
    (COMMA, ",."),
    (SPACE, " "),
    (GRAVE, "`-=[]\\;'/"),
];

/// What a key types when Shift is not held.
pub fn character(code: i32) -> Option<char> {
    let in_run = |(first, run): (i32, &str)| {
        let place = usize::try_from(code.checked_sub(first)?).ok()?;
        run.chars().nth(place)
    };
    TYPING.into_iter().find_map(in_run)
}

/// The key that types `character`, in either case, or else [`UNKNOWN`].
pub fn for_character(character: char) -> i32 {
    let lower = character.to_ascii_lowercase();
    let in_run = |(first, run): (i32, &str)| Some(first + run.find(lower)? as i32);
    TYPING.into_iter().find_map(in_run).unwrap_or(UNKNOWN)
}

/// Reads `KEYCODE_BACK`, `BACK` or `4`. Android: `keyCodeFromString`.
pub fn parse(text: &str) -> Option<i32> {
    if let Ok(code) = text.parse::<u16>() {
        return Some(code.into());
    }
    let name = text.strip_prefix("KEYCODE_").unwrap_or(text);
    match name.as_bytes() {
        [byte] if byte.is_ascii_alphanumeric() => Some(for_character(char::from(*byte))),
        _ => (ALL_NAMES.split(' ').zip(0..))
            .find(|known| known.0.eq_ignore_ascii_case(name))
            .map(|known| known.1),
    }
}

/// The name of a key that is no letter or digit, without its `KEYCODE_`.
pub fn name(code: i32) -> Option<&'static str> {
    let (name, _) = NAMES.iter().find(|known| known.1 == code)?;
    Some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_have_androids_numbers() {
        let names = [
            "KEYCODE_BACK",
            "home",
            "187",
            "KEYCODE_0",
            "Z",
            "NO_SUCH_KEY",
            "-1",
        ];
        let codes = [Some(4), Some(3), Some(187), Some(7), Some(54), None, None];
        assert_eq!(names.map(parse), codes);
        assert!(NAMES.iter().all(|&(name, code)| parse(name) == Some(code)));
        assert_eq!(
            [SLASH, 54, BACK].map(character),
            [Some('/'), Some('z'), None]
        );
    }
}
