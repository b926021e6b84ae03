//! Font files that are damaged.

use graphics::{BadFont, Fonts, TextStyle, Typeface};

/// The toolkit's three usual sizes, this many times as large.
fn styles(times: i32) -> [TextStyle; 3] {
    [15, 18, 20].map(|size| TextStyle {
        size: size * times,
        medium: false,
    })
}

/// Cargo runs a test in its crate's folder.
fn roboto() -> Vec<u8> {
    std::fs::read("../../rootfs/system/fonts/Roboto-Regular.ttf").unwrap()
}

/// Where a table lies, by the directory at the start of the file.
fn table(font: &[u8], tag: &[u8; 4]) -> std::ops::Range<usize> {
    let record = font[12..].chunks(16).find(|record| record.starts_with(tag));
    let word = |at: usize| u32::from_be_bytes(record.unwrap()[at..at + 4].try_into().unwrap());
    word(8) as usize..(word(8) + word(12)) as usize
}

#[test]
fn a_useless_file_is_refused_with_its_cause() {
    let whole = roboto();
    let refusal = |file: &[u8]| Typeface::parse(file.to_vec().leak()).err();
    assert_eq!(refusal(&whole), None);
    assert_eq!(refusal(b""), Some(BadFont::Empty));
    assert_eq!(refusal(b"<html>Not found</html>"), Some(BadFont::NotAFont));
    let cut = table(&whole, b"glyf").end - 1;
    assert_eq!(refusal(&whole[..cut]), Some(BadFont::NoGlyphs));
    for tag in [b"cmap", b"glyf", b"hmtx", b"loca"] {
        let mut file = whole.clone();
        file[table(&whole, tag)].fill(0);
        assert_eq!(refusal(&file), Some(BadFont::NoGlyphs), "{tag:?}");
    }
}

#[test]
fn damage_to_any_table_leaves_a_glyph_for_each_character() {
    let (whole, mut accepted) = (roboto(), 0);
    let glyphs = Fonts::default().warm(&styles(1));
    for tag in [
        b"cmap", b"glyf", b"head", b"hhea", b"hmtx", b"loca", b"maxp",
    ] {
        for (step, byte) in [(2, 0), (7, 0x7f), (19, 0x80), (101, 0xff)] {
            let mut file = whole.clone();
            let places = table(&whole, tag).skip(step - 1).step_by(step);
            places.for_each(|at| file[at] = byte);
            if let Ok(font) = Typeface::parse(file.leak()) {
                assert_eq!(Fonts::new(Some(font), None).warm(&styles(1)), glyphs);
                accepted += 1;
            }
        }
    }
    assert!(accepted > 10, "only {accepted} got as far as being drawn");
}

#[test]
fn a_font_whose_glyphs_would_take_all_memory_draws_boxes() {
    // With 16 units to the em in place of 2,048, each glyph is 128 times as wide and as high.
    let mut file = roboto();
    let units_per_em = table(&file, b"head").start + 18;
    file[units_per_em..][..2].copy_from_slice(&16_u16.to_be_bytes());
    let mut fonts = Fonts::new(Some(Typeface::parse(file.leak()).unwrap()), None);
    assert_eq!(fonts.warm(&styles(40)), 285);
}
