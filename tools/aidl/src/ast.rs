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
    /// As written. A parameter without one is `in`.
    pub direction: Option<Direction>,
}

impl Field {
    /// Whether the call carries its value.
    pub fn is_sent(&self) -> bool {
        self.direction != Some(Direction::Out)
    }

    /// Whether the reply carries its value, after the result.
    pub fn is_returned(&self) -> bool {
        matches!(self.direction, Some(Direction::Out | Direction::InOut))
    }
}

/// Which way a parameter travels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

impl Direction {
    pub const ALL: [Self; 3] = [Self::In, Self::Out, Self::InOut];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::In => "in",
            Self::Out => "out",
            Self::InOut => "inout",
        }
    }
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
    /// It was written `T[]`. As an `out` parameter, only an array tells the callee its length.
    pub is_array: bool,
    pub line: usize,
}
