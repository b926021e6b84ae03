//! Names, and the descriptors of types and methods.
//!
//! A type is its descriptor, such as `I` or `Ljava/lang/String;`, and a method's descriptor is
//! `(II)V`. Both formats keep text as modified UTF-8, so a name is never decoded: it is a slice of
//! its class file, or of the [`Arena`] if we made it up.

use dex::Mutf8;
use dex::descriptor::MAX_DIMENSIONS;

pub type Name<'a> = Mutf8<'a>;

pub const OBJECT: Name = Mutf8(b"Ljava/lang/Object;");
pub const STRING: Name = Mutf8(b"Ljava/lang/String;");

/// A field or a method.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Member<'a> {
    pub class: Name<'a>,
    pub name: Name<'a>,
    pub descriptor: Name<'a>,
}

/// All that DEX's moves need to know of a value's type.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// An `int`, a `float`, or anything smaller.
    Word,
    /// A `long` or a `double`.
    Wide,
    Object,
}

impl Kind {
    pub fn of(descriptor: Name) -> Self {
        match shorty_letter(descriptor) {
            b'L' => Self::Object,
            b'J' | b'D' => Self::Wide,
            _ => Self::Word,
        }
    }

    /// How many registers it takes.
    pub fn words(self) -> u32 {
        if self == Self::Wide { 2 } else { 1 }
    }
}

/// A primitive type's letter, or `L` for any reference.
pub fn shorty_letter(descriptor: Name) -> u8 {
    match descriptor.0 {
        [letter] => *letter,
        _ => b'L',
    }
}

/// Takes a type, which is not `void`, off the front of `rest`.
fn take_type<'a>(rest: &mut &'a [u8]) -> Option<Name<'a>> {
    let dimensions = rest.iter().take_while(|&&byte| byte == b'[').count();
    let element = match &rest[dimensions..] {
        [b'L', name @ ..] if name.first() != Some(&b';') => {
            2 + name.iter().position(|&byte| byte == b';')?
        }
        [letter, ..] if b"ZBCSIJFD".contains(letter) => 1,
        _ => return None,
    };
    let descriptor = rest.split_off(..dimensions + element)?;
    (dimensions <= MAX_DIMENSIONS).then_some(Mutf8(descriptor))
}

pub fn is_type(Mutf8(mut descriptor): Name) -> bool {
    take_type(&mut descriptor).is_some() && descriptor.is_empty()
}

pub fn is_method_descriptor(descriptor: Name) -> bool {
    let Some(mut rest) = descriptor.0.strip_prefix(b"(") else {
        return false;
    };
    while !rest.starts_with(b")") {
        if take_type(&mut rest).is_none() {
            return false;
        }
    }
    rest == b")V" || is_type(Mutf8(&rest[1..]))
}

/// The types that a method takes. Its descriptor was checked when it was read.
pub fn parameters<'a>(descriptor: Name<'a>) -> impl Iterator<Item = Name<'a>> + Clone {
    let mut rest = &descriptor.0[1..];
    std::iter::from_fn(move || take_type(&mut rest))
}

/// The type that a method returns.
pub fn result(descriptor: Name) -> Name {
    let parameters: usize = parameters(descriptor).map(|name| name.0.len()).sum();
    Mutf8(&descriptor.0[parameters + 2..])
}

/// A class's descriptor without its `L` and `;`.
pub fn bare<'a>(class: Name<'a>) -> &'a [u8] {
    match class.0 {
        [b'L', name @ .., b';'] => name,
        other => other,
    }
}

/// Holds what we make up until all is written, so that it is as cheap to copy as what we read.
#[derive(Default)]
pub struct Arena(bumpalo::Bump);

impl Arena {
    pub fn join(&self, parts: &[&[u8]]) -> Name<'_> {
        Mutf8(self.keep_all(&parts.concat()))
    }

    pub fn method_descriptor(&self, parameters: &[Name], result: Name) -> Name<'_> {
        let parameters = Vec::from_iter(parameters.iter().flat_map(|name| name.0).copied());
        self.join(&[b"(", &parameters, b")", result.0])
    }

    pub fn member<'a>(
        &'a self,
        class: impl Into<Name<'a>>,
        name: impl Into<Name<'a>>,
        descriptor: impl Into<Name<'a>>,
    ) -> &'a Member<'a> {
        self.keep(Member {
            class: class.into(),
            name: name.into(),
            descriptor: descriptor.into(),
        })
    }

    pub fn keep<T: Copy>(&self, value: T) -> &T {
        self.0.alloc(value)
    }

    pub fn keep_all<T: Copy>(&self, values: &[T]) -> &[T] {
        self.0.alloc_slice_copy(values)
    }
}
