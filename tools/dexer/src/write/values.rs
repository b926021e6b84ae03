//! Writes the values of static fields and annotations: `encoded_value` and what holds it.

use dex::value::tag;

use super::bytes::Bytes;
use super::ids::Ids;
use crate::class::{Annotation, Value};

pub fn array<'a, 'value>(
    out: &mut Bytes,
    ids: &Ids<'a>,
    values: impl ExactSizeIterator<Item = &'value Value<'a>>,
) where
    'a: 'value,
{
    out.unsigned(values.len() as u32);
    values.for_each(|it| value(out, ids, it));
}

pub fn annotation<'a>(out: &mut Bytes, ids: &Ids<'a>, annotation: &Annotation<'a>) {
    let elements = annotation.elements.iter();
    let mut elements = Vec::from_iter(elements.map(|(name, it)| (ids.strings.index(*name), it)));
    elements.sort_by_key(|&(name, _)| name);
    elements.dedup_by_key(|(name, _)| *name);
    out.unsigned(ids.types.index(annotation.class));
    out.unsigned(elements.len() as u32);
    for (name, element) in elements {
        out.unsigned(name);
        value(out, ids, element);
    }
}

fn value<'a>(out: &mut Bytes, ids: &Ids<'a>, value: &Value<'a>) {
    match *value {
        Value::Primitive(b'Z', bits) => out.put(&(tag::BOOLEAN | u8::from(bits != 0) << 5)),
        Value::Primitive(b'B', bits) => signed(out, tag::BYTE, (bits as i8).into()),
        Value::Primitive(b'S', bits) => signed(out, tag::SHORT, (bits as i16).into()),
        Value::Primitive(b'C', bits) => unsigned(out, tag::CHAR, (bits as u16).into()),
        Value::Primitive(b'I', bits) => signed(out, tag::INT, (bits as i32).into()),
        Value::Primitive(b'F', bits) => float(out, tag::FLOAT, &(bits as i32).to_le_bytes()),
        Value::Primitive(b'D', bits) => float(out, tag::DOUBLE, &bits.to_le_bytes()),
        Value::Primitive(_, bits) => signed(out, tag::LONG, bits),
        Value::String(text) => unsigned(out, tag::STRING, ids.strings.index(text)),
        Value::Type(class) => unsigned(out, tag::TYPE, ids.types.index(class)),
        Value::Enum(field) => unsigned(out, tag::ENUM, ids.fields.index(*field)),
        Value::Method(method) => unsigned(out, tag::METHOD, ids.methods.index(*method)),
        Value::Null => out.put(&tag::NULL),
        Value::Array(ref values) => {
            out.put(&tag::ARRAY);
            array(out, ids, values.iter());
        }
        Value::Annotation(ref inner) => {
            out.put(&tag::ANNOTATION);
            annotation(out, ids, inner);
        }
    }
}

fn signed(out: &mut Bytes, tag: u8, number: i64) {
    let magnitude = if number < 0 { !number } else { number };
    let bits_with_sign = 65 - magnitude.leading_zeros() as usize;
    sized(
        out,
        tag,
        &number.to_le_bytes()[..bits_with_sign.div_ceil(8)],
    );
}

fn unsigned(out: &mut Bytes, tag: u8, number: u32) {
    let bits = 32 - (number | 1).leading_zeros() as usize;
    sized(out, tag, &number.to_le_bytes()[..bits.div_ceil(8)]);
}

/// A float leaves out the low bytes that are zero.
fn float(out: &mut Bytes, tag: u8, bytes: &[u8]) {
    let first = bytes.iter().position(|&byte| byte != 0);
    sized(out, tag, &bytes[first.unwrap_or(bytes.len() - 1)..]);
}

fn sized(out: &mut Bytes, tag: u8, bytes: &[u8]) {
    out.put(&(tag | (bytes.len() as u8 - 1) << 5));
    out.put(bytes);
}
