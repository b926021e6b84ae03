//! The frames of `shell,v2`, which keep errors apart from output and carry the exit status.
//!
//! ```text
//! kind (a byte), length (a little-endian word), data
//! ```

use alloc::vec::Vec;

use crate::packet::{MAX_PAYLOAD, Malformed};

/// Carries standard output.
pub const OUTPUT: u8 = 1;
/// Carries standard error.
pub const ERRORS: u8 = 2;
/// Carries the exit status, as one byte.
pub const EXIT: u8 = 3;

/// What the client sends.
#[derive(Debug, PartialEq, Eq)]
pub enum Input {
    /// For standard input.
    Bytes(Vec<u8>),
    /// Standard input has ended.
    End,
    /// The window's rows and columns.
    Size(u16, u16),
    /// Something that a newer client knows.
    Unknown,
}

/// A frame as bytes.
pub fn encode(kind: u8, data: &[u8]) -> Vec<u8> {
    [&[kind][..], &(data.len() as u32).to_le_bytes(), data].concat()
}

/// Takes the first frame off `bytes`, if all of it is there.
pub fn take(bytes: &mut Vec<u8>) -> Result<Option<Input>, Malformed> {
    let Some((&[kind, ref len @ ..], rest)) = bytes.split_first_chunk::<5>() else {
        return Ok(None);
    };
    let len = u32::from_le_bytes(*len) as usize;
    // The client's buffer is as large as its own largest packet.
    if len > 4 * MAX_PAYLOAD {
        return Err(Malformed);
    }
    let Some(data) = rest.get(..len) else {
        return Ok(None);
    };
    let input = match kind {
        0 => Input::Bytes(data.into()),
        4 => Input::End,
        5 => window_size(data).unwrap_or(Input::Unknown),
        _ => Input::Unknown,
    };
    bytes.drain(..5 + len);
    Ok(Some(input))
}

/// Reads `ROWSxCOLUMNS,WIDTHxHEIGHT`.
fn window_size(data: &[u8]) -> Option<Input> {
    let (rows, columns) = str::from_utf8(data)
        .ok()?
        .split(',')
        .next()?
        .split_once('x')?;
    Some(Input::Size(rows.parse().ok()?, columns.parse().ok()?))
}

#[test]
fn frames_are_taken_whole() {
    let mut bytes = [
        encode(5, b"24x80,0x0\0"),
        encode(0, b"ls\n"),
        encode(4, b""),
    ]
    .concat();
    let last = bytes.pop();
    assert_eq!(take(&mut bytes), Ok(Some(Input::Size(24, 80))));
    assert_eq!(take(&mut bytes), Ok(Some(Input::Bytes(b"ls\n".into()))));
    assert_eq!(take(&mut bytes), Ok(None));
    bytes.extend(last);
    assert_eq!(take(&mut bytes), Ok(Some(Input::End)));
    assert_eq!(
        take(&mut alloc::vec![0, 255, 255, 255, 255]),
        Err(Malformed)
    );
}
