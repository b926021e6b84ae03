//! Backslash escapes, as `echo`, `printf` and `$'…'` read them.

use alloc::vec::Vec;

/// Appends the bytes that `text` stands for. Returns `false` if a `\c` cut it short.
pub fn unescape(mut text: &str, out: &mut Vec<u8>) -> bool {
    while let Some((plain, escape)) = text.split_once('\\') {
        out.extend(plain.bytes());
        let length = match escape.bytes().next() {
            Some(b'c') => return false,
            Some(first) => push_escape(first, escape, out),
            None => 0,
        };
        if length == 0 {
            out.push(b'\\');
        }
        text = &escape[length..];
    }
    out.extend(text.bytes());
    true
}

/// Appends what the text after a backslash stands for. Returns its length, or 0 if it is no escape.
fn push_escape(first: u8, escape: &str, out: &mut Vec<u8>) -> usize {
    if let Some(index) = b"abefnrtv\\".iter().position(|&letter| letter == first) {
        out.push(b"\x07\x08\x1b\x0c\n\r\t\x0b\\"[index]);
        return 1;
    }
    let (start, radix, max_digits) = match first {
        b'0' => (0, 8, 4),
        b'1'..=b'7' => (0, 8, 3),
        b'x' => (1, 16, 2),
        b'u' => (1, 16, 4),
        _ => return 0,
    };
    let digits = escape[start..].chars().take(max_digits);
    let end = start + digits.take_while(|c| c.is_digit(radix)).count();
    let Ok(value) = u32::from_str_radix(&escape[start..end], radix) else {
        return 0;
    };
    match char::from_u32(value) {
        Some(c) if first == b'u' => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        _ => out.push(value as u8),
    }
    end
}
