//! The commands that give a file a second place or name: `cp`, `mv` and `ln`.

use super::{join, last_part, walk};
use crate::failure::{About, Outcome};
use crate::input::for_each;
use crate::options::{Options, at_least};
use alloc::{ffi::CString, format, string::String, vec};
use core::fmt::Display;
use sys::abi::{O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY};
use sys::fs::{self, Cursor, Metadata, Place};
use sys::{Errno, users};

/// A place, and what a message calls it.
type Named<'a> = (Place<'a>, &'a dyn Display);

/// Does `work` for `FROM TO`, or for each of `FROM... FOLDER`.
fn for_each_pair(options: &Options, mut work: impl FnMut(&str, &str) -> Outcome) -> Outcome {
    let operands = at_least(2, &options.operands)?;
    let (sources, target) = (
        &operands[..operands.len() - 1],
        operands[operands.len() - 1],
    );
    if fs::metadata(target).is_ok_and(|found| found.is_dir()) {
        return for_each(sources, |source| {
            work(source, &join(target, last_part(source)))
        });
    }
    match sources {
        [source] => work(source, target),
        _ => Err(Errno::ENOTDIR).about(target),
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
            found => {
                let (source, target) = (CString::new(from)?, CString::new(to)?);
                let (source, target) = (Place::of(&source), Place::of(&target));
                copy_one((source, &from), (target, &to), &found, keeps_owner)
            }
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

fn is_same(one: &Metadata, place: Place) -> bool {
    let other = place.metadata();
    other.is_ok_and(|other| (one.dev, one.ino) == (other.dev, other.ino))
}

fn copy_tree(from: &str, to: &str, keeps_owner: bool) -> Outcome {
    // The cursor goes through the copy as the walk goes through the original.
    let (top, mut cursor) = (CString::new(to)?, Cursor::default());
    walk(from, |at, found| {
        if found.is_dir() && is_same(found, Place::of(&top)) {
            return Err(format!("cannot copy {from} into itself").into());
        }
        let below = at.path()[from.len()..].trim_start_matches('/');
        let (name, slash) = match at.depth() {
            0 => (&*top, ""),
            _ => (at.place().name, if to.ends_with('/') { "" } else { "/" }),
        };
        let title = format_args!("{to}{slash}{below}");
        while cursor.depth() > at.depth() {
            cursor.leave().about(title)?;
        }
        if found.is_dir() && at.depth() == 0 {
            fs::create_dir_all(to, found.permissions() | 0o700).about(to)?;
        }
        let target = (cursor.place(name), &title as &dyn Display);
        copy_one((at.place(), &at.path()), target, found, keeps_owner)?;
        if found.is_dir() {
            cursor.enter(name, true).about(title)?;
        }
        Ok(true)
    })
}

fn copy_one(from: Named, to: Named, found: &Metadata, keeps_owner: bool) -> Outcome {
    let ((source, from), (target, to)) = (from, to);
    if found.is_symlink() {
        let _ = target.remove_file();
        return target.symlink(&source.read_link().about(from)?).about(to);
    } else if found.is_dir() {
        if !target.metadata().is_ok_and(|there| there.is_dir()) {
            target.create_dir(found.permissions() | 0o700).about(to)?;
        }
    } else if is_same(found, target) {
        return Err(format!("{from} and {to} are the same file").into());
    } else {
        let source = source.open_with(O_RDONLY, 0).about(from)?;
        let (flags, mut buffer) = (O_WRONLY | O_CREAT | O_TRUNC, vec![0; 64 * 1024]);
        let mode = found.permissions() & 0o777;
        let target = target.open_with(flags, mode).about(to)?;
        while let length @ 1.. = source.read(&mut buffer).about(from)? {
            target.write_all(&buffer[..length]).about(to)?;
        }
    }
    if keeps_owner {
        target.chown(found.uid, found.gid).about(to)?;
        target.set_permissions(found.permissions()).about(to)?;
    }
    Ok(())
}
