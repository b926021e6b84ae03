//! The commands that make and remove files, and change who may use them.

use super::{last_part, walk};
use crate::failure::{About, Failure, Outcome};
use crate::input::for_each;
use crate::options::{Options, at_least};
use alloc::{format, string::String};
use sys::fs::{self, File, Metadata, Walk};
use sys::{Errno, users};

pub fn mkdir(words: &[String]) -> Outcome {
    let options = Options::parse(words, "p m:")?;
    let mode = options
        .value("m")
        .map(|setting| new_mode(setting, 0o777))
        .transpose()?;
    let make = if options.has("p") {
        fs::create_dir_all
    } else {
        fs::create_dir
    };
    for_each(at_least(1, &options.operands)?, |path| {
        make(path, 0o777).about(path)?;
        mode.map_or(Ok(()), |mode| fs::set_permissions(path, mode).about(path))
    })
}

pub fn rmdir(words: &[String]) -> Outcome {
    for_each(at_least(1, &Options::parse(words, "")?.operands)?, |path| {
        fs::remove_dir(path).about(path)
    })
}

pub fn touch(words: &[String]) -> Outcome {
    for_each(at_least(1, &Options::parse(words, "")?.operands)?, |path| {
        let touched = match fs::touch(path) {
            Err(Errno::ENOENT) => File::append(path).map(drop),
            touched => touched,
        };
        touched.about(path)
    })
}

pub fn rm(words: &[String]) -> Outcome {
    let options = Options::parse(words, "f r R")?;
    let is_recursive = options.has("r") || options.has("R");
    let remove = if is_recursive {
        fs::remove_dir_all
    } else {
        fs::remove_file
    };
    let fewest = if options.has("f") { 0 } else { 1 };
    for_each(at_least(fewest, &options.operands)?, |path| {
        if matches!(last_part(path), "." | "..") || last_part(path).starts_with('/') {
            return Err(format!("refusing to remove '{path}'").into());
        }
        match remove(path) {
            Err(Errno::ENOENT) if options.has("f") => Ok(()),
            removed => removed.about(path),
        }
    })
}

/// What `chmod` and `chown` share: `[-R] SETTING FILE...`, where the setting may look like a flag.
fn change_each(
    mut words: &[String],
    change: impl Fn(&str, &Walk, &Metadata) -> Outcome,
) -> Outcome {
    let is_recursive = Options::take_leading(&mut words, "R").has("R");
    let [setting, paths @ ..] = words else {
        return Err(Failure::usage("too few arguments"));
    };
    if paths.is_empty() {
        return Err(Failure::usage("no file is named"));
    }
    for_each(paths, |top| {
        walk(top, |at, found| {
            if !found.is_symlink() {
                change(setting, at, found)?;
            } else if at.depth() == 0 {
                change(setting, at, &at.place().metadata().about(top)?)?;
            }
            Ok(is_recursive)
        })
    })
}

pub fn chmod(words: &[String]) -> Outcome {
    change_each(words, |setting, at, found| {
        let mode = new_mode(setting, found.permissions())?;
        at.place().set_permissions(mode).about(at.path())
    })
}

pub fn chown(words: &[String]) -> Outcome {
    change_each(words, |setting, at, _| {
        let (owner, group) = setting.split_once([':', '.']).unwrap_or((setting, ""));
        let id = |name: &str| match name {
            "" => Ok(u32::MAX),
            _ => users::id(name).ok_or(format!("unknown user or group '{name}'")),
        };
        at.place().chown(id(owner)?, id(group)?).about(at.path())
    })
}

/// `mode` after a change such as `644` or `u+x,go=r`.
fn new_mode(setting: &str, mut mode: u32) -> Outcome<u32> {
    if let Ok(octal @ ..=0o7777) = u32::from_str_radix(setting, 8) {
        return Ok(octal);
    }
    let bits = |letters: &str, table: &[(char, u32)]| {
        let bit = |letter| table.iter().find(|row| row.0 == letter).map(|row| row.1);
        letters
            .chars()
            .try_fold(0, |all, letter| Some(all | bit(letter)?))
    };
    let users = [('u', 0o4700), ('g', 0o2070), ('o', 0o1007), ('a', 0o7777)];
    let rights = [
        ('r', 0o444),
        ('w', 0o222),
        ('x', 0o111),
        ('s', 0o6000),
        ('t', 0o1000),
    ];
    let apply = |mode: u32, clause: &str| {
        let (who, rest) = clause.split_at(clause.find(['+', '-', '='])?);
        let who = bits(if who.is_empty() { "a" } else { who }, &users)?;
        let what = who & bits(&rest[1..], &rights)?;
        Some(match &rest[..1] {
            "+" => mode | what,
            "-" => mode & !what,
            _ => mode & !who | what,
        })
    };
    for clause in setting.split(',') {
        mode = apply(mode, clause).ok_or(format!("bad mode '{setting}'"))?;
    }
    Ok(mode)
}
