//! Hands annotations to Java as the file has them. Android: `dex_file_annotations.cc`.
//!
//! Differs from Android, which makes the final objects here. Ours are made in Java, which loads the
//! classes that an annotation names only when they are asked for.

use super::Natives;
use super::members::{field_at, method_at};
use crate::classes::DexCache;
use crate::exceptions::{CLASS_FORMAT, Outcome, Thrown};
use crate::{Class, Ref, Thread, Value, natives};
use alloc::string::ToString;
use dex::annotations::{Target, Visible};
use dex::value::{Annotation, Value as Constant};
use dex::{Damage, Mutf8};

pub const NATIVES: &[Natives] = natives! {
    "Ldalvik/system/VMMembers;" { "annotations" => annotations }
};

const OBJECT: &str = "Ljava/lang/Object;";

const OF_CLASS: i32 = 0;
const OF_FIELD: i32 = 1;
const OF_PARAMETERS: i32 = 3;

fn annotations(thread: &mut Thread, class: &'static Class, kind: i32, slot: i32) -> Outcome<Ref> {
    let Some((dex, definition)) = class.definition else {
        return thread.new_objects(OBJECT, core::iter::empty(), |_, ()| Ok(None));
    };
    let maker = Maker(dex);
    let target = match kind {
        OF_CLASS => Target::Class,
        OF_FIELD => Target::Field(field_at(thread, class, slot)?.index),
        _ => Target::Method(method_at(thread, class, slot)?.index),
    };
    if let (OF_PARAMETERS, Target::Method(index)) = (kind, target) {
        let sets = dex
            .file
            .parameter_annotations(definition, index)
            .map_err(|damage| maker.throw(thread, damage))?;
        return thread.new_objects(OBJECT, sets.iter(), |thread, set| {
            maker.set(thread, set).map(Some)
        });
    }
    let set = dex
        .file
        .annotations(definition, target)
        .map_err(|damage| maker.throw(thread, damage))?;
    maker.set(thread, &set)
}

/// Makes objects of what was read from this file.
struct Maker(&'static DexCache);

impl Maker {
    fn throw(&self, thread: &mut Thread, damage: Damage) -> Thrown {
        thread.throw(
            CLASS_FORMAT,
            format_args!("an annotation in {}: {damage}", self.0.location),
        )
    }

    fn set(&self, thread: &mut Thread, set: &[Visible]) -> Outcome<Ref> {
        thread.new_objects(OBJECT, set.iter(), |thread, (visibility, annotation)| {
            self.annotation(thread, *visibility, annotation).map(Some)
        })
    }

    fn annotation(
        &self,
        thread: &mut Thread,
        visibility: u8,
        annotation: &Annotation,
    ) -> Outcome<Ref> {
        let file = &self.0.file;
        let descriptor = thread.new_string_from(file.descriptor(annotation.class))?;
        let names = thread.new_objects(
            "Ljava/lang/String;",
            annotation.elements.iter(),
            |thread, (name, _)| thread.new_string_from(file.string(*name)).map(Some),
        )?;
        let values =
            thread.new_objects(OBJECT, annotation.elements.iter(), |thread, (_, value)| {
                self.constant(thread, value)
            })?;
        let class = thread.find_boot_class("Ldalvik/system/EncodedAnnotation;")?;
        let object = thread.new_blank(class)?;
        thread.set_field(object, "visibility", i32::from(visibility));
        thread.set_field(object, "descriptor", descriptor);
        thread.set_field(object, "names", names);
        thread.set_field(object, "values", values);
        Ok(object)
    }

    fn constant(&self, thread: &mut Thread, constant: &Constant) -> Outcome<Option<Ref>> {
        let file = &self.0.file;
        let out_of_range =
            |thread: &mut Thread| self.throw(thread, Damage("an index is out of range"));
        Ok(Some(match *constant {
            Constant::Null => return Ok(None),
            Constant::Primitive(letter, bits) => return thread.boxed(letter, Value(bits)),
            Constant::String(index) => {
                let text = file.try_string(index).ok_or_else(|| out_of_range(thread))?;
                thread.new_string_from(text)?
            }
            Constant::Type(index) => reference(thread, &[file.descriptor(index)])?,
            Constant::Field(index) => {
                let id = file
                    .fields
                    .get(index as usize)
                    .ok_or_else(|| out_of_range(thread))?;
                reference(thread, &[file.descriptor(id.class), file.string(id.name)])?
            }
            Constant::Method(index) => {
                let id = file
                    .methods
                    .get(index as usize)
                    .ok_or_else(|| out_of_range(thread))?;
                let signature =
                    dex::mutf8::encode(file.signature(id.proto).to_string().encode_utf16());
                reference(
                    thread,
                    &[
                        file.descriptor(id.class),
                        file.string(id.name),
                        Mutf8(&signature),
                    ],
                )?
            }
            Constant::Array(ref elements) => {
                thread.new_objects(OBJECT, elements.iter(), |thread, element| {
                    self.constant(thread, element)
                })?
            }
            Constant::Annotation(ref inner) => self.annotation(thread, 1, inner)?,
        }))
    }
}

/// Names a type by one part, a field by two, and a method by three.
fn reference(thread: &mut Thread, parts: &[Mutf8]) -> Outcome<Ref> {
    let class = thread.find_boot_class("Ldalvik/system/EncodedReference;")?;
    let object = thread.new_blank(class)?;
    for (field, &text) in ["descriptor", "name", "signature"].into_iter().zip(parts) {
        let text = thread.new_string_from(text)?;
        thread.set_field(object, field, text);
    }
    Ok(object)
}
