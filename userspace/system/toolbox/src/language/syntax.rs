//! The tree that the parser builds. Names follow POSIX's "Shell Command Language".

use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};
use core::cell::OnceCell;

/// Commands that run one after another.
pub type List = Vec<AndOr>;

/// `a && b || c`, perhaps ended by `&`.
#[derive(Debug, PartialEq)]
pub struct AndOr {
    /// Each pipeline, with the outcome before it that lets it run.
    pub pipelines: Vec<(When, Pipeline)>,
    /// Whether the shell goes on without waiting.
    pub background: bool,
}

/// What joins a pipeline to the one before it.
#[derive(Debug, PartialEq, Clone, Copy)]
pub enum When {
    /// Nothing: it is the first.
    Always,
    /// `&&`
    Succeeded,
    /// `||`
    Failed,
}

/// `time ! a | b`
#[derive(Debug, PartialEq)]
pub struct Pipeline {
    /// Whether it begins with `time`.
    pub timed: bool,
    /// Whether it begins with `!`.
    pub negated: bool,
    /// At least one.
    pub commands: Vec<Command>,
}

/// One stage of a pipeline.
#[derive(Debug, PartialEq)]
pub struct Command {
    /// What runs.
    pub kind: Kind,
    /// In force while it runs.
    pub redirects: Vec<Redirect>,
    /// Where it begins, from 1.
    pub line: usize,
}

/// The kinds of command.
#[derive(Debug, PartialEq)]
pub enum Kind {
    /// `NAME=VALUE… WORD…`
    Simple(Vec<(String, Word)>, Vec<Word>),
    /// `{ LIST; }`
    Group(List),
    /// `( LIST )`
    Subshell(List),
    /// Each condition with its branch, and then the `else` branch.
    If(Vec<(List, List)>, List),
    /// `while` or `until`.
    Loop {
        /// Whether a condition that succeeds ends the loop.
        until: bool,
        /// Runs before each round.
        condition: List,
        /// One round.
        body: List,
    },
    /// `for NAME in WORD…; do LIST; done`
    For(String, Vec<Word>, List),
    /// The subject, and each arm's patterns and commands.
    Case(Word, Vec<(Vec<Word>, List)>),
    /// `NAME() COMMAND`. The body outlives the line that defined it.
    Function(String, Rc<Command>),
    /// `(( EXPRESSION ))`
    Arithmetic(Word),
    /// `[[ WORD… ]]`
    Conditional(Vec<Word>),
}

/// `2>file` and the like.
#[derive(Debug, PartialEq)]
pub struct Redirect {
    /// The descriptor that changes.
    pub fd: i32,
    /// What it becomes.
    pub target: Target,
}

/// What a descriptor is redirected to.
#[derive(Debug, PartialEq)]
pub enum Target {
    /// `<`
    Read(Word),
    /// `>`
    Write(Word),
    /// `>>`
    Append(Word),
    /// `<>`
    ReadWrite(Word),
    /// `>&` or `<&`: another descriptor, or `-` to close this one.
    Duplicate(Word),
    /// `<<` or `<<<`. A here-document is filled in once the parser is past the end of the line.
    Text(Rc<OnceCell<Word>>),
}

/// A word as it was written, before expansion.
pub type Word = Vec<Part>;

/// A piece of a word.
#[derive(Debug, PartialEq)]
pub enum Part {
    /// Text outside quotes, in which `*`, `?` and `[` are wildcards.
    Bare(String),
    /// Text that stands for itself.
    Quoted(String),
    /// `"…"`
    DoubleQuoted(Word),
    /// A leading `~`.
    Home,
    /// `$NAME` or `${NAME…}`
    Parameter(String, Box<Modifier>),
    /// `$(…)` or `` `…` ``
    Command(List),
    /// `$((…))`
    Arithmetic(Word),
}

/// What follows the name in `${NAME…}`.
#[derive(Debug, PartialEq)]
pub enum Modifier {
    /// Nothing.
    None,
    /// `${#NAME}`
    Length,
    /// `${NAME-WORD}` and its kin.
    IfUnset {
        /// `-`, `=`, `?` or `+`.
        operator: char,
        /// Whether a `:` makes an empty value count as unset.
        or_empty: bool,
        /// The default, or the message.
        word: Word,
    },
    /// `#`, `##`, `%` or `%%`.
    Trim {
        /// `%` rather than `#`.
        suffix: bool,
        /// Whether the sign is doubled.
        longest: bool,
        /// What is cut off.
        pattern: Word,
    },
    /// `${NAME/PATTERN/WORD}`
    Replace {
        /// Whether the first slash is doubled.
        all: bool,
        /// What is looked for.
        pattern: Word,
        /// What takes its place.
        with: Word,
    },
    /// `${NAME:START:LENGTH}`
    Slice(Word, Option<Word>),
}

/// The text of a word that holds no quotes and no expansions.
pub fn as_bare(word: &Word) -> Option<&str> {
    match word.as_slice() {
        [Part::Bare(text)] => Some(text),
        _ => None,
    }
}

/// Whether these parts are just `$name` or `${name}`.
pub fn is_parameter(parts: &[Part], name: &str) -> bool {
    matches!(parts, [Part::Parameter(own, how)] if own == name && **how == Modifier::None)
}

/// The length of the variable name with which `text` begins, or 0.
pub fn name_length(text: &str) -> usize {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return 0;
    }
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text.bytes().take_while(in_name).count()
}

/// Whether `text` can name a variable.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// Writes `text` so that the shell reads it back as one word.
pub fn quote(text: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_-+=/.,:@%".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.into();
    }
    alloc::format!("'{}'", text.replace('\'', r"'\''"))
}
