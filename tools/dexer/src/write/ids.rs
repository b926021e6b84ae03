//! The tables of strings, types, prototypes, fields and methods that a file's classes share.
//!
//! An instruction has 16 bits for an index, so a file is full when a table is. Only strings have a
//! longer form. The tables are sorted, so no index is known until every class has been seen.

use std::hash::Hash;

use dex::Mutf8;
use rustc_hash::FxHashMap;

use crate::bytecode::{Local, Operand};
use crate::class::{Annotation, Annotations, Class, Value};
use crate::names::{Arena, Member, Name, parameters, result, shorty_letter};

/// The most rows of any table but the strings'.
const MAX_ROWS: usize = 65_535;

pub struct Table<T> {
    pub rows: Vec<T>,
    indices: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Table<T> {
    fn new() -> Self {
        Self {
            rows: Vec::new(),
            indices: FxHashMap::default(),
        }
    }

    /// Says whether the row is new.
    fn add(&mut self, row: T) -> bool {
        let is_new = self.indices.insert(row, 0).is_none();
        self.rows.extend(is_new.then_some(row));
        is_new
    }

    fn sort<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        self.rows.sort_by_cached_key(key);
        self.indices.extend(self.rows.iter().copied().zip(0..));
    }

    pub fn index(&self, row: T) -> u32 {
        self.indices[&row]
    }
}

pub struct Ids<'a> {
    arena: &'a Arena,
    pub strings: Table<Name<'a>>,
    pub types: Table<Name<'a>>,
    /// By their descriptors.
    pub protos: Table<Name<'a>>,
    pub fields: Table<Member<'a>>,
    pub methods: Table<Member<'a>>,
}

impl<'a> Ids<'a> {
    /// The tables for as many of these classes as fit in one file, and how many that is.
    pub fn fill(arena: &'a Arena, classes: &[Class<'a>]) -> (Self, usize) {
        let mut ids = Self {
            arena,
            strings: Table::new(),
            types: Table::new(),
            protos: Table::new(),
            fields: Table::new(),
            methods: Table::new(),
        };
        for (count, class) in classes.iter().enumerate() {
            ids.add_class(class);
            let names = [&ids.types, &ids.protos].map(|table| table.rows.len());
            let members = [&ids.fields, &ids.methods].map(|table| table.rows.len());
            if names.iter().chain(&members).any(|&rows| rows > MAX_ROWS) {
                return Self::fill(arena, &classes[..count]);
            }
        }
        ids.sort();
        (ids, classes.len())
    }

    fn sort(&mut self) {
        // Strings go by their UTF-16 units. The bytes do too, but for the 0xc0 that starts U+0000.
        let unit_order = |&byte: &u8| if byte == 0xc0 { 0 } else { byte };
        self.strings
            .sort(|text| Vec::from_iter(text.0.iter().map(unit_order)));
        let string = |text| self.strings.index(text);
        self.types.sort(|&descriptor| string(descriptor));
        let of_type = |descriptor| self.types.index(descriptor);
        self.protos.sort(|&it| {
            (
                of_type(result(it)),
                Vec::from_iter(parameters(it).map(of_type)),
            )
        });
        let proto = |descriptor| self.protos.index(descriptor);
        self.fields
            .sort(|it| (of_type(it.class), string(it.name), of_type(it.descriptor)));
        self.methods
            .sort(|it| (of_type(it.class), string(it.name), proto(it.descriptor)));
    }

    /// A prototype's short form: a letter for its result, and one for each parameter.
    pub fn shorty(&self, descriptor: Name) -> Name<'a> {
        let types = [result(descriptor)]
            .into_iter()
            .chain(parameters(descriptor));
        Mutf8(
            self.arena
                .keep_all(&Vec::from_iter(types.map(shorty_letter))),
        )
    }

    /// The index that an instruction has, or 0.
    pub fn of_operand(&self, operand: Operand<'a>) -> u32 {
        match operand {
            Operand::String(text) => self.strings.index(text),
            Operand::Type(class) => self.types.index(class),
            Operand::Field(field) => self.fields.index(*field),
            Operand::Method(method) => self.methods.index(*method),
            _ => 0,
        }
    }

    fn add_class(&mut self, class: &Class<'a>) {
        for &name in [class.name]
            .iter()
            .chain(&class.superclass)
            .chain(&class.interfaces)
        {
            self.add_type(name);
        }
        class.source_file.map(|name| self.strings.add(name));
        self.add_annotations(&class.annotations);
        for field in &class.fields {
            self.add_field(field.id);
            self.add_annotations(&field.annotations);
            field.value.iter().for_each(|value| self.add_value(value));
        }
        for method in &class.methods {
            self.add_method(method.id);
            self.add_annotations(&method.annotations);
            method
                .parameter_annotations
                .iter()
                .for_each(|it| self.add_annotations(it));
            let Some(code) = &method.code else { continue };
            code.arguments
                .iter()
                .filter_map(|it| it.1)
                .for_each(|it| self.add_local(it));
            for block in &code.blocks {
                block
                    .catches
                    .iter()
                    .filter_map(|it| it.0)
                    .for_each(|it| self.add_type(it));
                let mut known = &[][..];
                for instruction in &block.instructions {
                    self.add_operand(instruction.operand);
                    if instruction.locals != known {
                        known = &instruction.locals;
                        known.iter().for_each(|(_, local)| self.add_local(local));
                    }
                }
            }
        }
    }

    fn add_operand(&mut self, operand: Operand<'a>) {
        match operand {
            Operand::String(text) => drop(self.strings.add(text)),
            Operand::Type(class) => self.add_type(class),
            Operand::Field(field) => self.add_field(*field),
            Operand::Method(method) => self.add_method(*method),
            _ => {}
        }
    }

    fn add_local(&mut self, local: &Local<'a>) {
        self.strings.add(local.name);
        self.add_type(local.descriptor);
    }

    fn add_type(&mut self, descriptor: Name<'a>) {
        if self.types.add(descriptor) {
            self.strings.add(descriptor);
        }
    }

    fn add_field(&mut self, field: Member<'a>) {
        if self.fields.add(field) {
            self.strings.add(field.name);
            self.add_type(field.class);
            self.add_type(field.descriptor);
        }
    }

    fn add_method(&mut self, method: Member<'a>) {
        if !self.methods.add(method) {
            return;
        }
        self.strings.add(method.name);
        self.add_type(method.class);
        if self.protos.add(method.descriptor) {
            self.strings.add(self.shorty(method.descriptor));
            self.add_type(result(method.descriptor));
            parameters(method.descriptor).for_each(|it| self.add_type(it));
        }
    }

    fn add_annotations(&mut self, annotations: &Annotations<'a>) {
        annotations
            .iter()
            .for_each(|(_, it)| self.add_annotation(it));
    }

    fn add_annotation(&mut self, annotation: &Annotation<'a>) {
        self.add_type(annotation.class);
        for (name, value) in &annotation.elements {
            self.strings.add(*name);
            self.add_value(value);
        }
    }

    fn add_value(&mut self, value: &Value<'a>) {
        match value {
            Value::String(text) => drop(self.strings.add(*text)),
            Value::Type(class) => self.add_type(*class),
            Value::Enum(field) => self.add_field(**field),
            Value::Method(method) => self.add_method(**method),
            Value::Array(values) => values.iter().for_each(|value| self.add_value(value)),
            Value::Annotation(annotation) => self.add_annotation(annotation),
            Value::Primitive(..) | Value::Null => {}
        }
    }
}
