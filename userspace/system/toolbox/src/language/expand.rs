//! Word expansion, in POSIX's order: `~`, parameters, commands and arithmetic; then splitting at
//! `$IFS`; then wildcards. What a substitution yields is never read as syntax again.

use crate::language::Text;
use crate::language::arithmetic::{self, Variables};
use crate::language::pattern::{self, Pattern};
use crate::language::syntax::{List, Modifier, Part, Word, is_name, is_parameter};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::{mem, ops::Range};

/// What expansion needs of the shell.
pub trait Environment: Variables {
    /// `$1`, `$2` and so on.
    fn arguments(&self) -> &[String];
    /// Whether `set -u` is on.
    fn unset_is_error(&self) -> bool;
    /// Runs `commands` and returns what they print.
    fn capture(&mut self, commands: &List) -> Result<String>;
    /// See [`pattern::ListFolder`].
    fn list_folder(&self, path: &str) -> Option<Vec<String>>;
}

/// A value, or the message for the user.
pub type Result<T> = core::result::Result<T, String>;

/// The characters at which fields are split.
pub fn separators(variables: &dyn Variables) -> String {
    variables.get("IFS").as_deref().unwrap_or(" \t\n").into()
}

/// Expands a word of a command into any number of arguments.
pub fn fields(word: &Word, shell: &mut dyn Environment) -> Result<Vec<String>> {
    let mut expansion = Expansion::new(shell, true);
    expansion.word(word, Origin::Written)?;
    expansion.end_field();
    let mut arguments = Vec::new();
    for field in expansion.fields {
        let mut paths = Vec::new();
        if field.wild {
            paths = pattern::glob(&field.pattern(), &|path| shell.list_folder(path));
        }
        if paths.is_empty() {
            arguments.push(field.text);
        }
        arguments.append(&mut paths);
    }
    Ok(arguments)
}

/// Expands a word to one string, with no splitting and no wildcards, as in an assignment.
pub fn text(word: &Word, shell: &mut dyn Environment) -> Result<String> {
    Ok(whole(word, shell)?.text)
}

/// Like [`text`], but a word such as `${rest#* }` shares the bytes of its variable.
pub fn value(word: &Word, shell: &mut dyn Environment) -> Result<Text> {
    let parts = match &word[..] {
        [Part::DoubleQuoted(inner)] => inner,
        _ => word,
    };
    if let [Part::Parameter(name, modifier)] = &parts[..]
        && !matches!(**modifier, Modifier::IfUnset { .. })
        && let Some(value) = shell.get(name).filter(|_| is_name(name))
    {
        return modify(&value, modifier, shell);
    }
    text(word, shell).map(Text::from)
}

/// If a word begins with `$name`, expands all that follows it, as [`text`] does. With this,
/// `name="$name more"` can add to a value without copying it.
pub fn text_after(name: &str, word: &Word, shell: &mut dyn Environment) -> Result<Option<String>> {
    let (first, quoted, rest) = match &word[..] {
        [Part::DoubleQuoted(inner), rest @ ..] if !inner.is_empty() => {
            (&inner[0], &inner[1..], rest)
        }
        [first, rest @ ..] => (first, &[][..], rest),
        [] => return Ok(None),
    };
    if !is_parameter(core::slice::from_ref(first), name) {
        return Ok(None);
    }
    let mut expansion = Expansion::new(shell, false);
    expansion.word(quoted, Origin::Quoted)?;
    expansion.word(rest, Origin::Written)?;
    Ok(Some(expansion.current.text))
}

/// Expands a word for [`Pattern::new`]: what was quoted stands for itself.
pub fn pattern(word: &Word, shell: &mut dyn Environment) -> Result<String> {
    Ok(whole(word, shell)?.pattern())
}

/// Expands a word and evaluates it as arithmetic.
pub fn number(word: &Word, shell: &mut dyn Environment) -> Result<i64> {
    arithmetic::evaluate(&text(word, shell)?, shell)
}

