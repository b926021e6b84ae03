//! How numbers, strings and lists lie in a parcel.
//! Android: the `write*` and `read*` methods of `Parcel`.

use alloc::{collections::BTreeMap, string::String, vec::Vec};

use crate::{Error, Parcel, Reader, Result};

/// A value that can be written to a parcel. For a struct of your own, use
/// [`parcelable!`](crate::parcelable) or implement [`Parcelable`](crate::Parcelable).
pub trait Serialize {
    /// Appends the value.
    fn serialize(&self, parcel: &mut Parcel);

    /// Appends this type's null. Strings and lists have a length of -1.
    fn serialize_null(parcel: &mut Parcel) {
        parcel.write(&-1);
    }

    /// Appends a value that might have been null.
    fn serialize_present(&self, parcel: &mut Parcel) {
        self.serialize(parcel);
    }

    /// Appends the items of a list. Only bytes differ: they are packed.
    fn serialize_items(items: &[Self], parcel: &mut Parcel)
    where
        Self: Sized,
    {
        items.iter().for_each(|item| item.serialize(parcel));
    }
}

/// A value that can be read from a parcel.
pub trait Deserialize: Sized {
    /// Reads a value that must not be null.
    fn deserialize(reader: &mut Reader) -> Result<Self> {
        let value = Self::deserialize_nullable(reader)?;
        value.ok_or_else(|| Error::NullPointer("a value must not be null".into()))
    }

    /// Reads a value or its null.
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>>;

    /// Reads the items of a list. The list grows as they come, so a false
    /// count costs nothing.
    fn deserialize_items(count: usize, reader: &mut Reader) -> Result<Vec<Self>> {
        (0..count).map(|_| reader.read()).collect()
    }

    /// What stands in for a field that an older sender left out.
    fn absent() -> Option<Self> {
        None
    }
}

/// A number travels as the type on the right. AIDL has no null numbers; an
/// `Option` of one is led by a word that says whether it is there.
macro_rules! numbers {
    ($($type:ty as $wire:ty: $from_wire:expr,)*) => {$(
        impl Serialize for $type {
            fn serialize(&self, parcel: &mut Parcel) {
                parcel.write_bytes(&<$wire>::from(*self).to_le_bytes());
            }

            fn serialize_null(parcel: &mut Parcel) {
                parcel.write(&false);
            }

            fn serialize_present(&self, parcel: &mut Parcel) {
                parcel.write(&true).write(self);
            }
        }

        impl Deserialize for $type {
            fn deserialize(reader: &mut Reader) -> Result<Self> {
                let mut bytes = [0; size_of::<$wire>()];
                bytes.copy_from_slice(reader.bytes(size_of::<$wire>())?);
                Ok($from_wire(<$wire>::from_le_bytes(bytes)))
            }

            fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
                reader.read::<bool>()?.then(|| reader.read()).transpose()
            }

            fn absent() -> Option<Self> {
                Some(Self::default())
            }
        }
    )*};
}

numbers! {
    bool as i32: |word| word != 0,
    u16 as u32: |word| word as u16,
    i32 as i32: i32::from,
    u32 as u32: u32::from,
    i64 as i64: i64::from,
    u64 as u64: u64::from,
    f32 as f32: f32::from,
    f64 as f64: f64::from,
}

impl Serialize for u8 {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write(&i32::from(self.cast_signed()));
    }

    fn serialize_null(parcel: &mut Parcel) {
        parcel.write(&i32::MIN);
    }

    fn serialize_items(items: &[u8], parcel: &mut Parcel) {
        parcel.write_bytes(items);
    }
}

impl Deserialize for u8 {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<u8>> {
        let word: i32 = reader.read()?;
        Ok((word != i32::MIN).then_some(word as u8))
    }

    fn deserialize_items(count: usize, reader: &mut Reader) -> Result<Vec<u8>> {
        Ok(reader.bytes(count)?.to_vec())
    }

    fn absent() -> Option<u8> {
        Some(0)
    }
}

/// The result of a `void` method.
impl Serialize for () {
    fn serialize(&self, _: &mut Parcel) {}
}

fn read_length(reader: &mut Reader) -> Result<Option<usize>> {
    match reader.read::<i32>()? {
        -1 => Ok(None),
        length if length >= 0 && length as usize <= reader.remaining() => Ok(Some(length as usize)),
        _ => Err(Error::malformed("a length is out of range")),
    }
}

/// Android's `String16`: a count of UTF-16 units, the units, and a zero.
impl Serialize for str {
    fn serialize(&self, parcel: &mut Parcel) {
        // Nearly every string is ASCII, in which each byte is one unit.
        if self.is_ascii() {
            let data = parcel.write(&(self.len() as i32)).data_mut();
            data.extend(self.bytes().flat_map(|byte| [byte, 0]));
        } else {
            let data = parcel
                .write(&(self.encode_utf16().count() as i32))
                .data_mut();
            data.extend(self.encode_utf16().flat_map(u16::to_le_bytes));
        }
        parcel.write_bytes(&[0, 0]);
    }
}

impl Serialize for String {
    fn serialize(&self, parcel: &mut Parcel) {
        self.as_str().serialize(parcel);
    }
}

impl Deserialize for String {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        let Some(length) = read_length(reader)? else {
            return Ok(None);
        };
        let (units, _) = reader.bytes(2 * length + 2)?.as_chunks();
        let mut text = String::with_capacity(length);
        for character in char::decode_utf16(units[..length].iter().map(|&u| u16::from_le_bytes(u)))
        {
            text.push(character.map_err(|_| Error::malformed("a string is not UTF-16"))?);
        }
        Ok(Some(text))
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }
}

impl<T: Serialize> Serialize for [T] {
    fn serialize(&self, parcel: &mut Parcel) {
        T::serialize_items(self, parcel.write(&(self.len() as i32)));
    }
}

impl<T: Serialize> Serialize for Vec<T> {
    fn serialize(&self, parcel: &mut Parcel) {
        self.as_slice().serialize(parcel);
    }
}

impl<T: Deserialize> Deserialize for Vec<T> {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        let count = read_length(reader)?;
        let items = count.map(|count| T::deserialize_items(count, reader));
        items.transpose()
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }
}

impl<K: Serialize, V: Serialize> Serialize for BTreeMap<K, V> {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write(&(self.len() as i32));
        for (key, value) in self {
            parcel.write(key).write(value);
        }
    }
}

impl<K: Deserialize + Ord, V: Deserialize> Deserialize for BTreeMap<K, V> {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        let Some(count) = read_length(reader)? else {
            return Ok(None);
        };
        let mut map = Self::new();
        for _ in 0..count {
            map.insert(reader.read()?, reader.read()?);
        }
        Ok(Some(map))
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }
}

impl<T: Serialize> Serialize for Option<T> {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write_nullable(self.as_ref());
    }
}

impl<T: Deserialize> Deserialize for Option<T> {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        T::deserialize_nullable(reader).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}
