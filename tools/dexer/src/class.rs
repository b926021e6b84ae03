//! A class, as it goes from pass to pass.

use dex::access;

use crate::bytecode::Bytecode;
use crate::compile::Code;
use crate::names::{Member, Name, parameters};

pub struct Class<'a> {
    /// The file that it came from, for messages.
    pub origin: &'a str,
    pub name: Name<'a>,
    pub access: u32,
    pub superclass: Option<Name<'a>>,
    pub interfaces: Vec<Name<'a>>,
    pub source_file: Option<Name<'a>>,
    /// What its source calls it, if it lies in another class.
    pub inner_name: Option<Name<'a>>,
    /// Classes that have the same host may use each other's private members.
    pub nest_host: Name<'a>,
    pub bootstraps: Vec<Bootstrap<'a>>,
    pub annotations: Annotations<'a>,
    pub fields: Vec<Field<'a>>,
    pub methods: Vec<Method<'a>>,
}

impl<'a> Class<'a> {
    /// An empty class.
    pub fn new(origin: &'a str, name: Name<'a>, access: u32) -> Self {
        Self {
            origin,
            name,
            access,
            superclass: None,
            interfaces: Vec::new(),
            source_file: None,
            inner_name: None,
            nest_host: name,
            bootstraps: Vec::new(),
            annotations: Vec::new(),
            fields: Vec::new(),
            methods: Vec::new(),
        }
    }
}

pub struct Field<'a> {
    pub id: Member<'a>,
    pub access: u32,
    /// What a static field holds before any code has run, if not zero.
    pub value: Option<Value<'a>>,
    pub annotations: Annotations<'a>,
}

impl<'a> Field<'a> {
    pub fn new(id: Member<'a>, access: u32) -> Self {
        Self {
            id,
            access,
            value: None,
            annotations: Vec::new(),
        }
    }
}

pub struct Method<'a> {
    pub id: Member<'a>,
    pub access: u32,
    pub annotations: Annotations<'a>,
    pub parameter_annotations: Vec<Annotations<'a>>,
    /// Its body, until it is compiled.
    pub bytecode: Option<Bytecode<'a>>,
    /// Its body, once it is.
    pub code: Option<Code<'a>>,
}

impl<'a> Method<'a> {
    pub fn new(id: Member<'a>, access: u32, bytecode: Option<Bytecode<'a>>) -> Self {
        let is_constructor = id.name == "<init>" || id.name == "<clinit>";
        Self {
            id,
            access: access | (u32::from(is_constructor) * access::CONSTRUCTOR),
            annotations: Vec::new(),
            parameter_annotations: Vec::new(),
            bytecode,
            code: None,
        }
    }

    pub fn is_static(&self) -> bool {
        self.access & access::STATIC != 0
    }

    /// The types that it is called with, `this` first.
    pub fn arguments(&self) -> Vec<Name<'a>> {
        let this = (!self.is_static()).then_some(self.id.class);
        Vec::from_iter(this.into_iter().chain(parameters(self.id.descriptor)))
    }
}

/// The method that the JVM would call to link an `invokedynamic`, and what it would pass.
pub struct Bootstrap<'a> {
    pub method: &'a Member<'a>,
    pub arguments: Vec<Constant<'a>>,
}

/// What a class file's pool can hold for `ldc` and for bootstrap methods.
#[derive(Clone, Copy)]
pub enum Constant<'a> {
    /// Its type's letter, and its bits.
    Number(u8, i64),
    String(Name<'a>),
    Class(Name<'a>),
    MethodType(Name<'a>),
    /// The opcode that does what the handle would, with `new-instance` for a constructor.
    Handle(u8, &'a Member<'a>),
    /// What the bootstrap of this index computes.
    Dynamic(u16),
}

pub type Annotations<'a> = Vec<(Visibility, Annotation<'a>)>;

/// For whom an annotation is.
#[derive(Clone, Copy)]
pub enum Visibility {
    Build = 0,
    Runtime = 1,
    /// For the VM. DEX has no attributes, and keeps what they say in such annotations.
    System = 2,
}

pub struct Annotation<'a> {
    pub class: Name<'a>,
    pub elements: Vec<(Name<'a>, Value<'a>)>,
}

/// An annotation for the VM.
pub fn system_annotation<'a>(
    class: &'static str,
    elements: impl IntoIterator<Item = (&'static str, Value<'a>)>,
) -> (Visibility, Annotation<'a>) {
    let elements = elements
        .into_iter()
        .map(|(name, value)| (name.into(), value));
    let (class, elements) = (class.into(), elements.collect());
    (Visibility::System, Annotation { class, elements })
}

/// The value of a static field, or of an annotation's element.
pub enum Value<'a> {
    /// Its type's letter, and its bits.
    Primitive(u8, i64),
    String(Name<'a>),
    Type(Name<'a>),
    Enum(&'a Member<'a>),
    Method(&'a Member<'a>),
    Array(Vec<Value<'a>>),
    Annotation(Annotation<'a>),
    Null,
}
