//! The plain values of `@android:` that manifests and icons name. Android: `public.xml` has the ids.

use crate::chunk::Value;

#[rustfmt::skip]
const STRINGS: [(&str, u32, &str); 6] = [
    ("cancel", 0x0104_0000, "Cancel"), ("no", 0x0104_0009, "Cancel"), ("ok", 0x0104_000a, "OK"),
    ("unknownName", 0x0104_000e, "Unknown"), ("untitled", 0x0104_000f, "<Untitled>"),
    ("yes", 0x0104_0013, "OK"),
];

const COLORS: [(&str, u32, u32); 16] = [
    ("darker_gray", 0x0106_0000, 0xffaa_aaaa),
    ("white", 0x0106_000b, 0xffff_ffff),
    ("black", 0x0106_000c, 0xff00_0000),
    ("transparent", 0x0106_000d, 0x0000_0000),
    ("background_dark", 0x0106_000e, 0xff00_0000),
    ("background_light", 0x0106_000f, 0xffff_ffff),
    ("holo_blue_light", 0x0106_0012, 0xff33_b5e5),
    ("holo_blue_dark", 0x0106_0013, 0xff00_99cc),
    ("holo_green_light", 0x0106_0014, 0xff99_cc00),
    ("holo_green_dark", 0x0106_0015, 0xff66_9900),
    ("holo_red_light", 0x0106_0016, 0xffff_4444),
    ("holo_red_dark", 0x0106_0017, 0xffcc_0000),
    ("holo_orange_light", 0x0106_0018, 0xffff_bb33),
    ("holo_orange_dark", 0x0106_0019, 0xffff_8800),
    ("holo_purple", 0x0106_001a, 0xffaa_66cc),
    ("holo_blue_bright", 0x0106_001b, 0xff00_ddff),
];

/// The id of `@android:KIND/NAME`, if it is one of these.
pub fn id(kind: &str, name: &str) -> Option<u32> {
    match kind {
        "string" => Some(STRINGS.iter().find(|row| row.0 == name)?.1),
        "color" => Some(COLORS.iter().find(|row| row.0 == name)?.1),
        _ => None,
    }
}

pub(super) fn value(id: u32) -> Option<Value> {
    let text = STRINGS.iter().find(|row| row.1 == id);
    let color = COLORS.iter().find(|row| row.1 == id);
    let text = text.map(|row| Value::String(row.2.into()));
    text.or(color.map(|row| Value::Color(row.2)))
}
