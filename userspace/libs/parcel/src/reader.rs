//! Reads a parcel that another process wrote, and so trusts none of it.
//! Android: `Parcel.cpp`, the reading half.

use alloc::{format, string::String, vec::Vec};

use crate::parcel::SYSTEM_HEADER;
use crate::{Deserialize, Error, OBJECT_SIZE, Object, Parcel, Result};

/// How deep parcelables may nest, so that no sender can overflow our stack.
pub const MAX_DEPTH: usize = 32;

/// The most bytes that an `out` array may take, as on Android. No reply could carry more.
const MAX_OUT_ARRAY_SIZE: usize = 1 << 20;

/// A position in a [`Parcel`].
#[derive(Clone)]
pub struct Reader<'a> {
    /// From the parcel's start to the end of the parcelable being read.
    data: &'a [u8],
    objects: &'a [(usize, Object)],
    position: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(parcel: &'a Parcel) -> Self {
        Self {
            data: parcel.data(),
            objects: parcel.objects(),
            position: 0,
            depth: 0,
        }
    }

    /// Reads a value.
    pub fn read<T: Deserialize>(&mut self) -> Result<T> {
        T::deserialize(self)
    }

    /// Reads a field of a parcelable. One that an older sender did not know
    /// of reads as zero, empty or `None`.
    pub fn field<T: Deserialize>(&mut self) -> Result<T> {
        match self.remaining() {
            0 => T::absent().ok_or_else(|| Error::malformed("a field is missing")),
            _ => self.read(),
        }
    }

    /// Reads the length of an `out` array, which is all that a call carries of it, and makes one
    /// of `empty` items. Android: `resizeOutVector`.
    pub fn out_array<T>(&mut self, empty: impl FnMut() -> T) -> Result<Vec<T>> {
        let array = self.nullable_out_array(empty)?;
        array.ok_or_else(|| Error::NullPointer("an out array must not be null".into()))
    }

    /// The same, for an array that may be null.
    pub fn nullable_out_array<T>(&mut self, empty: impl FnMut() -> T) -> Result<Option<Vec<T>>> {
        let Ok(length) = usize::try_from(self.read::<i32>()?) else {
            return Ok(None);
        };
        if length > MAX_OUT_ARRAY_SIZE / size_of::<T>().max(1) {
            return Err(Error::malformed("an out array is over 1 MiB"));
        }
        Ok(Some(core::iter::repeat_with(empty).take(length).collect()))
    }

    /// How many bytes are left.
    pub fn remaining(&self) -> usize {
        self.data.len() - self.position
    }

    /// Reads `length` bytes, and skips their padding.
    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        let rest = &self.data[self.position..];
        let bytes = rest.get(..length);
        let bytes = bytes.ok_or_else(|| Error::malformed("the parcel ends too early"))?;
        self.position += length.next_multiple_of(4).min(rest.len());
        Ok(bytes)
    }

    /// Reads a bare object. Only what the driver listed counts as one: any
    /// other bytes read as null, so a sender cannot make up a handle.
    pub fn object(&mut self) -> Result<Option<&'a Object>> {
        let objects = self.objects;
        let index = objects.binary_search_by_key(&self.position, |(offset, _)| *offset);
        self.bytes(OBJECT_SIZE)?;
        Ok(index.ok().map(|index| &self.objects[index].1))
    }

    /// Reads the token that opens a call, and gives the interface that it names.
    pub fn interface_token(&mut self) -> Result<String> {
        let _policy_and_work_source = self.bytes(8)?;
        if self.read::<u32>()? != SYSTEM_HEADER {
            return Err(Error::malformed("the call has no interface token"));
        }
        self.read()
    }

    /// Checks that the call is meant for the interface `descriptor`.
    pub fn enforce_interface(&mut self, descriptor: &str) -> Result<()> {
        if self.interface_token()? == descriptor {
            return Ok(());
        }
        Err(Error::Security(format!(
            "Binder invocation to an incorrect interface: expected {descriptor}"
        )))
    }

    /// Runs `read` one level deeper, for a type that may contain itself.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(Error::malformed("parcelables are nested too deeply"));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// Steps over a size-prefixed parcelable, and gives a reader of its body.
    pub(crate) fn sized(&mut self) -> Result<Self> {
        self.nested(|reader| {
            let size = (reader.read::<u32>()? as usize).checked_sub(4);
            let size = size.ok_or_else(|| Error::malformed("a size is too small"))?;
            let position = reader.position;
            reader.bytes(size)?;
            Ok(Self {
                data: &reader.data[..position + size],
                position,
                ..*reader
            })
        })
    }
}
