//! Turns a parcel's objects into what the driver translates, and back.
//! Android: `flatten_binder` and `unflatten_binder` in `Parcel.cpp`.

use alloc::vec::Vec;

use binder_uapi::*;
use parcel::{Object, Parcel};
use sys::fd::OwnedFd;
use zerocopy::{FromBytes, IntoBytes};

use crate::driver::Received;
use crate::{file, proxy, published};

/// A parcel that is ready for the driver. It keeps its objects alive until it has been sent.
pub struct Flattened {
    data: Vec<u8>,
    offsets: Vec<u64>,
    objects: Vec<(usize, Object)>,
}

impl Flattened {
    pub fn new(parcel: Parcel) -> Self {
        let (mut data, objects) = parcel.into_parts();
        for (offset, object) in &objects {
            let (kind, value) = match object {
                Object::File(file) => (BINDER_TYPE_FD, file.raw() as u64),
                Object::Binder(binder) => match binder.handle() {
                    Some(handle) => (BINDER_TYPE_HANDLE, handle.into()),
                    None => (BINDER_TYPE_BINDER, published::publish(binder)),
                },
            };
            let flat = FlatObject {
                kind,
                flags: FLAT_BINDER_FLAG_ACCEPTS_FDS,
                value,
                cookie: 0,
            };
            let written = flat.write_to_prefix(&mut data[*offset..]);
            written.expect("a parcel has a gap for each object");
        }
        Self {
            data,
            offsets: objects.iter().map(|entry| entry.0 as u64).collect(),
            objects,
        }
    }

    /// The argument of `BC_TRANSACTION` or `BC_REPLY`, which points into `self`.
    pub fn describe(&self, handle: u32, code: u32, flags: u32) -> TransactionData {
        TransactionData {
            target: handle.into(),
            code,
            flags,
            data_size: self.data.len() as u64,
            offsets_size: self.offsets.as_bytes().len() as u64,
            buffer: self.data.as_ptr() as u64,
            offsets: self.offsets.as_ptr() as u64,
            ..TransactionData::default()
        }
    }
}

impl Drop for Flattened {
    fn drop(&mut self) {
        for (_, object) in &self.objects {
            if let Object::Binder(binder) = object
                && binder.handle().is_none()
            {
                published::let_go(binder.id() as u64);
            }
        }
    }
}

/// The parcel that a `BR_TRANSACTION` or `BR_REPLY` brought. Its bytes are read in place.
pub fn unflatten(transaction: TransactionData) -> Parcel {
    let payload = Received::new(transaction);
    let objects = payload.offsets().iter().filter_map(|&offset| {
        let (flat, _) = FlatObject::read_from_prefix(&payload.as_ref()[offset as usize..]).ok()?;
        let object = match flat.kind {
            BINDER_TYPE_BINDER => Object::Binder(published::find(flat.value)),
            BINDER_TYPE_HANDLE => Object::Binder(proxy::for_handle(flat.value as u32)),
            BINDER_TYPE_FD => {
                let file = OwnedFd::from_raw_fd(flat.value as i32);
                Object::File(file::lent_by(transaction.sender_pid, file))
            }
            // Android has stopped sending weak references. One that comes reads as null.
            _ => return None,
        };
        Some((offset as usize, object))
    });
    let objects = objects.collect();
    Parcel::from_parts(payload, objects)
}
