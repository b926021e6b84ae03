//! Structs that travel in a parcel. Android: `Parcelable`, in the form that
//! AIDL gives its structured ones.
//!
//! ```text
//! | 1, or 0 for null | size in bytes | field | field | ...
//! ```
//!
//! The size lets a struct grow at its end: an old reader skips the fields that
//! it does not know, and a new one fills in those that it did not get.

use alloc::boxed::Box;

use crate::{Deserialize, Parcel, Reader, Result, Serialize};

/// The fields of a struct that travels. The null mark and size are added around them.
pub trait Parcelable: Sized {
    /// Writes the fields.
    fn write_to_parcel(&self, parcel: &mut Parcel);

    /// Reads the fields, each with [`Reader::field`].
    fn read_from_parcel(reader: &mut Reader) -> Result<Self>;
}

impl<T: Parcelable> Serialize for T {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write(&true);
        parcel.write_sized(&|parcel| self.write_to_parcel(parcel));
    }

    fn serialize_null(parcel: &mut Parcel) {
        parcel.write(&false);
    }
}

impl<T: Parcelable> Deserialize for T {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<T>> {
        let is_present: bool = reader.read()?;
        if !is_present {
            return Ok(None);
        }
        T::read_from_parcel(&mut reader.sized()?).map(Some)
    }
}

impl<T: Parcelable> Parcelable for Box<T> {
    fn write_to_parcel(&self, parcel: &mut Parcel) {
        T::write_to_parcel(self, parcel);
    }

    fn read_from_parcel(reader: &mut Reader) -> Result<Self> {
        T::read_from_parcel(reader).map(Box::new)
    }
}

/// Declares a struct together with its [`Parcelable`] form, or an enum that
/// travels as an `int`. Add fields only at the end.
///
/// ```
/// parcel::parcelable! {
///     #[derive(Clone, Copy)]
///     pub enum Suit {
///         Hearts = 0,
///         Spades = 1,
///     }
/// }
///
/// parcel::parcelable! {
///     pub struct Card {
///         pub suit: Suit,
///         pub name: Option<String>,
///     }
/// }
/// ```
#[macro_export]
macro_rules! parcelable {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $type:ty),* $(,)?
        }
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $type,)*
        }

        impl $crate::Parcelable for $name {
            fn write_to_parcel(&self, _parcel: &mut $crate::Parcel) {
                $(_parcel.write(&self.$field);)*
            }

            fn read_from_parcel(_reader: &mut $crate::Reader) -> $crate::Result<Self> {
                Ok(Self { $($field: _reader.field()?,)* })
            }
        }
    };
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_attribute:meta])* $variant:ident $(= $value:expr)?),* $(,)?
        }
    ) => {
        $(#[$attribute])*
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant $(= $value)?,)*
        }

        impl $crate::Serialize for $name {
            fn serialize(&self, parcel: &mut $crate::Parcel) {
                parcel.write(&(*self as i32));
            }

            fn serialize_null(parcel: &mut $crate::Parcel) {
                parcel.write(&i32::MIN);
            }
        }

        impl $crate::Deserialize for $name {
            fn deserialize_nullable(reader: &mut $crate::Reader) -> $crate::Result<Option<Self>> {
                match reader.read::<i32>()? {
                    $(value if value == Self::$variant as i32 => Ok(Some(Self::$variant)),)*
                    i32::MIN => Ok(None),
                    _ => Err($crate::Error::BadParcelable(
                        concat!("no such ", stringify!($name)).into(),
                    )),
                }
            }

            fn absent() -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|&variant| variant as i32 == 0)
            }
        }
    };
}
