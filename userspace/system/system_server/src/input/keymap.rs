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

/// The key code of a key, and what it types.
pub fn map_key(number: u16, shift: bool) -> Option<(i32, Option<char>)> {
    let typing = ROWS.iter().find_map(|(first, plain, shifted)| {
        let place = usize::from(number.checked_sub(*first)?);
        let code = keycode::for_character(plain.chars().nth(place)?);
        Some((
            code,
            (if shift { shifted } else { plain }).chars().nth(place),
        ))
    });
    typing.or_else(|| {
        OTHERS
            .iter()
            .find(|key| key.0 == number)
            .map(|key| (key.1, None))
    })
}
