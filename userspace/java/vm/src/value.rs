//! One argument or result of a Java method. Android: `JValue`.

use crate::Ref;

/// The bits of a value of any type. As in a register, only who uses it knows which type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub u64);

impl Value {
    /// `null`, `false` or zero.
    pub const NULL: Self = Self(0);

    /// The low 32 bits, which are all that most types have.
    pub fn word(self) -> u32 {
        self.0 as u32
    }

    /// As an `int`, or as any narrower integer.
    pub fn int(self) -> i32 {
        self.0 as i32
    }

    /// As a `long`.
    pub fn long(self) -> i64 {
        self.0 as i64
    }

    /// As a `float`.
    pub fn float(self) -> f32 {
        f32::from_bits(self.word())
    }

    /// As a `double`.
    pub fn double(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// As a `boolean`.
    pub fn boolean(self) -> bool {
        self.word() != 0
    }

    /// As a reference.
    pub fn object(self) -> Option<Ref> {
        Ref::from_word(self.word())
    }

    /// Takes the next argument off the words of a call. `letter` is its type's, from a shorty.
    #[inline]
    pub(crate) fn take(words: &mut &[u32], letter: u8) -> Self {
        let mut next = || u64::from(words.split_off_first().copied().unwrap_or(0));
        let low = next();
        Self(if is_wide(letter) {
            low | next() << 32
        } else {
            low
        })
    }
}

/// Whether the type with this letter takes two registers.
pub(crate) const fn is_wide(letter: u8) -> bool {
    matches!(letter, b'J' | b'D')
}

macro_rules! values_from {
    ($($kind:ty => |$value:pat_param| $bits:expr,)*) => {$(
        impl From<$kind> for Value {
            #[inline]
            fn from($value: $kind) -> Self {
                Self($bits.into())
            }
        }
    )*};
}

values_from! {
    () => |()| 0_u64,
    bool => |truth| truth,
    i8 => |byte| byte as u32,
    i16 => |short| short as u32,
    u16 => |unit| unit,
    i32 => |int| int as u32,
    i64 => |long| long as u64,
    f32 => |float| float.to_bits(),
    f64 => |double| double.to_bits(),
    Ref => |object| object.address(),
    Option<Ref> => |object| object.map_or(0, Ref::address),
}