fn whole(word: &Word, shell: &mut dyn Environment) -> Result<Field> {
    let mut expansion = Expansion::new(shell, false);
    expansion.word(word, Origin::Written)?;
    Ok(expansion.current)
}

/// Where text comes from, which decides what may still happen to it.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// Nothing happens.
    Quoted,
    /// Its wildcards count.
    Written,
    /// It is split, and its wildcards count.
    Substituted,
}

#[derive(Default)]
struct Field {
    text: String,
    /// The parts of the text that stand for themselves.
    quoted: Vec<Range<usize>>,
    wild: bool,
    /// An empty field is dropped unless it had quotes.
    exists: bool,
}

impl Field {
    /// The text with a backslash before each quoted sign.
    fn pattern(&self) -> String {
        let (mut pattern, mut done) = (String::new(), 0);
        for range in &self.quoted {
            pattern += &self.text[done..range.start];
            for c in self.text[range.clone()].chars() {
                pattern.extend("\\*?[]!^-".contains(c).then_some('\\'));
                pattern.push(c);
            }
            done = range.end;
        }
        pattern + &self.text[done..]
    }
}

struct Expansion<'a> {
    shell: &'a mut dyn Environment,
    split: bool,
    fields: Vec<Field>,
    current: Field,
    /// White space ended the last field, so a separator such as `:` next ends no other.
    after_space: bool,
}

impl<'a> Expansion<'a> {
    fn new(shell: &'a mut dyn Environment, split: bool) -> Self {
        Self {
            shell,
            split,
            fields: Vec::new(),
            current: Field::default(),
            after_space: false,
        }
    }

