//! A DEX file in use: its bytes, and what its indices have been resolved to. Android: `DexCache`.
//!
//! An instruction names a method by an index. The first time, that is looked up by name, and the
//! result is kept here. From then on it is one load. The file itself is never written, so all
//! processes share its pages.

use super::{Class, DexSource, Loader, Method};
use crate::heap::{Slot, zeroed_table};
use alloc::{format, string::String, vec, vec::Vec};
use core::sync::atomic::AtomicU32;
use dex::class::ClassDef;
use dex::{DexFile, Mutf8};

/// What a row of [`DexCache::fields`] holds. Offsets are multiples of 4, so two bits are spare.
pub mod field_row {
    /// Added to the offset of a plain field of an instance.
    pub const INSTANCE: u32 = 1;
    /// Added to the address of a plain static field, whose class is initialised.
    pub const STATIC: u32 = 2;
    /// Added to the offset of a volatile field of an instance.
    pub const VOLATILE: u32 = 1 << 31;
}

/// Each table has a row for each row of the file's table of that name.
pub struct DexCache {
    pub file: DexFile<'static>,
    pub location: String,
    /// Finds the classes that the file names.
    pub loader: &'static Loader,
    /// References to interned strings.
    pub strings: &'static [AtomicU32],
    pub types: &'static [Slot<Class>],
    /// See [`field_row`].
    pub fields: &'static [AtomicU32],
    pub methods: &'static [Slot<Method>],
    /// For each type, its place among the file's classes, if the file defines it.
    definitions: Vec<u16>,
}

impl DexCache {
    pub fn new(source: DexSource, loader: &'static Loader) -> Result<Self, String> {
        let DexSource { location, file, .. } = source;
        let no_room = |errno| format!("{location}: {errno}");
        let mut definitions = vec![u16::MAX; file.types.len()];
        for (place, class) in (0..u16::MAX).zip(file.classes) {
            let row = definitions.get_mut(class.class as usize);
            *row.ok_or_else(|| format!("{location}: a class has no name"))? = place;
        }
        Ok(Self {
            strings: zeroed_table(file.strings.len()).map_err(no_room)?,
            types: zeroed_table(file.types.len()).map_err(no_room)?,
            fields: zeroed_table(file.fields.len()).map_err(no_room)?,
            methods: zeroed_table(file.methods.len()).map_err(no_room)?,
            file,
            location,
            loader,
            definitions,
        })
    }

    pub fn find_definition(&self, descriptor: Mutf8) -> Option<&'static ClassDef> {
        let place = self.definitions[self.file.find_type(descriptor)?];
        self.file.classes.get(usize::from(place))
    }
}
