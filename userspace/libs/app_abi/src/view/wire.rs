//! Nodes and events as bytes. This format is part of the app ABI.
//!
//! A record is a run of fields: a one-byte number, a little-endian `u32` length, the value.
//! A field at its default is left out and an unknown number is skipped, so records can gain
//! fields. A number is never used again for something else.

use alloc::{string::String, vec::Vec};
use core::fmt;

use crate::view::{Align, Color, Insets, Rect, Size};

/// How deep views may nest.
pub const MAX_DEPTH: usize = 48;
/// How many views and shapes one window may hold.
pub const MAX_RECORDS: usize = 20_000;

/// Why bytes are not a view tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WireError {
    /// A field is cut short, or holds what its type cannot.
    Malformed,
    /// Views nest deeper than [`MAX_DEPTH`].
    TooDeep,
    /// There are more than [`MAX_RECORDS`] views and shapes.
    TooMany,
}

impl fmt::Display for WireError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(f, "the view tree is malformed"),
            Self::TooDeep => write!(f, "views nest more than {MAX_DEPTH} deep"),
            Self::TooMany => write!(f, "there are more than {MAX_RECORDS} views and shapes"),
        }
    }
}

type Result<T> = core::result::Result<T, WireError>;

/// How much of the limits a decoding has used.
#[derive(Default)]
pub(crate) struct Used {
    depth: usize,
    records: usize,
}

pub(crate) trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);
    fn read(bytes: &[u8], used: &mut Used) -> Result<Self>;
}

/// Writes `value` after its length.
pub(crate) fn write_sized(value: &impl Wire, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend([0; 4]);
    value.write(out);
    let length = (out.len() - start - 4) as u32;
    out[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

/// Takes a length and that many bytes off the front of `bytes`.
pub(crate) fn take_sized<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let (length, rest) = bytes.split_first_chunk().ok_or(WireError::Malformed)?;
    let length = u32::from_le_bytes(*length) as usize;
    let (value, rest) = rest.split_at_checked(length).ok_or(WireError::Malformed)?;
    *bytes = rest;
    Ok(value)
}

/// Declares a struct together with the number of each field.
macro_rules! record {
    ($(#[$doc:meta])* pub struct $name:ident {
        $($(#[$field_doc:meta])* $number:literal => $field:ident: $type:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl $name {
            /// The bytes that cross the app ABI.
            pub fn to_bytes(&self) -> alloc::vec::Vec<u8> {
                let mut out = alloc::vec::Vec::new();
                $crate::view::wire::Wire::write(self, &mut out);
                out
            }

            /// The reverse of [`to_bytes`](Self::to_bytes).
            pub fn from_bytes(bytes: &[u8]) -> Result<Self, $crate::view::WireError> {
                $crate::view::wire::Wire::read(bytes, &mut Default::default())
            }
        }

        impl $crate::view::wire::Wire for $name {
            fn write(&self, out: &mut alloc::vec::Vec<u8>) {
                $(if self.$field != <$type>::default() {
                    out.push($number);
                    $crate::view::wire::write_sized(&self.$field, out);
                })*
            }

            fn read(
                mut bytes: &[u8],
                used: &mut $crate::view::wire::Used,
            ) -> Result<Self, $crate::view::WireError> {
                use $crate::view::wire::{Wire, take_sized};
                let mut record = Self::default();
                while let Some(number) = bytes.split_off_first() {
                    let value = take_sized(&mut bytes)?;
                    match number {
                        $($number => record.$field = Wire::read(value, used)?,)*
                        _ => {}
                    }
                }
                Ok(record)
            }
        }
    };
}

/// Declares an enum that travels as its number.
macro_rules! numbered {
    ($(#[$doc:meta])* pub enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $number:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant = $number,)*
        }

        impl $crate::view::wire::Wire for $name {
            fn write(&self, out: &mut alloc::vec::Vec<u8>) {
                out.push(*self as u8);
            }

            fn read(
                bytes: &[u8],
                _: &mut $crate::view::wire::Used,
            ) -> Result<Self, $crate::view::WireError> {
                match bytes {
                    $([$number] => Ok(Self::$variant),)*
                    _ => Err($crate::view::WireError::Malformed),
                }
            }
        }
    };
}

pub(crate) use {numbered, record};

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                out.extend(self.to_le_bytes());
            }

            fn read(bytes: &[u8], _: &mut Used) -> Result<Self> {
                let bytes = bytes.try_into().map_err(|_| WireError::Malformed)?;
                Ok(Self::from_le_bytes(bytes))
            }
        }
    )*};
}

