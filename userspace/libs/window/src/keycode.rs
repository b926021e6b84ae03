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
        _ => NAMES
            .iter()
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
        assert_eq!(
            [SLASH, 54, BACK].map(character),
            [Some('/'), Some('z'), None]
        );
    }
}
