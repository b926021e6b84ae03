//! A method's code for the JVM's stack machine, in a form that is easy to rewrite.
//!
//! Branches go to labels, so code may grow. Most of the JVM's instructions have a twin in DEX that
//! differs only in where its operands are, and those go by the twin's opcode from the start.

use dex::opcodes::*;

use crate::names::{Kind, Member, Name};

/// A place in the code. A class file's own labels are the offsets that they had.
pub type Label = u32;
/// The number of a local variable. A wide one takes the next slot too.
pub type Slot = u32;

#[derive(Default)]
pub struct Bytecode<'a> {
    pub steps: Vec<Step<'a>>,
    /// In the order in which they are tried.
    pub handlers: Vec<Handler<'a>>,
    /// The slots from here on are free.
    pub slots: Slot,
    /// The labels from here on are free.
    pub labels: Label,
    /// The names of the arguments, where the class file has them.
    pub argument_names: Vec<(Slot, &'a Local<'a>)>,
}

impl Bytecode<'_> {
    pub fn forget_names(&mut self) {
        self.argument_names.clear();
        for step in &mut self.steps {
            if let Step::Store(_, _, name) = step {
                *name = None;
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Handler<'a> {
    pub start: Label,
    pub end: Label,
    pub target: Label,
    /// `None` catches all.
    pub catches: Option<Name<'a>>,
}

/// A variable of the source.
#[derive(Clone, Copy, PartialEq)]
pub struct Local<'a> {
    pub name: Name<'a>,
    pub descriptor: Name<'a>,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Label(Label),
    /// The steps after it come from this line of source.
    Line(u32),
    /// Pushes these bits. An `Object` is null.
    Push(Kind, i64),
    Load(Kind, Slot),
    Store(Kind, Slot, Option<&'a Local<'a>>),
    Increment(Slot, i16),
    /// Drops this many words.
    Pop(u32),
    /// Copies the top `words`, to beneath the `under` words that lie below them.
    Dup {
        words: u32,
        under: u32,
    },
    Swap,
    /// Pops the inputs of this DEX instruction, and pushes its result.
    Do(u8, Operand<'a>),
    /// Likewise, for one of DEX's `if` instructions.
    If(u8, Label),
    Goto(Label),
    /// The keys in order, where each goes, and where any other value goes.
    Switch(&'a [i32], &'a [Label], Label),

    // DEX has nothing like the rest, so none is left after `rewrite`.
    /// `invokedynamic`, with the index of its bootstrap, its name and its descriptor.
    Dynamic(u16, &'a (Name<'a>, Name<'a>)),
    /// `multianewarray`, with how many dimensions are on the stack.
    NewArrays(Name<'a>, u8),
    Jsr(Label),
    Ret(Slot),
    /// Says what it was.
    Unsupported(&'static str),
}

pub const DUP: Step = Step::Dup { words: 1, under: 0 };

/// What an instruction has besides its registers.
#[derive(Clone, Copy, PartialEq)]
pub enum Operand<'a> {
    None,
    Literal(i64),
    String(Name<'a>),
    Type(Name<'a>),
    Field(&'a Member<'a>),
    Method(&'a Member<'a>),
    /// The keys of a switch.
    Keys(&'a [i32]),
    /// The size of each element of an array, and the bytes of them all.
    Elements(u8, &'a [u8]),
}

impl Step<'_> {
    /// Whether the step after it can run next.
    pub fn continues(&self) -> bool {
        match self {
            Self::Goto(_) | Self::Switch(..) | Self::Jsr(_) | Self::Ret(_) => false,
            Self::Do(opcode, _) => !matches!(*opcode, THROW | RETURN_VOID..=RETURN_OBJECT),
            _ => true,
        }
    }

    /// Where it may jump to.
    pub fn targets(&self) -> impl Iterator<Item = Label> {
        let (cases, last) = match *self {
            Self::If(_, label) | Self::Goto(label) | Self::Jsr(label) => (&[][..], Some(label)),
            Self::Switch(_, cases, otherwise) => (cases, Some(otherwise)),
            _ => (&[][..], None),
        };
        cases.iter().copied().chain(last)
    }
}

/// `iget`, `iput`, `sget` and `sput` each have seven variants. This is the one for a type.
pub fn field_opcode(plain: u8, descriptor: Name) -> u8 {
    let variant = match crate::names::shorty_letter(descriptor) {
        b'J' | b'D' => IGET_WIDE,
        b'L' => IGET_OBJECT,
        b'Z' => IGET_BOOLEAN,
        b'B' => IGET_BYTE,
        b'C' => IGET_CHAR,
        b'S' => IGET_SHORT,
        _ => IGET,
    };
    plain + (variant - IGET)
}

/// The instruction that returns this type.
pub fn return_opcode(descriptor: Name) -> u8 {
    match Kind::of(descriptor) {
        _ if descriptor == "V" => RETURN_VOID,
        Kind::Word => RETURN,
        Kind::Wide => RETURN_WIDE,
        Kind::Object => RETURN_OBJECT,
    }
}

pub fn is_call(opcode: u8) -> bool {
    matches!(opcode, INVOKE_VIRTUAL..=INVOKE_INTERFACE_RANGE)
}

/// Whether ART's verifier expects an exception of this instruction.
pub fn can_throw(opcode: u8) -> bool {
    matches!(
        opcode,
        CONST_STRING..=THROW
            | AGET..=INVOKE_INTERFACE_RANGE
            | DIV_INT..=REM_INT
            | DIV_LONG..=REM_LONG
            | DIV_INT_2ADDR..=REM_INT_2ADDR
            | DIV_LONG_2ADDR..=REM_LONG_2ADDR
            | DIV_INT_LIT16..=REM_INT_LIT16
            | DIV_INT_LIT8..=REM_INT_LIT8
    )
}

/// What the `dex` crate knows of an opcode.
pub fn describe(opcode: u8) -> &'static Opcode {
    let known = OPCODES[usize::from(opcode)].as_ref();
    known.expect("we use only opcodes that have names")
}
