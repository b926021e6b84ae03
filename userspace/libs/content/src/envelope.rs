//! How a [`Value`] of a type that the first release lacked travels. Android has no counterpart: its
//! apps use the system's own `Bundle`, where ours each carry the reader that they were built with.
//!
//! That reader refuses a whole intent for one unknown tag. So a later type goes in an *envelope*: a
//! bundle of one entry, whose key is [`MARK`] and the type's name, and whose value is the contents
//! in a type of the first release.
//!
//! ```text
//! Floats([1.5])   travels as   Bundle { "\0float[]": Ints([0x3fc00000]) }
//! ```
//!
//! A reader that does not know the name sees a bundle like any other, and passes it on whole.
//! To add a type, give it a row below, and its contents a [`Contents`].

use crate::{Bundle, Value};
use alloc::{format, vec::Vec};

/// What the key of an envelope begins with. No name that a program chooses does.
const MARK: char = '\0';

/// What an envelope can hold.
trait Contents: Sized {
    /// Spells it in the types of the first release.
    fn pack(&self) -> Value;

    /// The reverse, unless `packed` is something else.
    fn unpack(packed: &Value) -> Option<Self>;
}

macro_rules! enveloped {
    (Value { $($name:literal => $variant:ident,)* }) => {
        /// Puts a value of a later type in its envelope.
        pub(crate) fn seal(value: &Value) -> Value {
            let (name, packed) = match value {
                $(Value::$variant(contents) => ($name, contents.pack()),)*
                released => return released.clone(),
            };
            Bundle::new().with(&format!("{MARK}{name}"), packed).into()
        }

        /// What is in `value`, if that is an envelope of a known type.
        fn contents(value: &Value) -> Option<Value> {
            let (key, packed) = match value {
                Value::Bundle(bundle) if bundle.len() == 1 => bundle.iter().next()?,
                _ => return None,
            };
            match key.strip_prefix(MARK)? {
                $($name => Contents::unpack(packed).map(Value::$variant),)*
                _ => None,
            }
        }
    };
}

enveloped!(Value {
    "byte" => Byte,
    "char" => Char,
    "short" => Short,
    "boolean[]" => Bools,
    "char[]" => Chars,
    "short[]" => Shorts,
    "float[]" => Floats,
    "double[]" => Doubles,
    "List" => List,
});

/// Takes a value that has just been read out of its envelope, if it is in one.
pub(crate) fn open(value: Value) -> Value {
    contents(&value).unwrap_or(value)
}

/// A small number goes as an `int`.
macro_rules! small_numbers {
    ($($type:ty),*) => {$(
        impl Contents for $type {
            fn pack(&self) -> Value {
                Value::Int((*self).into())
            }

            fn unpack(packed: &Value) -> Option<Self> {
                match packed {
                    Value::Int(number) => (*number).try_into().ok(),
                    _ => None,
                }
            }
        }
    )*};
}

small_numbers!(i8, u16, i16);

/// An array goes as one of the same bits.
macro_rules! arrays {
    ($($item:ty as $carrier:ident: $pack:expr, $unpack:expr;)*) => {$(
        impl Contents for Vec<$item> {
            fn pack(&self) -> Value {
                Value::$carrier(self.iter().copied().map($pack).collect())
            }

            fn unpack(packed: &Value) -> Option<Self> {
                match packed {
                    Value::$carrier(items) => Some(items.iter().copied().map($unpack).collect()),
                    _ => None,
                }
            }
        }
    )*};
}

arrays! {
    bool as Bytes: u8::from, |byte| byte != 0;
    u16 as Ints: i32::from, |word| word as u16;
    i16 as Ints: i32::from, |word| word as i16;
    f32 as Ints: |item| item.to_bits() as i32, |bits| f32::from_bits(bits as u32);
    f64 as Longs: |item| item.to_bits() as i64, |bits| f64::from_bits(bits as u64);
}

/// A list goes as a bundle, under keys that sort as its places do.
impl Contents for Vec<Value> {
    fn pack(&self) -> Value {
        let entry = |(place, item): (usize, &Value)| (format!("{place:07}"), item.clone());
        Bundle(self.iter().enumerate().map(entry).collect()).into()
    }

    fn unpack(packed: &Value) -> Option<Self> {
        match packed {
            Value::Bundle(items) => Some(items.0.values().cloned().collect()),
            _ => None,
        }
    }
}
