//! What binary XML and the resource table are both made of: chunks, string pools and typed
//! values. Android: `ResChunk_header`, `ResStringPool` and `Res_value` in `ResourceTypes.h`.
//!
//! ```text
//! | kind: u16 | header size: u16 | size: u32 | rest of the header | body, often more chunks |
//! ```

use alloc::string::String;

/// The kinds of chunk: `RES_*_TYPE`.
#[allow(missing_docs)]
pub mod kind {
    pub const STRING_POOL: u16 = 0x0001;
    pub const TABLE: u16 = 0x0002;
    pub const XML: u16 = 0x0003;
    pub const XML_START_NAMESPACE: u16 = 0x0100;
    pub const XML_END_NAMESPACE: u16 = 0x0101;
    pub const XML_START_ELEMENT: u16 = 0x0102;
    pub const XML_END_ELEMENT: u16 = 0x0103;
    pub const XML_RESOURCE_MAP: u16 = 0x0180;
    pub const TABLE_PACKAGE: u16 = 0x0200;
    pub const TABLE_TYPE: u16 = 0x0201;
    pub const TABLE_TYPE_SPEC: u16 = 0x0202;
}

/// The types of value: `Res_value::TYPE_*`.
#[allow(missing_docs)]
pub mod value_type {
    pub const NULL: u8 = 0x00;
    pub const REFERENCE: u8 = 0x01;
    pub const STRING: u8 = 0x03;
    pub const FLOAT: u8 = 0x04;
    pub const INT_DEC: u8 = 0x10;
    pub const INT_HEX: u8 = 0x11;
    pub const INT_BOOLEAN: u8 = 0x12;
    pub const INT_COLOR_ARGB8: u8 = 0x1c;
    pub const INT_COLOR_RGB4: u8 = 0x1f;
}

/// Stands where a string's index would, for no string.
pub const NO_INDEX: u32 = u32::MAX;

/// An attribute's or a resource's value.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Value {
    /// `@null`, or a type that means nothing here, such as a dimension.
    Null,
    /// The id of a resource: 0xPPTTEEEE for its package, type and entry.
    Reference(u32),
    String(String),
    Float(f32),
    Int(i32),
    Bool(bool),
    /// 0xAARRGGBB.
    Color(u32),
}

impl Value {
    /// Reads the eight bytes of a `Res_value`.
    pub(crate) fn read(bytes: &[u8], strings: &StringPool) -> Option<Self> {
        use value_type::*;
        let data = u32_at(bytes, 4)?;
        Some(match bytes[3] {
            REFERENCE if data != 0 => Self::Reference(data),
            STRING => Self::String(strings.get(data)?),
            FLOAT => Self::Float(f32::from_bits(data)),
            INT_DEC | INT_HEX => Self::Int(data as i32),
            INT_BOOLEAN => Self::Bool(data != 0),
            INT_COLOR_ARGB8..=INT_COLOR_RGB4 => Self::Color(data),
            _ => Self::Null,
        })
    }
}

pub(crate) fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

pub(crate) fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub kind: u16,
    /// All of it, since its offsets count from its start.
    pub bytes: &'a [u8],
    pub body: &'a [u8],
}

impl<'a> Chunk<'a> {
    /// Takes a chunk off the front of `rest`.
    pub fn take(rest: &mut &'a [u8]) -> Option<Self> {
        let header_size = u16_at(rest, 2).filter(|&size| size >= 8)?;
        let (bytes, after) = rest.split_at_checked(u32_at(rest, 4)? as usize)?;
        *rest = after;
        Some(Self {
            kind: u16_at(bytes, 0)?,
            bytes,
            body: bytes.get(header_size.into()..)?,
        })
    }
}

/// Numbered strings, in UTF-8 or UTF-16. Each is decoded when it is asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct StringPool<'a> {
    offsets: &'a [u8],
    data: &'a [u8],
    utf8: bool,
}

impl<'a> StringPool<'a> {
    pub fn new(chunk: Chunk<'a>) -> Option<Self> {
        const UTF8_FLAG: u32 = 0x100;
        let count = u32_at(chunk.bytes, 8)? as usize;
        Some(Self {
            offsets: chunk.body.get(..count * 4)?,
            data: chunk.bytes.get(u32_at(chunk.bytes, 20)? as usize..)?,
            utf8: u32_at(chunk.bytes, 16)? & UTF8_FLAG != 0,
        })
    }

    pub fn get(&self, index: u32) -> Option<String> {
        let offset = u32_at(self.offsets, index as usize * 4)?;
        let mut rest = self.data.get(offset as usize..)?;
        if self.utf8 {
            let _length_in_utf16 = take_length(&mut rest, 1)?;
            let length = take_length(&mut rest, 1)?;
            return Some(decode_modified_utf8(rest.get(..length)?));
        }
        let length = take_length(&mut rest, 2)?;
        let (units, _) = rest.get(..length * 2)?.as_chunks();
        Some(decode_utf16(units.iter().map(|u| u16::from_le_bytes(*u))))
    }
}

/// A length takes one unit of `width` bytes, or two if the first has its top bit set.
fn take_length(rest: &mut &[u8], width: usize) -> Option<usize> {
    let mut take_unit = || {
        let unit = rest.split_off(..width)?;
        let append = |sum, &byte| sum << 8 | usize::from(byte);
        Some(unit.iter().rfold(0, append))
    };
    let (first, top_bit) = (take_unit()?, 1 << (width * 8 - 1));
    match first & top_bit {
        0 => Some(first),
        _ => Some((first - top_bit) << (width * 8) | take_unit()?),
    }
}

fn decode_utf16(units: impl Iterator<Item = u16>) -> String {
    let characters = char::decode_utf16(units);
    String::from_iter(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// aapt2 writes Java's UTF-8, in which an emoji is a surrogate pair of three bytes each.
fn decode_modified_utf8(mut bytes: &[u8]) -> String {
    let surrogate = |a: u8, b: u8| 0xd000 | u16::from(a & 0x3f) << 6 | u16::from(b & 0x3f);
    let mut text = String::new();
    let is_surrogate_pair = |six: &[u8]| six[0] == 0xed && six[1] >= 0xa0;
    while let Some(start) = bytes.windows(6).position(is_surrogate_pair) {
        let pair = &bytes[start..start + 6];
        text += &String::from_utf8_lossy(&bytes[..start]);
        let units = [surrogate(pair[1], pair[2]), surrogate(pair[4], pair[5])];
        text += &decode_utf16(units.into_iter());
        bytes = &bytes[start + 6..];
    }
    text + &String::from_utf8_lossy(bytes)
}
