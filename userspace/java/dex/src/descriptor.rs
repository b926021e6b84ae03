//! The three spellings of a type. Android: `descriptors_names.h`.
//!
//! | descriptor, in a file | name, from `Class.getName` | pretty, in a message |
//! | --- | --- | --- |
//! | `I` | `int` | `int` |
//! | `Ljava/util/Map$Entry;` | `java.util.Map$Entry` | `java.util.Map$Entry` |
//! | `[Ljava/lang/String;` | `[Ljava.lang.String;` | `java.lang.String[]` |

use crate::Mutf8;
use alloc::{string::String, string::ToString, vec::Vec};

/// The letters of the primitive types, and their names.
pub const PRIMITIVES: [(&str, &str); 9] = [
    ("Z", "boolean"),
    ("B", "byte"),
    ("C", "char"),
    ("S", "short"),
    ("I", "int"),
    ("J", "long"),
    ("F", "float"),
    ("D", "double"),
    ("V", "void"),
];

/// No array has more dimensions.
pub const MAX_DIMENSIONS: usize = 255;

/// What `Class.getName` says of a descriptor, still encoded.
pub fn to_name(descriptor: Mutf8) -> Vec<u8> {
    let primitive = PRIMITIVES.iter().find(|(letter, _)| descriptor == *letter);
    match (descriptor.0, primitive) {
        (_, Some((_, name))) => name.as_bytes().into(),
        ([b'L', name @ .., b';'] | name, None) => replace(name, b'/', b'.').collect(),
    }
}

/// The descriptor of what `Class.forName` is given, unless no class can be called so.
pub fn from_name(name: Mutf8) -> Option<Vec<u8>> {
    let dimensions = name.0.iter().take_while(|&&byte| byte == b'[').count();
    let is_class = |name: &[u8]| {
        let is_word = |word: &[u8]| !word.is_empty() && !word.iter().any(|c| b"/;[".contains(c));
        name.split(|&byte| byte == b'.').all(is_word)
    };
    let slashed = replace(name.0, b'.', b'/');
    if dimensions == 0 {
        return is_class(name.0).then(|| [b'L'].into_iter().chain(slashed).chain([b';']).collect());
    }
    let valid = match &name.0[dimensions..] {
        [b'L', element @ .., b';'] => is_class(element),
        [letter] => b"ZBCSIJFD".contains(letter),
        _ => false,
    };
    (valid && dimensions <= MAX_DIMENSIONS).then(|| slashed.collect())
}

/// A descriptor as source code would write it.
pub fn pretty(descriptor: Mutf8) -> String {
    let element = element_of(descriptor);
    let dimensions = descriptor.0.len() - element.0.len();
    Mutf8(&to_name(element)).to_string() + &"[]".repeat(dimensions)
}

/// What an array holds in the end, or the type itself if it is no array.
pub fn element_of(mut descriptor: Mutf8) -> Mutf8 {
    while let [b'[', component @ ..] = descriptor.0 {
        descriptor = Mutf8(component);
    }
    descriptor
}

/// The part that all classes of one package have in common.
pub fn package_of<'a>(descriptor: Mutf8<'a>) -> &'a [u8] {
    let element = element_of(descriptor).0;
    let last_slash = element.iter().rposition(|&byte| byte == b'/');
    &element[..last_slash.unwrap_or(0)]
}

fn replace(bytes: &[u8], old: u8, new: u8) -> impl Iterator<Item = u8> {
    let swap = move |&byte| if byte == old { new } else { byte };
    bytes.iter().map(swap)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_has_three_spellings() {
        for (descriptor, name, pretty_name) in [
            ("La/b/Map$Entry;", "a.b.Map$Entry", "a.b.Map$Entry"),
            ("[La/String;", "[La.String;", "a.String[]"),
            ("[[J", "[[J", "long[][]"),
        ] {
            assert_eq!(to_name(descriptor.into()), name.as_bytes());
            assert_eq!(from_name(name.into()).unwrap(), descriptor.as_bytes());
            assert_eq!(pretty(descriptor.into()), pretty_name);
        }
        assert_eq!(to_name("I".into()), b"int");
    }

    #[test]
    fn what_is_no_name_has_no_descriptor() {
        for name in ["", "a/b", "a..b", ".a", "[", "[V", "[La", "[II", "La;"] {
            assert_eq!(from_name(name.into()), None, "{name}");
        }
    }
}
