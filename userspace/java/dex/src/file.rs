//! A file's header and its tables. Android: `DexFile`.

use crate::class::ClassDef;
use crate::reader::Reader;
use crate::{Damage, Mutf8, Result};
use core::fmt;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// An index that names nothing.
pub const NO_INDEX: u32 = u32::MAX;

/// Where a table lies.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Section {
    /// How many rows it has.
    pub count: u32,
    /// Where the first is.
    pub offset: u32,
}

/// The first 112 bytes of a file: `header_item`.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
#[allow(missing_docs, reason = "the fields are the specification's")]
pub struct Header {
    /// `dex\n035\0`, or a later version.
    pub magic: [u8; 8],
    /// The Adler-32 of all that follows it.
    pub checksum: u32,
    /// The SHA-1 of all that follows it.
    pub signature: [u8; 20],
    pub file_size: u32,
    pub header_size: u32,
    pub endian_tag: u32,
    pub link: Section,
    pub map_offset: u32,
    pub strings: Section,
    pub types: Section,
    pub protos: Section,
    pub fields: Section,
    pub methods: Section,
    pub classes: Section,
    pub data: Section,
}

impl Header {
    /// What `endian_tag` reads as in a little-endian file.
    pub const LITTLE_ENDIAN: u32 = 0x1234_5678;
}

/// The types that a method takes and returns: `proto_id_item`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct ProtoId {
    /// A string with one letter for each type, the result's first. Any reference is `L`.
    pub shorty: u32,
    /// A type.
    pub return_type: u32,
    /// The offset of a list of types, or 0.
    pub parameters: u32,
}

/// A field that the file declares or uses: `field_id_item`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct FieldId {
    /// The type in which the search for it starts.
    pub class: u16,
    /// The type of its value.
    pub value_type: u16,
    /// A string.
    pub name: u32,
}

/// A method that the file declares or calls: `method_id_item`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct MethodId {
    /// The type in which the search for it starts.
    pub class: u16,
    /// A prototype.
    pub proto: u16,
    /// A string.
    pub name: u32,
}

/// An open file. A name that it cannot give is [`Mutf8::DAMAGED`], which matches no other.
#[derive(Clone, Copy)]
pub struct DexFile<'a> {
    pub(crate) bytes: &'a [u8],
    /// The offset of each string.
    pub strings: &'a [u32],
    /// The string that is each type's descriptor.
    pub types: &'a [u32],
    /// The prototypes.
    pub protos: &'a [ProtoId],
    /// The fields, by class and then by name.
    pub fields: &'a [FieldId],
    /// The methods, by class and then by name.
    pub methods: &'a [MethodId],
    /// The classes that the file defines.
    pub classes: &'a [ClassDef],
}

impl<'a> DexFile<'a> {
    /// Checks the header. `bytes` must start at a multiple of 4.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        match bytes {
            [b'd', b'e', b'x', b'\n', b'0', b'3', b'5'..=b'9', 0, ..] => {}
            [b'd', b'e', b'x', b'\n', ..] => return Err(Damage("its version is not 035 to 039")),
            _ => return Err(Damage("it is no DEX file")),
        }
        let header: &Header = Reader(bytes).row()?;
        if header.endian_tag != Header::LITTLE_ENDIAN {
            return Err(Damage("it is not little-endian"));
        }
        let size = (header.file_size as usize).max(size_of::<Header>());
        let bytes = bytes.get(..size).ok_or(Damage("it is cut short"))?;
        if header.types.count.max(header.protos.count) > 1 << 16 {
            return Err(Damage("it has more than 65,536 types or prototypes"));
        }
        Ok(Self {
            bytes,
            strings: table(bytes, header.strings)?,
            types: table(bytes, header.types)?,
            protos: table(bytes, header.protos)?,
            fields: table(bytes, header.fields)?,
            methods: table(bytes, header.methods)?,
            classes: table(bytes, header.classes)?,
        })
    }

    /// Reads the whole file, to compare it with the sum in its header.
    pub fn verify_checksum(&self) -> Result<()> {
        let (stated, summed) = self.bytes[8..].split_at(4);
        let agrees = stated == adler2::adler32_slice(summed).to_le_bytes();
        agrees.then_some(()).ok_or(Damage("its checksum is wrong"))
    }

    /// A string's text.
    #[inline]
    pub fn try_string(&self, index: u32) -> Option<Mutf8<'a>> {
        let mut reader = Reader::at(self.bytes, *self.strings.get(index as usize)?);
        // The text has at least a byte for each unit, and exactly that if it is ASCII.
        let units = reader.unsigned().ok()? as usize;
        let more = reader.0.get(units..)?.iter().position(|&byte| byte == 0)?;
        Some(Mutf8(&reader.0[..units + more]))
    }

    /// A string that is a name.
    pub fn string(&self, index: u32) -> Mutf8<'a> {
        self.try_string(index).unwrap_or(Mutf8::DAMAGED)
    }

    /// A type's descriptor, such as `Ljava/lang/String;`.
    #[inline]
    pub fn descriptor(&self, index: impl Into<u32>) -> Mutf8<'a> {
        let string = self.types.get(index.into() as usize);
        self.string(string.copied().unwrap_or(NO_INDEX))
    }

    /// The index of the type with this descriptor.
    pub fn find_type(&self, descriptor: Mutf8) -> Option<usize> {
        let order = |&string: &u32| self.string(string).cmp(&descriptor);
        self.types.binary_search_by(order).ok()
    }

    /// The types of a list, where offset 0 stands for an empty one.
    #[inline]
    pub fn type_list(&self, offset: u32) -> Result<&'a [u16]> {
        match offset {
            0 => Ok(&[]),
            _ => Reader::at(self.bytes, offset).list(),
        }
    }

    /// A prototype's types.
    #[inline]
    pub fn signature(&self, proto: u16) -> Signature<'_, 'a> {
        const DAMAGED: ProtoId = ProtoId {
            shorty: NO_INDEX,
            return_type: NO_INDEX,
            parameters: 0,
        };
        let proto = self.protos.get(usize::from(proto)).unwrap_or(&DAMAGED);
        Signature { dex: self, proto }
    }
}

