//! A command's flags and operands, as `getopt` reads them.

use crate::failure::{Failure, Outcome};
use alloc::{format, string::String, vec::Vec};
use core::str::FromStr;

/// Parsed arguments.
pub struct Options<'a> {
    flags: Vec<(&'static str, &'a str)>,
    /// The arguments that are not flags.
    pub operands: Vec<&'a str>,
}

impl<'a> Options<'a> {
    /// Parses by `known`, such as `"a n: pid:"`: `-a`, `-n VALUE` and `--pid VALUE`.
    ///
    /// Flags may follow operands, unless `known` starts with `+`.
    pub fn parse(arguments: &'a [String], known: &'static str) -> Outcome<Self> {
        let find = |name: &str, dashes: &str| {
            let mut specs = known.trim_start_matches('+').split_whitespace();
            let spec = specs.find(|spec| spec.trim_end_matches(':') == name);
            spec.map(|spec| (spec.trim_end_matches(':'), spec.ends_with(':')))
                .ok_or_else(|| Failure::Usage(format!("unknown option {dashes}{name}")))
        };
        let (mut flags, mut operands) = (Vec::new(), Vec::new());
        let mut rest = arguments.iter().map(String::as_str);
        while let Some(argument) = rest.next() {
            let mut value_of = |attached: Option<&'a str>| {
                let value = attached.or_else(|| rest.next());
                value.ok_or_else(|| Failure::Usage(format!("{argument} needs a value")))
            };
            if argument == "--" {
                break;
            } else if let Some(long) = argument.strip_prefix("--") {
                let (name, attached) = long.split_once('=').unzip();
                let (name, has_value) = find(name.unwrap_or(long), "--")?;
                flags.push((name, if has_value { value_of(attached)? } else { "" }));
            } else if argument.starts_with('-') && argument != "-" {
                for (at, letter) in argument.char_indices().skip(1) {
                    let (letter, after) = argument[at..].split_at(letter.len_utf8());
                    let (name, has_value) = find(letter, "-")?;
                    if has_value {
                        flags.push((name, value_of(Some(after).filter(|it| !it.is_empty()))?));
                        break;
                    }
                    flags.push((name, ""));
                }
            } else {
                operands.push(argument);
                if known.starts_with('+') {
                    break;
                }
            }
        }
        operands.extend(rest);
        Ok(Self { flags, operands })
    }

    /// Whether a flag was given.
    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    /// Each value that a flag was given.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a str> {
        let given = self.flags.iter().filter(move |flag| flag.0 == name);
        given.map(|flag| flag.1)
    }

    /// The last value that a flag was given.
    pub fn value(&self, name: &str) -> Option<&'a str> {
        self.values(name).last()
    }

    /// That value as a number.
    pub fn number<T: FromStr>(&self, name: &str) -> Outcome<Option<T>> {
        self.value(name).map(number).transpose()
    }

    /// The operands, of which there must be at least `count`.
    pub fn at_least(&self, count: usize) -> Outcome<&[&'a str]> {
        match self.operands.len() >= count {
            true => Ok(&self.operands),
            false => Err(Failure::usage("too few arguments")),
        }
    }
}

/// An argument that must be a number.
pub fn number<T: FromStr>(text: &str) -> Outcome<T> {
    let number = text.parse();
    number.map_err(|_| Failure::Usage(format!("bad number '{text}'")))
}

/// The arguments, of which there must be exactly `N`.
pub fn exactly<const N: usize>(arguments: &[impl AsRef<str>]) -> Outcome<[&str; N]> {
    match arguments.len() {
        count if count < N => Err(Failure::usage("too few arguments")),
        count if count > N => Err(Failure::usage("too many arguments")),
        _ => Ok(core::array::from_fn(|index| arguments[index].as_ref())),
    }
}
