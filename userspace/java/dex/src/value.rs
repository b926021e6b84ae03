//! Constants: the first values of static fields, and the elements of annotations.
//! Android: `EncodedArrayValueIterator`.
//!
//! A value starts with a byte that has its [tag] and its size. A number leaves out the bytes that
//! say nothing: an integer its high ones, and a float its low ones.

use crate::class::ClassDef;
use crate::reader::Reader;
use crate::{Damage, DexFile, Result};
use alloc::vec::Vec;

/// How deep arrays and annotations may lie in each other.
const MAX_NESTING: usize = 32;

/// The low five bits of a value's first byte.
#[allow(missing_docs, reason = "they are the specification's VALUE_ constants")]
pub mod tag {
    pub const BYTE: u8 = 0x00;
    pub const SHORT: u8 = 0x02;
    pub const CHAR: u8 = 0x03;
    pub const INT: u8 = 0x04;
    pub const LONG: u8 = 0x06;
    pub const FLOAT: u8 = 0x10;
    pub const DOUBLE: u8 = 0x11;
    pub const STRING: u8 = 0x17;
    pub const TYPE: u8 = 0x18;
    pub const FIELD: u8 = 0x19;
    pub const METHOD: u8 = 0x1a;
    pub const ENUM: u8 = 0x1b;
    pub const ARRAY: u8 = 0x1c;
    pub const ANNOTATION: u8 = 0x1d;
    pub const NULL: u8 = 0x1e;
    pub const BOOLEAN: u8 = 0x1f;
}

/// An `encoded_value`.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The letter of a primitive type, and the value's bits. An integer's are extended to 64.
    Primitive(u8, u64),
    /// A string's index.
    String(u32),
    /// A type's index.
    Type(u32),
    /// A method's index.
    Method(u32),
    /// A field's index. It is most often the constant of an enum.
    Field(u32),
    /// Values in a row.
    Array(Vec<Value>),
    /// An annotation within another.
    Annotation(Annotation),
    /// `null`.
    Null,
}

/// An `encoded_annotation`.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// Its type's index.
    pub class: u32,
    /// The index of each element's name, and its value.
    pub elements: Vec<(u32, Value)>,
}

impl DexFile<'_> {
    /// The values of a class's first static fields. The others start as zero.
    pub fn static_values(&self, class: &ClassDef) -> Result<Vec<Value>> {
        match class.static_values {
            0 => Ok(Vec::new()),
            offset => array(&mut Reader::at(self.bytes, offset), 0),
        }
    }
}

fn array(reader: &mut Reader, depth: usize) -> Result<Vec<Value>> {
    (0..reader.count()?).map(|_| value(reader, depth)).collect()
}

pub(crate) fn annotation(reader: &mut Reader, depth: usize) -> Result<Annotation> {
    let class = reader.unsigned()?;
    let elements = (0..reader.count()?).map(|_| Ok((reader.unsigned()?, value(reader, depth)?)));
    let elements = elements.collect::<Result<_>>()?;
    Ok(Annotation { class, elements })
}

fn value(reader: &mut Reader, depth: usize) -> Result<Value> {
    if depth > MAX_NESTING {
        return Err(Damage("constants are nested more than 32 deep"));
    }
    let first = reader.byte()?;
    let (tag, argument) = (first & 0x1f, first >> 5);
    match tag {
        tag::ARRAY => return array(reader, depth + 1).map(Value::Array),
        tag::ANNOTATION => return annotation(reader, depth + 1).map(Value::Annotation),
        tag::NULL => return Ok(Value::Null),
        tag::BOOLEAN => return Ok(Value::Primitive(b'Z', u64::from(argument & 1))),
        _ => {}
    }
    // The bytes come in at the top, where a float wants them, and an integer is shifted down.
    let mut at_top = 0_u64;
    for _ in 0..=argument {
        at_top = at_top >> 8 | u64::from(reader.byte()?) << 56;
    }
    let unused = 8 * (7 - argument);
    let (unsigned, signed) = (at_top >> unused, (at_top as i64 >> unused) as u64);
    Ok(match tag {
        tag::BYTE => Value::Primitive(b'B', signed),
        tag::SHORT => Value::Primitive(b'S', signed),
        tag::CHAR => Value::Primitive(b'C', unsigned),
        tag::INT => Value::Primitive(b'I', signed),
        tag::LONG => Value::Primitive(b'J', signed),
        tag::FLOAT => Value::Primitive(b'F', at_top >> 32),
        tag::DOUBLE => Value::Primitive(b'D', at_top),
        tag::STRING => Value::String(unsigned as u32),
        tag::TYPE => Value::Type(unsigned as u32),
        tag::METHOD => Value::Method(unsigned as u32),
        tag::FIELD | tag::ENUM => Value::Field(unsigned as u32),
        _ => return Err(Damage("a constant is of an unknown kind")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_gets_its_missing_bytes_back() {
        let read = |bytes: &[u8]| value(&mut Reader(bytes), 0).unwrap();
        assert_eq!(read(&[0x04, 0xff]), Value::Primitive(b'I', u64::MAX));
        assert_eq!(read(&[0x03, 0xff]), Value::Primitive(b'C', 255));
        let one = Value::Primitive(b'F', 1_f32.to_bits().into());
        assert_eq!(read(&[0x30, 0x80, 0x3f]), one);
        assert_eq!(read(&[0x11, 0x40]), Value::Primitive(b'D', 2_f64.to_bits()));
    }

    #[test]
    fn endless_nesting_is_refused() {
        let bytes = [tag::ARRAY, 1].repeat(100_000);
        assert!(value(&mut Reader(&bytes), 0).is_err());
    }
}
