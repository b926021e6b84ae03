//! The Chinese font of the rootfs, and where lines break.

use ab_glyph::{Font, FontRef};
use graphics::{Fonts, TextStyle, Typeface, break_lines};

const STYLE: TextStyle = TextStyle {
    size: 20,
    medium: false,
};

/// Cargo runs a test in its crate's folder.
fn file(name: &str) -> &'static [u8] {
    let path = format!("../../rootfs/system/fonts/{name}.ttf");
    std::fs::read(path).unwrap().leak()
}

/// The lines of `text`, where `columns` Chinese characters fit.
fn lines(text: &str, columns: i32) -> Vec<String> {
    let mut fonts = Fonts::new(Typeface::parse(file("Roboto-Regular")).ok(), None);
    fonts.add_fallback(Typeface::parse(file("MicroHei-Subset")).unwrap());
    let lines = break_lines(&mut fonts, STYLE, text, columns * STYLE.size, usize::MAX);
    lines.into_iter().map(|line| line.text).collect()
}

#[test]
fn the_font_has_all_of_gb_2312_in_under_2_mib() {
    let bytes = file("MicroHei-Subset");
    assert!(bytes.len() < 2 << 20);
    let font = FontRef::try_from_slice(bytes).unwrap();
    let codes = (0xa1..=0xf7).flat_map(|row| (0xa1..=0xfe).flat_map(move |cell| [row, cell]));
    let codes = Vec::from_iter(codes);
    // GBK has GB 2312 at the same codes, and characters for private use in its gaps.
    let (text, _) = encoding_rs::GBK.decode_without_bom_handling(&codes);
    let is_drawn = |character: &char| font.glyph_id(*character).0 != 0;
    let (chinese, symbols): (Vec<_>, Vec<_>) =
        text.chars().partition(|it| ('一'..='龥').contains(it));
    assert_eq!(chinese.iter().filter(|it| is_drawn(it)).count(), 6763);
    assert!(symbols.iter().filter(|it| is_drawn(it)).count() >= 682);
    assert!(
        "，。、；：？！《》【】…—·①Ⅻā┼"
            .chars()
            .all(|it| is_drawn(&it))
    );
}

#[test]
fn a_line_ends_between_any_two_chinese_characters_but_not_before_a_closing_mark() {
    assert_eq!(lines("系统启动以后", 4), ["系统启动", "以后"]);
    assert_eq!(lines("系统启动，以后", 4), ["系统启", "动，以后"]);
    assert_eq!(lines("请先读《手册》", 4), ["请先读", "《手册》"]);
    assert_eq!(
        lines("由 init 启动系统服务", 4),
        ["由 init 启", "动系统服", "务"]
    );
    assert_eq!(lines("进程名叫zygote", 5), ["进程名叫", "zygote"]);
}

#[test]
fn latin_text_breaks_at_spaces_and_newlines_and_else_inside_a_word() {
    assert_eq!(lines("one two   three", 4), ["one two", "three"]);
    assert_eq!(lines("one  \n\n two\n", 4), ["one", "", " two", ""]);
    assert_eq!(lines("mmmmmm", 4), ["mmmm", "mm"]);
}
