//! Finds the annotations of a class and of its members. Android: `dex_file_annotations.cc`.
//!
//! What a class file says in attributes, a DEX file says in annotations of `dalvik.annotation`:
//! generic signatures, `throws` clauses, and which classes lie in which.

use crate::class::ClassDef;
use crate::reader::Reader;
use crate::value::{self, Annotation};
use crate::{DexFile, Result};
use alloc::vec::Vec;

/// What is annotated.
#[derive(Clone, Copy)]
pub enum Target {
    /// The class itself.
    Class,
    /// The field with this index.
    Field(u32),
    /// The method with this index.
    Method(u32),
}

/// An annotation and who may see it: 0 the compiler, 1 programs, 2 the runtime itself.
pub type Visible = (u8, Annotation);

/// An `annotations_directory_item`. Its rows are a member's index and an offset.
#[derive(Default)]
struct Directory<'a> {
    class: u32,
    fields: &'a [[u32; 2]],
    methods: &'a [[u32; 2]],
    parameters: &'a [[u32; 2]],
}

impl DexFile<'_> {
    /// The annotations of `class`, or of one of its members.
    pub fn annotations(&self, class: &ClassDef, target: Target) -> Result<Vec<Visible>> {
        let directory = self.directory(class)?;
        self.annotation_set(match target {
            Target::Class => directory.class,
            Target::Field(index) => offset_for(directory.fields, index),
            Target::Method(index) => offset_for(directory.methods, index),
        })
    }

    /// The annotations of each of a method's parameters. It is empty if none has any.
    pub fn parameter_annotations(
        &self,
        class: &ClassDef,
        method: u32,
    ) -> Result<Vec<Vec<Visible>>> {
        let sets = self.offsets(offset_for(self.directory(class)?.parameters, method))?;
        sets.iter().map(|&set| self.annotation_set(set)).collect()
    }

    fn directory(&self, class: &ClassDef) -> Result<Directory<'_>> {
        if class.annotations == 0 {
            return Ok(Directory::default());
        }
        let mut reader = Reader::at(self.bytes, class.annotations);
        let [class, fields, methods, parameters] = *reader.row::<[u32; 4]>()?;
        Ok(Directory {
            class,
            fields: reader.rows(fields as usize)?,
            methods: reader.rows(methods as usize)?,
            parameters: reader.rows(parameters as usize)?,
        })
    }

    fn annotation_set(&self, offset: u32) -> Result<Vec<Visible>> {
        let read = |&offset: &u32| {
            let mut reader = Reader::at(self.bytes, offset);
            Ok((reader.byte()?, value::annotation(&mut reader, 0)?))
        };
        self.offsets(offset)?.iter().map(read).collect()
    }

    fn offsets(&self, list: u32) -> Result<&[u32]> {
        match list {
            0 => Ok(&[]),
            _ => Reader::at(self.bytes, list).list(),
        }
    }
}

fn offset_for(rows: &[[u32; 2]], member: u32) -> u32 {
    let row = rows.binary_search_by_key(&member, |&[index, _offset]| index);
    row.map_or(0, |row| rows[row][1])
}
