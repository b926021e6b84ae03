//! What the keys of a US keyboard mean. Android: the emulator's `qwerty.kl` and `qwerty.kcm`.
//!
//! The numbers are those of `linux/input-event-codes.h`.

use window::keycode::{self, *};

/// Each row of keys that type: its first key's number, and what they type without and with Shift.
const ROWS: [(u16, &str, &str); 5] = [
    (2, "1234567890-=", "!@#$%^&*()_+"),
    (16, "qwertyuiop[]", "QWERTYUIOP{}"),
    (30, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (43, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
    (57, " ", " "),
];

#[rustfmt::skip]
const OTHERS: [(u16, i32); 25] = [
    (1, BACK), (14, DEL), (15, TAB), (28, ENTER), (96, ENTER), (111, FORWARD_DEL),
    (103, DPAD_UP), (105, DPAD_LEFT), (106, DPAD_RIGHT), (108, DPAD_DOWN), (107, MOVE_END),
    (102, HOME), (114, VOLUME_DOWN), (115, VOLUME_UP), (113, VOLUME_MUTE), (116, POWER),
    (139, MENU), (158, BACK), (172, HOME),
    // A desktop keeps some of those for itself, so F1, F2, F5, F6 and F7 stand in.
    (59, HOME), (60, APP_SWITCH), (63, VOLUME_DOWN), (64, VOLUME_UP), (65, POWER),
    // The mouse's right button.
    (0x111, BACK),
];

/// What a key means.
pub struct Key {
    /// A `KEYCODE_`.
    pub code: i32,
    /// What it types.
    pub character: Option<char>,
}

/// The meaning of the key with this number, if it has one.
pub fn map_key(number: u16, shift: bool) -> Option<Key> {
    let typing = ROWS.iter().find_map(|(first, plain, shifted)| {
        let place = usize::from(number.checked_sub(*first)?);
        let code = keycode::for_character(plain.chars().nth(place)?);
        let character = if shift { shifted } else { plain }.chars().nth(place);
        Some(Key { code, character })
    });
    typing.or_else(|| {
        let &(_, code) = OTHERS.iter().find(|(own, _)| *own == number)?;
        let character = None;
        Some(Key { code, character })
    })
}
