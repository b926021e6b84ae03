//! The message of a binder call. Android: `Parcel.cpp`, the writing half.
//!
//! Values follow one another, little-endian, each padded to four bytes, with
//! no tags: the reader must know what comes. A binder or a file descriptor
//! leaves a gap of [`OBJECT_SIZE`] bytes, and is listed with its offset. The
//! transport fills the gap, and the driver translates it on the way.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use crate::{Binder, ParcelFileDescriptor, Reader, Serialize};

/// The size of the driver's `flat_binder_object`.
pub const OBJECT_SIZE: usize = 24;

/// The word that marks a call between system components: `SYST`.
pub(crate) const SYSTEM_HEADER: u32 = u32::from_be_bytes(*b"SYST");

/// What a parcel carries that is more than bytes.
#[derive(Clone, Debug)]
pub enum Object {
    /// A reference to an object, in this process or another.
    Binder(Binder),
    /// An open file.
    File(ParcelFileDescriptor),
}

/// The arguments of a call, or its reply.
#[derive(Default)]
pub struct Parcel {
    written: Vec<u8>,
    /// Stands in for `written` while the bytes lie where the driver put them.
    received: Option<Box<dyn AsRef<[u8]> + Send + Sync>>,
    objects: Vec<(usize, Object)>,
}

impl Parcel {
    /// An empty parcel.
    pub fn new() -> Self {
        Self::default()
    }

    /// A parcel that opens with the token of a call to the interface `descriptor`.
    pub fn for_interface(descriptor: &str) -> Self {
        let (strict_mode_policy, no_work_source) = (i32::MIN, -1);
        let mut parcel = Self::new();
        parcel.written.reserve(256);
        parcel.write(&strict_mode_policy).write(&no_work_source);
        parcel.write(&SYSTEM_HEADER).write(descriptor);
        parcel
    }

    /// For transports: a parcel that is read in place from `data`, which it
    /// drops when done. `objects` are sorted by their offsets.
    pub fn from_parts(
        data: impl AsRef<[u8]> + Send + Sync + 'static,
        objects: Vec<(usize, Object)>,
    ) -> Self {
        Self {
            written: Vec::new(),
            received: Some(Box::new(data)),
            objects,
        }
    }

    /// For transports: the bytes, and the objects that belong in their gaps.
    pub fn into_parts(mut self) -> (Vec<u8>, Vec<(usize, Object)>) {
        (core::mem::take(self.data_mut()), self.objects)
    }

    /// The bytes.
    pub fn data(&self) -> &[u8] {
        match &self.received {
            Some(buffer) => (**buffer).as_ref(),
            None => &self.written,
        }
    }

    /// The binders and files, each with its offset in [`Self::data`].
    pub fn objects(&self) -> &[(usize, Object)] {
        &self.objects
    }

    /// Reads from the start.
    pub fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }

    /// Appends a value.
    pub fn write<T: Serialize + ?Sized>(&mut self, value: &T) -> &mut Self {
        value.serialize(self);
        self
    }

    /// Appends a value, or the null of its type.
    pub fn write_nullable<T: Serialize + ?Sized>(&mut self, value: Option<&T>) -> &mut Self {
        match value {
            Some(value) => value.serialize_present(self),
            None => T::serialize_null(self),
        }
        self
    }

    /// Appends bytes and their padding, with no length.
    pub fn write_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        let data = self.data_mut();
        data.extend_from_slice(bytes);
        data.resize(data.len().next_multiple_of(4), 0);
        self
    }

    /// Appends a bare object.
    pub fn write_object(&mut self, object: Object) -> &mut Self {
        self.objects.push((self.data().len(), object));
        self.write_bytes(&[0; OBJECT_SIZE])
    }

    /// Appends what `body` writes, led by its size, which counts itself.
    pub(crate) fn write_sized(&mut self, body: &dyn Fn(&mut Self)) {
        let start = self.data().len();
        body(self.write(&0));
        let data = self.data_mut();
        let size = (data.len() - start) as u32;
        data[start..start + 4].copy_from_slice(&size.to_le_bytes());
    }

    pub(crate) fn data_mut(&mut self) -> &mut Vec<u8> {
        if let Some(buffer) = self.received.take() {
            self.written = (*buffer).as_ref().to_vec();
        }
        &mut self.written
    }
}

impl Clone for Parcel {
    fn clone(&self) -> Self {
        Self {
            written: self.data().to_vec(),
            received: None,
            objects: self.objects.clone(),
        }
    }
}

impl fmt::Debug for Parcel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (bytes, objects) = (self.data().len(), self.objects.len());
        write!(f, "Parcel({bytes} bytes, {objects} objects)")
    }
}
