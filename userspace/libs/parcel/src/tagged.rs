//! What AIDL's raw `Map` and `List` hold: values that each say what type they are.
//! Android: `Parcel.writeValue`, `writeMap` and `writeList`, in Java.
//!
//! Differs from Android: a key is always a string, and a parcelable cannot be a value, since Java
//! finds its class by name.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};

use crate::{Binder, Deserialize, Error, Parcel, Reader, Result, Serialize};

const VAL_NULL: i32 = -1;
const VAL_STRING: i32 = 0;
const VAL_MAP: i32 = 2;
const VAL_LIST: i32 = 11;

/// AIDL's `Map` with no types.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ValueMap(pub BTreeMap<String, Value>);

/// Declares [`Value`], with the `VAL_*` tag of each variant that is only a tag and a value.
macro_rules! values {
    ($($tag:literal => $variant:ident($type:ty),)*) => {
        /// An item of a raw `List`, or a value of a raw `Map`.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum Value {
            Null,
            Map(ValueMap),
            List(Vec<Value>),
            $($variant($type),)*
        }

        impl Serialize for Value {
            fn serialize(&self, parcel: &mut Parcel) {
                match self {
                    Self::Null => parcel.write(&VAL_NULL),
                    Self::Map(map) => write_measured(parcel.write(&VAL_MAP), map),
                    Self::List(list) => write_measured(parcel.write(&VAL_LIST), list),
                    $(Self::$variant(value) => parcel.write::<i32>(&$tag).write(value),)*
                };
            }
        }

        impl Deserialize for Value {
            fn deserialize(reader: &mut Reader) -> Result<Self> {
                match reader.read()? {
                    VAL_NULL => Ok(Self::Null),
                    VAL_MAP => read_measured(reader).map(Self::Map),
                    VAL_LIST => read_measured(reader).map(Self::List),
                    $($tag => reader.read().map(Self::$variant),)*
                    tag => Err(Error::BadParcelable(format!("unknown type code {tag}"))),
                }
            }

            fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
                Ok(Some(reader.read()?).filter(|value| *value != Self::Null))
            }
        }

        $(impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        })*
    };
}

values! {
    0 => String(String),
    1 => Int(i32),
    6 => Long(i64),
    7 => Float(f32),
    8 => Double(f64),
    9 => Bool(bool),
    13 => Bytes(Vec<u8>),
    14 => Strings(Vec<String>),
    15 => Binder(Binder),
    18 => Ints(Vec<i32>),
    19 => Longs(Vec<i64>),
    20 => Byte(u8),
    23 => Bools(Vec<bool>),
    28 => Doubles(Vec<f64>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

/// A collection is led by its size in bytes, so that Java can put off reading it.
fn write_measured<'a>(parcel: &'a mut Parcel, collection: &impl Serialize) -> &'a mut Parcel {
    let start = parcel.write(&0).data().len();
    let data = parcel.write(collection).data_mut();
    let size = (data.len() - start) as u32;
    data[start - 4..start].copy_from_slice(&size.to_le_bytes());
    parcel
}

fn read_measured<T: Deserialize>(reader: &mut Reader) -> Result<T> {
    let _size: u32 = reader.read()?;
    reader.nested(|reader| reader.read())
}

impl Serialize for ValueMap {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write(&(self.0.len() as i32));
        for (key, value) in &self.0 {
            parcel.write(&VAL_STRING).write(key).write(value);
        }
    }
}

impl Deserialize for ValueMap {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        let Ok(count) = usize::try_from(reader.read::<i32>()?) else {
            return Ok(None);
        };
        let entry = |_| match reader.read()? {
            Value::String(key) => Ok((key, reader.read()?)),
            _ => Err(Error::malformed("the key of a map is no string")),
        };
        Ok(Some(Self((0..count).map(entry).collect::<Result<_>>()?)))
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}
