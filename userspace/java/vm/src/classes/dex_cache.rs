//! A DEX file in use: its bytes, and what its indices have been resolved to. Android: `DexCache`.
//!
//! An instruction names a method by an index. The first time, that is looked up by name, and the
//! result is kept here. From then on it is one load. The file itself is never written, so all
//! processes share its pages.

use super::{Class, Loader, Method};
use crate::heap::{Slot, zeroed_table};
use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::sync::atomic::AtomicU32;
use dex::class::ClassDef;
use dex::{DexFile, Mutf8};

/// The most that a DEX file which has to be unpacked in memory may take.
const LARGEST_UNPACKED: usize = 64 << 20;

/// A DEX file whose header is sound, and which belongs to no loader yet.
pub struct DexSource {
    location: String,
    file: DexFile<'static>,
}

impl DexSource {
    /// `location` names it in messages.
    pub fn new(location: String, bytes: &'static [u8]) -> Result<Self, String> {
        match DexFile::open(bytes) {
            Ok(file) => Ok(Self { location, file }),
            Err(damage) => Err(format!("{location}: {damage}")),
        }
    }

    /// Maps a `.dex` file, or a jar or an APK that has some. Android: `DexFileLoader::Open`.
    pub fn open(path: &str) -> Result<Vec<Self>, String> {
        let mapped = sys::fs::File::open(path).and_then(|file| sys::mem::map_for_good(*file));
        Self::all_in(path, mapped.map_err(|errno| format!("{path}: {errno}"))?)
    }

    /// The DEX files in the bytes of such a file: `classes.dex`, `classes2.dex` and so on.
    pub fn all_in(path: &str, bytes: &'static [u8]) -> Result<Vec<Self>, String> {
        if !bytes.starts_with(b"PK") {
            return Ok(vec![Self::new(path.into(), bytes)?]);
        }
        let failed = |failure: apk::Failure| format!("{path}: {}", failure.message);
        let archive = apk::Apk::open(bytes).map_err(failed)?;
        let mut sources = Vec::new();
        for number in 1.. {
            let suffix = if number == 1 {
                String::new()
            } else {
                number.to_string()
            };
            let name = format!("classes{suffix}.dex");
            let Ok(entry) = archive.entry(&name) else {
                break;
            };
            let dex = match archive.stored_range(&name).map_err(failed)? {
                Some(at) if at.start.is_multiple_of(4) => {
                    &bytes[at.start as usize..at.end as usize]
                }
                _ if entry.size > LARGEST_UNPACKED => {
                    return Err(format!("{path}: {name} is over 64 MiB"));
                }
                // Each process that opens it pays for a copy of its own.
                _ => archive.read(&name).map_err(failed)?.leak(),
            };
            sources.push(Self::new(format!("{path}!{name}"), dex)?);
        }
        if sources.is_empty() {
            return Err(format!(
                "{path}: it has no classes.dex; `morula dex` makes one of class files"
            ));
        }
        Ok(sources)
    }

    /// Reads all of it, to see that it has not been damaged since it was made.
    pub fn verified(self) -> Result<Self, String> {
        match self.file.verify_checksum() {
            Ok(()) => Ok(self),
            Err(damage) => Err(format!("{}: {damage}", self.location)),
        }
    }
}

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
        let DexSource { location, file } = source;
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
