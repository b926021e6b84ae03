//! What an AIDL file declares.

pub struct Document {
    pub file: String,
    pub package: String,
    pub declarations: Vec<Declaration>,
}

/// A name, with the comment above it and its line.
pub struct Name {
    pub text: String,
    pub doc: String,
    pub line: usize,
}

pub struct Declaration {
    pub name: Name,
    /// The traits that `@RustDerive` asks for.
    pub derives: Vec<String>,
    pub constants: Vec<Constant>,
    pub kind: Kind,
}

pub enum Kind {
    Interface(Vec<Method>),
    Parcelable(Vec<Field>),
    Union(Vec<Field>),
    Enum(Vec<(Name, i64)>),
    /// `parcelable Name;` is written by hand, at the path that `rust_type` gives.
    HandWritten(Option<String>),
}

pub struct Method {
    pub name: Name,
    pub code: u32,
    pub oneway: bool,
    /// `@HasDefault`: an object that does not implement it refuses the call.
    pub has_default: bool,
    pub parameters: Vec<Field>,
    /// `None` for `void`.
    pub result: Option<Type>,
}

/// A field or a parameter.
pub struct Field {
    pub name: Name,
    pub ty: Type,
}

pub struct Constant {
    pub name: Name,
    pub ty: Type,
    pub value: Value,
}

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    Boolean(bool),
    /// As written between the quotes.
    Text(String),
}

/// `T[]` is read as `List<T>`: they travel alike.
pub struct Type {
    pub name: String,
    pub arguments: Vec<Type>,
    pub nullable: bool,
    pub line: usize,
}
