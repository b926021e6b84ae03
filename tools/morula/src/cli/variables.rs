//! The variables of `make help`, which the tool reads from the environment as make does.
//!
//! What the command line says takes a variable's place. An empty variable is one that is not set.

use std::env::VarError;
use std::fmt::Display;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
use morula::image::Java;

/// The value that was `given` as an option, or else that of the variable.
pub fn or_variable<T: FromStr<Err: Display>>(given: Option<T>, name: &str) -> Result<Option<T>> {
    if given.is_some() {
        return Ok(given);
    }
    let text = match std::env::var(name) {
        Ok(text) if !text.is_empty() => text,
        Ok(_) | Err(VarError::NotPresent) => return Ok(None),
        Err(error) => return Err(error).context(format!("cannot read {name}")),
    };
    let parsed = text.parse().map(Some);
    parsed.map_err(|error| anyhow!("{name} cannot be {text:?}: {error}"))
}

/// What `--java`, or else `JAVA`, asks for.
pub fn java(given: Option<Java>) -> Result<Java> {
    Ok(or_variable(given, "JAVA")?.unwrap_or_default())
}

/// Like [`or_variable`], for an option that may be given several times.
pub fn all_or_variable<T: FromStr<Err: Display>>(given: Vec<T>, name: &str) -> Result<Vec<T>> {
    if given.is_empty() {
        Ok(Vec::from_iter(or_variable(None, name)?))
    } else {
        Ok(given)
    }
}

/// The words that were `given` after `--`, or else the variable's, split as a shell splits them.
pub fn words_or_variable(given: Vec<String>, name: &str) -> Result<Vec<String>> {
    if !given.is_empty() {
        return Ok(given);
    }
    let text: String = or_variable(None, name)?.unwrap_or_default();
    shlex::split(&text).with_context(|| format!("{name} cannot be {text:?}: a quote is not closed"))
}
