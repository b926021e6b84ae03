//! Named values: an intent's extras, an activity's saved state. Android: `Bundle`.
//!
//! Differs from Android: a bundle holds only data, never a binder or a descriptor.

use crate::{ComponentName, Intent, Uri};
use alloc::{boxed::Box, collections::BTreeMap, string::String, string::ToString, vec::Vec};
use core::fmt;

/// One value of a [`Bundle`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Value {
    Null,
    Bool(bool),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    String(String),
    Bytes(Vec<u8>),
    Ints(Vec<i32>),
    Longs(Vec<i64>),
    Strings(Vec<String>),
    Uri(Uri),
    Component(ComponentName),
    Bundle(Bundle),
    Intent(Box<Intent>),
    // The types from here on travel in an envelope: see that module.
    Byte(i8),
    /// One UTF-16 unit, as in Java.
    Char(u16),
    Short(i16),
    Bools(Vec<bool>),
    Chars(Vec<u16>),
    Shorts(Vec<i16>),
    Floats(Vec<f32>),
    Doubles(Vec<f64>),
    /// Java's `ArrayList`, which is another type than an array of the same items.
    List(Vec<Value>),
}

/// A map from names to values. A getter answers `None` for a value of another type.
///
/// ```
/// let state = content::Bundle::new().with("count", 3).with("title", "Inbox");
/// assert_eq!(state.get_int("count"), Some(3));
/// assert_eq!(state.get_string("count"), None);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bundle(pub(crate) BTreeMap<String, Value>);

impl Bundle {
    /// An empty bundle.
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// Sets `key`, replacing what it held.
    pub fn put(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.into(), value.into());
    }

    /// This bundle with `key` set.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.put(key, value);
        self
    }

    /// Sets every key of `other`.
    pub fn put_all(&mut self, other: &Bundle) {
        self.0.extend(other.0.clone());
    }

    /// The value of `key`, of whatever type.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// Takes `key` out.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.0.remove(key)
    }

    /// Whether `key` is set.
    pub fn contains_key(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The keys in order, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }
}

/// Gives each type of value its conversion and its getter.
macro_rules! value_types {
    ($($variant:ident($type:ty), $getter:ident -> $result:ty = $get:expr;)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }

        impl Bundle {
            #[doc = concat!("The [`Value::", stringify!($variant), "`] under `key`.")]
            pub fn $getter(&self, key: &str) -> Option<$result> {
                match self.get(key)? {
                    Value::$variant(value) => Some($get(value)),
                    _ => None,
                }
            }
        }
    )*};
}

value_types! {
    Bool(bool), get_bool -> bool = Clone::clone;
    Int(i32), get_int -> i32 = Clone::clone;
    Long(i64), get_long -> i64 = Clone::clone;
    Float(f32), get_float -> f32 = Clone::clone;
    Double(f64), get_double -> f64 = Clone::clone;
    String(String), get_string -> &str = String::as_str;
    Bytes(Vec<u8>), get_bytes -> &[u8] = Vec::as_slice;
    Ints(Vec<i32>), get_ints -> &[i32] = Vec::as_slice;
    Longs(Vec<i64>), get_longs -> &[i64] = Vec::as_slice;
    Strings(Vec<String>), get_strings -> &[String] = Vec::as_slice;
    Uri(Uri), get_uri -> &Uri = core::convert::identity;
    Component(ComponentName), get_component -> &ComponentName = core::convert::identity;
    Bundle(Bundle), get_bundle -> &Bundle = core::convert::identity;
    Intent(Intent), get_intent -> &Intent = Box::as_ref;
    Byte(i8), get_byte -> i8 = Clone::clone;
    Char(u16), get_char -> u16 = Clone::clone;
    Short(i16), get_short -> i16 = Clone::clone;
    Bools(Vec<bool>), get_bools -> &[bool] = Vec::as_slice;
    Chars(Vec<u16>), get_chars -> &[u16] = Vec::as_slice;
    Shorts(Vec<i16>), get_shorts -> &[i16] = Vec::as_slice;
    Floats(Vec<f32>), get_floats -> &[f32] = Vec::as_slice;
    Doubles(Vec<f64>), get_doubles -> &[f64] = Vec::as_slice;
    List(Vec<Value>), get_list -> &[Value] = Vec::as_slice;
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Long(value) => value.fmt(f),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Double(value) => write!(f, "{value:?}"),
            Self::String(value) => value.fmt(f),
            Self::Bytes(bytes) => write!(f, "byte[{}]", bytes.len()),
            Self::Ints(values) => write!(f, "{values:?}"),
            Self::Longs(values) => write!(f, "{values:?}"),
            Self::Strings(values) => write!(f, "[{}]", values.join(", ")),
            Self::Uri(value) => value.fmt(f),
            Self::Component(value) => value.fmt(f),
            Self::Bundle(value) => value.fmt(f),
            Self::Intent(value) => value.fmt(f),
            Self::Byte(value) => value.fmt(f),
            Self::Char(unit) => String::from_utf16_lossy(&[*unit]).fmt(f),
            Self::Short(value) => value.fmt(f),
            Self::Bools(values) => write!(f, "{values:?}"),
            Self::Chars(units) => String::from_utf16_lossy(units).fmt(f),
            Self::Shorts(values) => write!(f, "{values:?}"),
            Self::Floats(values) => write!(f, "{values:?}"),
            Self::Doubles(values) => write!(f, "{values:?}"),
            Self::List(items) => {
                let items = Vec::from_iter(items.iter().map(Value::to_string));
                write!(f, "[{}]", items.join(", "))
            }
        }
    }
}

impl fmt::Display for Bundle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Bundle[{")?;
        for (index, (key, value)) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{key}={value}")?;
        }
        f.write_str("}]")
    }
}
