//! The commands that make, move and remove files, and change who may use them.

use super::{join, last_part, walk};
use crate::failure::{About, Failure, Outcome};
use crate::input::for_each;
use crate::options::Options;
use alloc::{format, string::String, vec};
use sys::abi::{O_CREAT, O_TRUNC, O_WRONLY};
use sys::fs::{self, File, Metadata};
use sys::{Errno, users};

pub fn mkdir(words: &[String]) -> Outcome {
    let options = Options::parse(words, "p m:")?;
    let mode = options
        .value("m")
        .map(|it| new_mode(it, 0o777))
        .transpose()?;
    let make = if options.has("p") {
        fs::create_dir_all
    } else {
        fs::create_dir
    };
    for_each(options.at_least(1)?, |path| {
        make(path, 0o777).about(path)?;
        mode.map_or(Ok(()), |mode| fs::set_permissions(path, mode).about(path))
    })
}

pub fn rmdir(words: &[String]) -> Outcome {
    for_each(Options::parse(words, "")?.at_least(1)?, |path| {
        fs::remove_dir(path).about(path)
    })
}

pub fn touch(words: &[String]) -> Outcome {
    for_each(Options::parse(words, "")?.at_least(1)?, |path| {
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
    for_each(options.at_least((!options.has("f")).into())?, |path| {
        if matches!(last_part(path), "." | "..") || last_part(path).starts_with('/') {
            return Err(format!("refusing to remove '{path}'").into());
        }
        match remove(path) {
            Err(Errno::ENOENT) if options.has("f") => Ok(()),
            removed => removed.about(path),
        }
    })
}

/// Does `work` for `FROM TO`, or for each of `FROM... FOLDER`.
fn for_each_pair(options: &Options, mut work: impl FnMut(&str, &str) -> Outcome) -> Outcome {
    let operands = options.at_least(2)?;
    let (sources, target) = (
        &operands[..operands.len() - 1],
        operands[operands.len() - 1],
    );
    match fs::metadata(target).is_ok_and(|found| found.is_dir()) {
        true => for_each(sources, |source| {
            work(source, &join(target, last_part(source)))
        }),
        false if sources.len() == 1 => work(sources[0], target),
        false => Err(Errno::ENOTDIR).about(target),
    }
}

pub fn cp(words: &[String]) -> Outcome {
    let options = Options::parse(words, "a f p r R")?;
    let keeps_owner = options.has("a") || options.has("p");
    for_each_pair(&options, |from, to| {
        if options.has("r") || options.has("R") || options.has("a") {
            return copy_tree(from, to, keeps_owner);
        }
        match fs::metadata(from).about(from)? {
            found if found.is_dir() => {
                Err(format!("{from} is a directory; -r copies those").into())
            }
            found => copy_one(from, to, &found, keeps_owner),
        }
    })
}

pub fn mv(words: &[String]) -> Outcome {
    for_each_pair(&Options::parse(words, "f")?, |from, to| {
        match fs::rename(from, to) {
            Err(Errno::EXDEV) => {
                copy_tree(from, to, sys::process::uid() == users::ROOT)?;
                fs::remove_dir_all(from).about(from)
            }
            moved => moved.about(format_args!("{from} to {to}")),
        }
    })
}

pub fn ln(words: &[String]) -> Outcome {
    let options = Options::parse(words, "f s")?;
    let link = if options.has("s") {
        fs::symlink
    } else {
        fs::hard_link
    };
    for_each_pair(&options, |from, to| {
        if options.has("f") && from != to {
            let _ = fs::remove_file(to);
        }
        link(from, to).about(to)
    })
}

fn is_same(one: &Metadata, path: &str) -> bool {
    fs::metadata(path).is_ok_and(|other| (one.dev, one.ino) == (other.dev, other.ino))
}

fn copy_tree(from: &str, to: &str, keeps_owner: bool) -> Outcome {
    walk(from, &mut |path, found, _| {
        if found.is_dir() && is_same(found, to) {
            return Err(format!("cannot copy {from} into itself").into());
        }
        let target = match path[from.trim_end_matches('/').len()..].trim_matches('/') {
            "" => to.into(),
            below => join(to, below),
        };
        copy_one(path, &target, found, keeps_owner).map(|()| true)
    })
}

fn copy_one(from: &str, to: &str, found: &Metadata, keeps_owner: bool) -> Outcome {
    if found.is_symlink() {
        let _ = fs::remove_file(to);
        return fs::symlink(&fs::read_link(from).about(from)?, to).about(to);
    } else if found.is_dir() {
        fs::create_dir_all(to, found.permissions() | 0o700).about(to)?;
    } else if is_same(found, to) {
        return Err(format!("{from} and {to} are the same file").into());
    } else {
        let (source, mut buffer) = (File::open(from).about(from)?, vec![0; 64 * 1024]);
        let flags = O_WRONLY | O_CREAT | O_TRUNC;
        let target = File::open_with(to, flags, found.permissions() & 0o777).about(to)?;
        while let length @ 1.. = source.read(&mut buffer).about(from)? {
            target.write_all(&buffer[..length]).about(to)?;
        }
    }
    if keeps_owner {
        fs::chown(to, found.uid, found.gid).about(to)?;
        fs::set_permissions(to, found.permissions()).about(to)?;
    }
    Ok(())
}

/// What `chmod` and `chown` share: `[-R] SETTING FILE...`, where the setting may look like a flag.
fn change_each(words: &[String], change: impl Fn(&str, &str, &Metadata) -> Outcome) -> Outcome {
    let is_recursive = words.first().is_some_and(|flag| flag == "-R");
    let [setting, paths @ ..] = &words[is_recursive.into()..] else {
        return Err(Failure::usage("too few arguments"));
    };
    if paths.is_empty() {
        return Err(Failure::usage("no file is named"));
    }
    for_each(paths, |top| {
        walk(top, &mut |path, found, depth| {
            if !found.is_symlink() {
                change(setting, path, found)?;
            } else if depth == 0 {
                change(setting, path, &fs::metadata(path).about(path)?)?;
            }
            Ok(is_recursive)
        })
    })
}

pub fn chmod(words: &[String]) -> Outcome {
    change_each(words, |setting, path, found| {
        fs::set_permissions(path, new_mode(setting, found.permissions())?).about(path)
    })
}

pub fn chown(words: &[String]) -> Outcome {
    change_each(words, |setting, path, _| {
        let (owner, group) = setting.split_once([':', '.']).unwrap_or((setting, ""));
        let id = |name: &str| match name {
            "" => Ok(u32::MAX),
            _ => users::id(name).ok_or(format!("unknown user or group '{name}'")),
        };
        fs::chown(path, id(owner)?, id(group)?).about(path)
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
