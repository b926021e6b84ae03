//! How `pm` reads its options and operands, and the wording of its complaints.

use super::usage;
use crate::am::activity_manager;
use alloc::format;
use content::user_handle::{USER_ALL, USER_SYSTEM};
use core::str::FromStr;
use parcel::{Error, Result};
use sys::options::{Dialect, Refusal, Rules};

pub type Options<'a> = sys::options::Options<'a, Pm>;

pub struct Pm;

impl Dialect for Pm {
    type Error = Error;
    const RULES: Rules = Rules::ShellCommand;

    fn refuse(refusal: Refusal) -> Error {
        Error::IllegalArgument(match refusal {
            Refusal::Unknown(option) => format!("Unknown option: {option}"),
            Refusal::NoValue(option) => format!("Argument expected after \"{option}\""),
            Refusal::BadNumber(word) => format!("Bad number: '{word}'"),
        })
    }

    fn check(name: &str, value: &str) -> Result<()> {
        match name {
            "user" => parse_user(value).map(drop),
            "S" | "uid" | "install-location" => number::<u64>(value).map(drop),
            _ => Ok(()),
        }
    }
}

pub fn number<T: FromStr>(word: &str) -> Result<T> {
    Pm::number(word)
}

/// A user's number, `current` or `all`.
pub fn parse_user(word: &str) -> Result<i32> {
    match word {
        "current" | "cur" => Ok(activity_manager().current_user()),
        "all" => Ok(USER_ALL),
        _ => number(word),
    }
}

/// The user that a command is for.
pub fn user_id(options: &Options) -> Result<i32> {
    options.value("user").map_or(Ok(USER_SYSTEM), parse_user)
}

/// The operands, which must be as many as the `names` that the help has for them.
pub fn operands<'a, const N: usize>(
    options: &Options<'a>,
    names: [&str; N],
) -> Result<[&'a str; N]> {
    if let ([], [extra, ..]) = (&names[..], &options.operands[..]) {
        return usage(format!("Unexpected argument: {extra}"));
    }
    let operands = options.operands[..].try_into();
    operands.or_else(|_| usage(format!("Expected {}", names.join(" "))))
}
