//! Turns a terminal's bytes into keys: UTF-8, control characters and VT100 escape sequences.

use alloc::vec::Vec;

/// A key, named by what it does. The bindings are those of Emacs, as in mksh.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Key {
    Text(char),
    Enter,
    Tab,
    Cancel,
    DeleteOrEnd,
    ClearScreen,
    Move(Motion),
    Delete(Motion),
    Older,
    Newer,
}

/// A place in the line, seen from the cursor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    Start,
    End,
}

const ESCAPE: u8 = 0x1b;
const LONGEST_SEQUENCE: usize = 16;

/// Holds the bytes of a key that has not fully arrived.
#[derive(Default)]
pub(super) struct Decoder(Vec<u8>);

impl Decoder {
    pub(super) fn feed(&mut self, byte: u8) -> Option<Key> {
        // A byte that cannot continue the sequence begins a new one, so Enter always works.
        let continues = match self.0.first() {
            Some(&ESCAPE) => (0x20..=0x7f).contains(&byte) && self.0.len() < LONGEST_SEQUENCE,
            _ => (0x80..0xc0).contains(&byte),
        };
        if !continues {
            self.0.clear();
        }
        self.0.push(byte);
        let key = match self.0.as_slice() {
            [ESCAPE] | [ESCAPE, b'[' | b'O'] | [ESCAPE, b'[', .., 0x20..0x40] => return None,
            [ESCAPE, sequence @ ..] => escape_key(sequence),
            [control @ (..0x20 | 0x7f)] => control_key(control ^ 0x40),
            bytes => match str::from_utf8(bytes) {
                Err(error) if error.error_len().is_none() => return None,
                text => text.ok().and_then(|t| t.chars().next()).map(Key::Text),
            },
        };
        self.0.clear();
        key
    }
}

/// The key for Ctrl and `letter`.
fn control_key(letter: u8) -> Option<Key> {
    Some(match letter {
        b'A' => Key::Move(Motion::Start),
        b'B' => Key::Move(Motion::Left),
        b'C' => Key::Cancel,
        b'D' => Key::DeleteOrEnd,
        b'E' => Key::Move(Motion::End),
        b'F' => Key::Move(Motion::Right),
        b'H' | b'?' => Key::Delete(Motion::Left),
        b'I' => Key::Tab,
        b'J' | b'M' => Key::Enter,
        b'K' => Key::Delete(Motion::End),
        b'L' => Key::ClearScreen,
        b'N' => Key::Newer,
        b'P' => Key::Older,
        b'U' => Key::Delete(Motion::Start),
        b'W' => Key::Delete(Motion::WordLeft),
        _ => return None,
    })
}

fn escape_key(sequence: &[u8]) -> Option<Key> {
    Some(match sequence {
        b"[A" | b"OA" => Key::Older,
        b"[B" | b"OB" => Key::Newer,
        b"[C" | b"OC" => Key::Move(Motion::Right),
        b"[D" | b"OD" => Key::Move(Motion::Left),
        b"[H" | b"OH" | b"[1~" | b"[7~" => Key::Move(Motion::Start),
        b"[F" | b"OF" | b"[4~" | b"[8~" => Key::Move(Motion::End),
        b"b" | b"[1;5D" | b"[1;3D" => Key::Move(Motion::WordLeft),
        b"f" | b"[1;5C" | b"[1;3C" => Key::Move(Motion::WordRight),
        b"[3~" => Key::Delete(Motion::Right),
        b"d" => Key::Delete(Motion::WordRight),
        b"\x7f" => Key::Delete(Motion::WordLeft),
        _ => return None,
    })
}
