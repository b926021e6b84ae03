//! A class's definition, and the list of its members. Android: `ClassAccessor`.

use crate::reader::Reader;
use crate::{Damage, DexFile, Result};
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// A class that the file defines: `class_def_item`. An offset of 0 means that there is none.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct ClassDef {
    /// Its type.
    pub class: u32,
    /// Its [flags](crate::access).
    pub access: u32,
    /// A type, or [`NO_INDEX`](crate::NO_INDEX) for `Object`'s.
    pub superclass: u32,
    /// The offset of a list of types.
    pub interfaces: u32,
    /// A string, or [`NO_INDEX`](crate::NO_INDEX).
    pub source_file: u32,
    /// The offset of its own and its members' annotations.
    pub annotations: u32,
    /// The offset of its members.
    pub members: u32,
    /// The offset of the first values of its static fields.
    pub static_values: u32,
}

/// A field or a method that a class declares.
#[derive(Clone, Copy)]
pub struct Member {
    /// Its row in the file's fields or methods.
    pub index: u32,
    /// Its [flags](crate::access).
    pub access: u32,
    /// The offset of a method's code, or 0.
    pub code: u32,
}

/// The four lists of a class's members, in the order in which they lie. Each is sorted by name.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum List {
    StaticFields,
    InstanceFields,
    /// Those that nothing overrides: the static and private ones, and constructors.
    DirectMethods,
    VirtualMethods,
}

/// Reads a `class_data_item`.
pub struct Members<'a> {
    reader: Reader<'a>,
    counts: [usize; 4],
    fields: usize,
    methods: usize,
}

impl<'a> DexFile<'a> {
    /// The members of one of this file's classes.
    pub fn members(&self, class: &ClassDef) -> Result<Members<'a>> {
        let mut reader = Reader::at(self.bytes, class.members);
        let mut counts = [0; 4];
        if class.members != 0 {
            for count in &mut counts {
                *count = reader.count()?;
            }
        }
        Ok(Members {
            reader,
            counts,
            fields: self.fields.len(),
            methods: self.methods.len(),
        })
    }
}

impl Members<'_> {
    /// How long a list is.
    pub fn count(&self, list: List) -> usize {
        self.counts[list as usize]
    }

    /// Hands over each member of `list`, which must be the first that has not been read.
    #[inline]
    pub fn read(&mut self, list: List, mut take: impl FnMut(Member)) -> Result<()> {
        let has_code = matches!(list, List::DirectMethods | List::VirtualMethods);
        let rows = if has_code { self.methods } else { self.fields };
        let mut index = 0_u32;
        for _ in 0..self.count(list) {
            // Each index is given as the step from the one before.
            index = index.saturating_add(self.reader.unsigned()?);
            if index as usize >= rows {
                return Err(Damage("a member's index is out of range"));
            }
            let access = self.reader.unsigned()?;
            let code = if has_code { self.reader.unsigned()? } else { 0 };
            take(Member {
                index,
                access,
                code,
            });
        }
        Ok(())
    }
}