integers!(i32, u32, u64);

/// Sends a type as a simpler one.
macro_rules! travels_as {
    ($type:ty, $simple:ty, $to:expr, $from:expr) => {
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                let to: fn(Self) -> $simple = $to;
                to(*self).write(out);
            }

            fn read(bytes: &[u8], used: &mut Used) -> Result<Self> {
                <$simple>::read(bytes, used).map($from)
            }
        }
    };
}

travels_as!(bool, u32, u32::from, |number| number != 0);
travels_as!(Color, u32, |color| color.0, Color);
travels_as!(Align, u32, |align| align as u32, |number| match number {
    1 => Align::Center,
    2 => Align::End,
    _ => Align::Start,
});
// The numbers of Android's `LayoutParams`.
travels_as!(
    Size,
    i32,
    |size| match size {
        Size::Wrap => -2,
        Size::Fill => -1,
        Size::Exact(dp) => dp.max(0),
    },
    |number| match number {
        0.. => Size::Exact(number),
        -1 => Size::Fill,
        _ => Size::Wrap,
    }
);

macro_rules! four_edges {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                let edges = [self.left, self.top, self.right, self.bottom];
                out.extend(edges.map(i32::to_le_bytes).as_flattened());
            }

            fn read(bytes: &[u8], _: &mut Used) -> Result<Self> {
                let (&[a, b, c, d], []) = bytes.as_chunks() else {
                    return Err(WireError::Malformed);
                };
                let [left, top, right, bottom] = [a, b, c, d].map(i32::from_le_bytes);
                Ok(Self { left, top, right, bottom })
            }
        }
    )*};
}

four_edges!(Rect, Insets);

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.as_bytes());
    }

    fn read(bytes: &[u8], _: &mut Used) -> Result<Self> {
        str::from_utf8(bytes)
            .map(String::from)
            .map_err(|_| WireError::Malformed)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| write_sized(item, out));
    }

    fn read(mut bytes: &[u8], used: &mut Used) -> Result<Self> {
        used.depth += 1;
        if used.depth > MAX_DEPTH {
            return Err(WireError::TooDeep);
        }
        let mut items = Vec::new();
        while !bytes.is_empty() {
            used.records += 1;
            if used.records > MAX_RECORDS {
                return Err(WireError::TooMany);
            }
            items.push(T::read(take_sized(&mut bytes)?, used)?);
        }
        used.depth -= 1;
        Ok(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::{Kind, Node};

    fn parent(children: Vec<Node>) -> Node {
        Node {
            children,
            ..Node::default()
        }
    }

    fn sample() -> Node {
        parent(vec![Node {
            kind: Kind::Button,
            text: "设置".into(),
            width: Size::Fill,
            height: Size::Exact(40),
            padding: (1, 2, 3, 4).into(),
            align_x: Align::End,
            invisible: true,
            ..Node::default()
        }])
    }

    #[test]
    fn a_tree_survives_the_trip() {
        assert_eq!(Node::from_bytes(&sample().to_bytes()), Ok(sample()));
    }

    #[test]
    fn the_bytes_are_those_that_released_apps_send() {
        let node = Node {
            kind: Kind::Text,
            text: "Hi".into(),
            ..Node::default()
        };
        assert_eq!(node.to_bytes(), b"\x01\x01\0\0\0\x07\x05\x02\0\0\0Hi");
    }

    #[test]
    fn an_unknown_field_is_skipped() {
        let bytes = [b"\xf0\x01\0\0\0x", &sample().to_bytes()[..]].concat();
        assert_eq!(Node::from_bytes(&bytes), Ok(sample()));
    }

    #[test]
    fn a_tree_cut_anywhere_is_refused() {
        let bytes = sample().to_bytes();
        for length in 1..bytes.len() {
            assert_eq!(
                Node::from_bytes(&bytes[..length]),
                Err(WireError::Malformed)
            );
        }
    }

    #[test]
    fn the_limits_are_exact() {
        let nested = |depth| (0..depth).fold(Node::default(), |node, _| parent(vec![node]));
        let wide = |count| parent(vec![Node::default(); count]);
        let error = |node: Node| Node::from_bytes(&node.to_bytes()).err();
        assert_eq!(error(nested(MAX_DEPTH)), None);
        assert_eq!(error(nested(MAX_DEPTH + 1)), Some(WireError::TooDeep));
        assert_eq!(error(wide(MAX_RECORDS)), None);
        assert_eq!(error(wide(MAX_RECORDS + 1)), Some(WireError::TooMany));
    }
}
