//! The kernel's events for a system call, as strace would print that call.

use alloc::{format, string::String, vec::Vec};

use sys::Errno;

/// Arguments that read better in decimal.
const NUMBERS: [&str; 12] = [
    "fd", "dir", "len", "size", "count", "room", "pid", "tid", "signal", "code", "uid", "gid",
];
/// Arguments that point at bytes, and not at a name, which is shown whole.
const BUFFERS: [&str; 4] = ["buffer", "data", "vector", "message"];

/// Each with its name, as the kernel has written it.
pub type Arguments = Vec<(String, String)>;

/// From `fd: 0x1, path: "/x", …`.
pub fn parse_arguments(mut text: &str) -> Arguments {
    let mut arguments = Vec::new();
    while let Some((name, rest)) = text.split_once(": ") {
        // A string may hold commas.
        let quoted = rest.strip_prefix('"').map(letters).unwrap_or_default();
        let quoted: usize = quoted.iter().map(|letter| letter.len()).sum();
        let start = if rest.starts_with('"') { 1 + quoted } else { 0 };
        let end = rest[start..].find(", ").map_or(rest.len(), |at| start + at);
        arguments.push((name.into(), rest[..end].into()));
        text = rest[end..].trim_start_matches(", ");
    }
    arguments
}

/// The letters and the escapes of a string, up to its closing quote.
fn letters(mut text: &str) -> Vec<&str> {
    let mut letters = Vec::new();
    while let Some(first) = text.chars().next().filter(|&first| first != '"') {
        let len = match first {
            '\\' if text.starts_with("\\x") => 4,
            '\\' => 2,
            _ => first.len_utf8(),
        };
        let (letter, rest) = text.split_at_checked(len).unwrap_or((text, ""));
        letters.push(letter);
        text = rest;
    }
    letters
}

/// Of a buffer, at most `limit` letters are shown.
pub fn describe_arguments(arguments: &Arguments, limit: usize) -> String {
    let described = arguments.iter().map(|(name, text)| {
        let (name, start) = (name.as_str(), text.strip_prefix('"').map(letters));
        match (start, hexadecimal(text)) {
            (Some(start), _) if start.len() > limit && BUFFERS.contains(&name) => {
                format!("\"{}\"...", start[..limit].concat())
            }
            (_, Some(value)) if name.ends_with("dir") && value as i32 == sys::abi::AT_FDCWD => {
                "AT_FDCWD".into()
            }
            (_, Some(value)) if NUMBERS.contains(&name) || (0..10).contains(&value) => {
                format!("{}", value as i32)
            }
            _ => text.clone(),
        }
    });
    Vec::from_iter(described).join(", ")
}

pub fn describe_result(text: &str) -> String {
    match hexadecimal(text) {
        Some(-514..=-512) => "? (interrupted by a signal)".into(),
        Some(error @ -4095..0) => format!("-1 {0:?} ({0})", Errno(-error as i32)),
        Some(small @ 0..0x100_0000) => format!("{small}"),
        _ => text.into(),
    }
}

fn hexadecimal(text: &str) -> Option<i64> {
    Some(u64::from_str_radix(text.strip_prefix("0x")?, 16).ok()? as i64)
}

#[test]
fn a_buffer_is_cut_between_its_letters_and_a_path_is_not() {
    let text = r#"dir: 0xffffff9c, path: "/a, b: \"c\"", buffer: "字\xff\\, x"..., len: 0x40"#;
    let arguments = parse_arguments(text);
    let expected = r#"AT_FDCWD, "/a, b: \"c\"", "字\xff\\"..., 64"#;
    assert_eq!(describe_arguments(&arguments, 3), expected);
    assert!(describe_arguments(&arguments, 32).ends_with(r#""字\xff\\, x"..., 64"#));
}
