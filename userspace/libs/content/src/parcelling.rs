//! How the values that are more than a list of fields travel in a parcel.

use crate::{Bundle, PatternMatcher, Uri, Value, envelope};
use alloc::{format, string::String};
use parcel::{Error, Parcel, Parcelable, Reader, Result};

impl Parcelable for Uri {
    fn write_to_parcel(&self, parcel: &mut Parcel) {
        parcel.write(self.as_str());
    }

    fn read_from_parcel(reader: &mut Reader) -> Result<Self> {
        reader.field::<String>().map(Self::from)
    }
}

impl Parcelable for Bundle {
    fn write_to_parcel(&self, parcel: &mut Parcel) {
        parcel.write(&self.0);
    }

    fn read_from_parcel(reader: &mut Reader) -> Result<Self> {
        reader.field().map(Self)
    }
}

/// An enum travels as the number of its variant, then what that holds. After `else` stand the
/// functions that turn a variant with no number into one that has, and back.
macro_rules! tagged {
    ($type:ident { $($tag:literal => $variant:ident $(($value:ident))?,)* }
     $(else $seal:path, $open:path)?) => {
        impl Parcelable for $type {
            fn write_to_parcel(&self, parcel: &mut Parcel) {
                match self {
                    $(Self::$variant $(($value))? => parcel.write(&$tag) $(.write($value))?,)*
                    $(later => return $seal(later).write_to_parcel(parcel),)?
                };
            }

            fn read_from_parcel(reader: &mut Reader) -> Result<Self> {
                match reader.read::<i32>()? {
                    $($tag => {
                        $(let $value = reader.read()?;)?
                        Ok(Self::$variant $(($value))?)
                    })*
                    tag => {
                        let name = stringify!($type);
                        Err(Error::BadParcelable(format!("no {name} has type {tag}")))
                    }
                }
                $(.map($open))?
            }
        }
    };
}

tagged!(PatternMatcher {
    0 => Literal(pattern),
    1 => Prefix(pattern),
    2 => SimpleGlob(pattern),
});

tagged!(Value {
    0 => Null,
    1 => Bool(value),
    2 => Int(value),
    3 => Long(value),
    4 => Float(value),
    5 => Double(value),
    6 => String(value),
    7 => Bytes(value),
    8 => Ints(value),
    9 => Longs(value),
    10 => Strings(value),
    11 => Uri(value),
    12 => Component(value),
    13 => Bundle(value),
    14 => Intent(value),
} else envelope::seal, envelope::open);
