//! Open files in a parcel. Android: `ParcelFileDescriptor`.

use alloc::sync::Arc;
use core::fmt;

use crate::{Deserialize, Error, Object, Parcel, Reader, Result, Serialize};

/// An open file, as a transport knows it. It closes when dropped.
pub trait FileDescriptor: Send + Sync {
    /// Its number in this process.
    fn raw(&self) -> i32;

    /// Reads some bytes, and says how many: 0 at the end.
    fn read(&self, buffer: &mut [u8]) -> Result<usize>;

    /// Writes all of `bytes`.
    fn write_all(&self, bytes: &[u8]) -> Result<()>;
}

/// An open file that can be sent to another process. Clones share it.
#[derive(Clone)]
pub struct ParcelFileDescriptor(Arc<dyn FileDescriptor>);

impl ParcelFileDescriptor {
    /// Takes `file` over.
    pub fn new(file: impl FileDescriptor + 'static) -> Self {
        Self(Arc::new(file))
    }

    /// Reads a bare descriptor, as `DUMP` and `SHELL_COMMAND` send them.
    pub(crate) fn read_bare(reader: &mut Reader) -> Result<Self> {
        match reader.object()? {
            Some(Object::File(file)) => Ok(file.clone()),
            _ => Err(Error::malformed("a file descriptor is missing")),
        }
    }
}

impl core::ops::Deref for ParcelFileDescriptor {
    type Target = dyn FileDescriptor;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl fmt::Write for ParcelFileDescriptor {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_all(text.as_bytes()).map_err(|_| fmt::Error)
    }

    /// In one write, so that a line is not torn by the output of others.
    fn write_fmt(&mut self, arguments: fmt::Arguments) -> fmt::Result {
        self.write_str(&alloc::fmt::format(arguments))
    }
}

impl fmt::Debug for ParcelFileDescriptor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ParcelFileDescriptor({})", self.raw())
    }
}

impl PartialEq for ParcelFileDescriptor {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Serialize for ParcelFileDescriptor {
    fn serialize(&self, parcel: &mut Parcel) {
        let (present, has_status_channel) = (true, false);
        parcel.write(&present).write(&has_status_channel);
        parcel.write_object(Object::File(self.clone()));
    }

    fn serialize_null(parcel: &mut Parcel) {
        parcel.write(&false);
    }
}

impl Deserialize for ParcelFileDescriptor {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        if !reader.read::<bool>()? {
            return Ok(None);
        }
        let has_status_channel = reader.read()?;
        let file = Self::read_bare(reader)?;
        if has_status_channel {
            reader.object()?;
        }
        Ok(Some(file))
    }
}