fn table<T: FromBytes + Immutable>(bytes: &[u8], section: Section) -> Result<&[T]> {
    match section.count {
        0 => Ok(&[]),
        count => Reader::at(bytes, section.offset).rows(count as usize),
    }
}

/// A prototype with its file, so that those of two files can be compared. It prints as `(IJ)V`.
#[derive(Clone, Copy)]
pub struct Signature<'file, 'a> {
    dex: &'file DexFile<'a>,
    proto: &'a ProtoId,
}

impl<'a> Signature<'_, 'a> {
    /// One letter for each type, the result's first.
    pub fn shorty(self) -> &'a [u8] {
        self.dex.string(self.proto.shorty).0
    }

    /// The index of the result's type.
    pub fn return_type(self) -> u32 {
        self.proto.return_type
    }

    /// The indices of the parameters' types.
    pub fn parameters(self) -> &'a [u16] {
        let list = self.dex.type_list(self.proto.parameters);
        list.unwrap_or_default()
    }

    /// Whether it prints as `text`.
    pub fn is(self, text: &str) -> bool {
        let rest = || {
            let mut text = text.as_bytes().strip_prefix(b"(")?;
            for &parameter in self.parameters() {
                text = text.strip_prefix(self.dex.descriptor(parameter).0)?;
            }
            text.strip_prefix(b")")
        };
        rest() == Some(self.dex.descriptor(self.return_type()).0)
    }

    /// How many registers the parameters take, unless the shorty is damaged.
    pub fn parameter_words(self) -> Option<usize> {
        let (_result, parameters) = self.shorty().split_first()?;
        let words = |letter: &u8| match letter {
            b'J' | b'D' => Some(2),
            b'Z' | b'B' | b'C' | b'S' | b'I' | b'F' | b'L' => Some(1),
            _ => None,
        };
        parameters.iter().map(words).sum()
    }
}

impl PartialEq for Signature<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        // A file has each prototype once.
        if core::ptr::eq(self.dex.bytes, other.dex.bytes) {
            return core::ptr::eq(self.proto, other.proto);
        }
        let same =
            |ours: u32, theirs: u32| self.dex.descriptor(ours) == other.dex.descriptor(theirs);
        let (ours, theirs) = (self.parameters(), other.parameters());
        // The shorty says nothing more, but it is what the words of a call are counted by.
        self.shorty() == other.shorty()
            && ours.len() == theirs.len()
            && same(self.return_type(), other.return_type())
            && core::iter::zip(ours, theirs).all(|(&a, &b)| same(a.into(), b.into()))
    }
}

impl fmt::Display for Signature<'_, '_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("(")?;
        for &parameter in self.parameters() {
            self.dex.descriptor(parameter).fmt(out)?;
        }
        write!(out, "){}", self.dex.descriptor(self.return_type()))
    }
}
