//! How the toolbox's commands read their arguments: by `getopt`'s rules, and with its complaints.

use crate::failure::{Failure, Outcome};
use alloc::format;
use core::str::FromStr;
use sys::options::{Dialect, Refusal, Rules};

/// A command's options and operands.
pub type Options<'a> = sys::options::Options<'a, Toolbox>;

/// The dialect of every command here.
pub struct Toolbox;

impl Dialect for Toolbox {
    type Error = Failure;
    const RULES: Rules = Rules::Getopt;

    fn refuse(refusal: Refusal) -> Failure {
        Failure::Usage(match refusal {
            Refusal::Unknown(option) => format!("unknown option {option}"),
            Refusal::NoValue(option) => format!("{option} needs a value"),
            Refusal::BadNumber(word) => format!("bad number '{word}'"),
        })
    }
}

/// An argument that must be a number.
pub fn number<T: FromStr>(text: &str) -> Outcome<T> {
    Toolbox::number(text)
}

/// The arguments, of which there must be at least `count`.
pub fn at_least<T>(count: usize, arguments: &[T]) -> Outcome<&[T]> {
    if arguments.len() < count {
        return Err(Failure::usage("too few arguments"));
    }
    Ok(arguments)
}

/// The arguments, of which there must be exactly `N`.
pub fn exactly<const N: usize>(arguments: &[impl AsRef<str>]) -> Outcome<[&str; N]> {
    if at_least(N, arguments)?.len() > N {
        return Err(Failure::usage("too many arguments"));
    }
    Ok(core::array::from_fn(|index| arguments[index].as_ref()))
}