    fn word(&mut self, word: &[Part], origin: Origin) -> Result<()> {
        let result = match origin {
            Origin::Quoted => Origin::Quoted,
            _ => Origin::Substituted,
        };
        for part in word {
            match part {
                Part::Bare(text) => self.push(text, origin),
                Part::Quoted(text) => self.push(text, Origin::Quoted),
                Part::DoubleQuoted(word) => {
                    self.current.exists |= word.is_empty();
                    self.word(word, Origin::Quoted)?;
                }
                Part::Home => {
                    let home = self.shell.get("HOME").unwrap_or_else(|| "/".into());
                    self.push(&home, Origin::Quoted);
                }
                Part::Parameter(name, modifier) => self.parameter(name, modifier, result)?,
                Part::Command(list) => {
                    let output = self.shell.capture(list)?;
                    self.push(output.trim_end_matches('\n'), result);
                }
                Part::Arithmetic(word) => {
                    let value = number(word, self.shell)?;
                    self.push(&value.to_string(), result);
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, mut text: &str, origin: Origin) {
        if origin == Origin::Substituted && self.split {
            let separators = separators(self.shell);
            while let Some((at, c)) = text.char_indices().find(|&(_, c)| separators.contains(c)) {
                self.push(&text[..at], Origin::Written);
                text = &text[at + c.len_utf8()..];
                if c.is_ascii_whitespace() {
                    self.after_space |= self.current.exists;
                } else {
                    self.current.exists |= !mem::take(&mut self.after_space);
                }
                self.end_field();
            }
        }
        let (start, field) = (self.current.text.len(), &mut self.current);
        field.text += text;
        field.exists |= origin == Origin::Quoted || !text.is_empty();
        match origin {
            Origin::Quoted => field.quoted.push(start..field.text.len()),
            _ => field.wild |= self.split && text.contains(['*', '?', '[']),
        }
    }

    fn end_field(&mut self) {
        if self.current.exists {
            self.fields.push(mem::take(&mut self.current));
        }
    }

    fn parameter(&mut self, name: &str, modifier: &Modifier, origin: Origin) -> Result<()> {
        let is_list = matches!(name, "@" | "*");
        let value = match name {
            "@" | "*" if self.shell.arguments().is_empty() => None,
            "@" => Some(self.shell.arguments().join(" ").into()),
            "*" => {
                let separator: String = separators(self.shell).chars().take(1).collect();
                Some(self.shell.arguments().join(&separator).into())
            }
            _ => self.shell.get(name),
        };
        if let Modifier::IfUnset {
            operator,
            or_empty,
            word,
        } = modifier
        {
            self.current.exists |= origin == Origin::Quoted;
            let is_set = value.as_ref().is_some_and(|v| !(*or_empty && v.is_empty()));
            match (operator, is_set) {
                ('-', false) | ('+', true) => return self.word(word, origin),
                ('+', false) => return Ok(()),
                (_, false) => return self.assign_or_fail(name, *operator, word, origin),
                (_, true) => {}
            }
        }
        if value.is_none() && !is_list && self.shell.unset_is_error() {
            return Err(format!("{name}: parameter not set"));
        }
        let apart = is_list && self.split && (name == "@" || origin != Origin::Quoted);
        let value = value.unwrap_or_else(|| "".into());
        let result = match modifier {
            Modifier::Length if is_list => self.shell.arguments().len().to_string().into(),
            Modifier::None | Modifier::IfUnset { .. } if apart => {
                self.push_arguments(origin);
                return Ok(());
            }
            _ => modify(&value, modifier, self.shell)?,
        };
        self.push(&result, origin);
        Ok(())
    }

    fn push_arguments(&mut self, origin: Origin) {
        for (index, argument) in self.shell.arguments().to_vec().iter().enumerate() {
            if index > 0 {
                self.end_field();
            }
            self.push(argument, origin);
        }
    }

    /// `${NAME=WORD}` and `${NAME?WORD}`, when NAME is unset.
    fn assign_or_fail(&mut self, name: &str, sign: char, word: &Word, to: Origin) -> Result<()> {
        let text = text(word, self.shell)?;
        match sign {
            '=' if is_name(name) => {
                self.push(&text, to);
                self.shell.set(name, text)
            }
            '=' => Err(format!("{name}: cannot be assigned to")),
            _ if text.is_empty() => Err(format!("{name}: parameter null or not set")),
            _ => Err(format!("{name}: {text}")),
        }
    }
}

fn modify(value: &Text, modifier: &Modifier, shell: &mut dyn Environment) -> Result<Text> {
    Ok(match modifier {
        Modifier::None | Modifier::IfUnset { .. } => value.clone(),
        Modifier::Length => value.count().to_string().into(),
        Modifier::Trim {
            suffix,
            longest,
            pattern: word,
        } => {
            let pattern = Pattern::new(&pattern(word, shell)?);
            if *suffix {
                value.part(0..value.len() - pattern.suffix(value, *longest).unwrap_or(0))
            } else {
                value.part(pattern.prefix(value, *longest).unwrap_or(0)..value.len())
            }
        }
        Modifier::Replace {
            all,
            pattern: word,
            with,
        } => {
            let pattern = Pattern::new(&pattern(word, shell)?);
            replace(value, &pattern, &text(with, shell)?, *all).into()
        }
        Modifier::Slice(start, length) => {
            let count = value.count() as i64;
            let from_end = |n: i64| if n < 0 { (count + n).max(0) } else { n };
            let start = from_end(number(start, shell)?);
            let end = match length.as_ref().map(|n| number(n, shell)).transpose()? {
                Some(length @ 0..) => start.saturating_add(length),
                negative => negative.map_or(count, from_end),
            };
            value.slice(start as usize, end as usize)
        }
    })
}

fn replace(mut rest: &str, pattern: &Pattern, with: &str, all: bool) -> String {
    let mut result = String::new();
    while let Some(found) = pattern.find(rest).filter(|found| !found.is_empty()) {
        result.extend([&rest[..found.start], with]);
        rest = &rest[found.end..];
        if !all {
            break;
        }
    }
    result + rest
}
