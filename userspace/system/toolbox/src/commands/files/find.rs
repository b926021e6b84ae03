//! The commands that look for files and tell of them.

use super::ls::{mode_text, readable_size};
use super::{last_part, walk};
use crate::failure::{About, Failure, Outcome};
use crate::input::for_each;
use crate::language::pattern::Pattern;
use crate::options::{Options, at_least, exactly, number};
use alloc::{format, string::String, string::ToString};
use sys::{fs, users};

pub fn find(words: &[String]) -> Outcome {
    let first_test = words.iter().position(|word| word.starts_with('-'));
    let (tops, tests) = words.split_at(first_test.unwrap_or(words.len()));
    let (mut name, mut kind, mut deepest) = (Pattern::new("*"), None, usize::MAX);
    for test in tests.chunks(2) {
        match (test[0].as_str(), test.get(1)) {
            ("-name", Some(pattern)) => name = Pattern::new(pattern),
            ("-type", Some(letter)) => kind = Some(letter.replace('f', "-")),
            ("-maxdepth", Some(depth)) => deepest = number(depth)?,
            (other, _) => return Err(Failure::usage(format_args!("bad test '{other}'"))),
        }
    }
    let here = [".".into()];
    for_each(if tops.is_empty() { &here } else { tops }, |top| {
        walk(top, |at, found| {
            let path = at.path();
            let is_kind = kind
                .as_ref()
                .is_none_or(|letter| mode_text(found.mode).starts_with(letter));
            if is_kind && name.matches(last_part(path)) {
                outln!("{path}");
            }
            Ok(at.depth() < deepest)
        })
    })
}

pub fn du(words: &[String]) -> Outcome {
    let options = Options::parse(words, "h k s")?;
    let tops = if options.operands.is_empty() {
        &["."]
    } else {
        &options.operands[..]
    };
    for_each(tops, |top| {
        let mut bytes = 0;
        walk(top, |_, found| {
            bytes += found.blocks * 512;
            Ok(true)
        })?;
        if options.has("h") {
            outln!("{}\t{top}", readable_size(bytes))
        } else {
            outln!("{}\t{top}", bytes / 1024)
        }
        Ok(())
    })
}

pub fn stat(words: &[String]) -> Outcome {
    let options = Options::parse(words, "c:")?;
    let format = options
        .value("c")
        .unwrap_or("%n: %s bytes, %a (%A), %U:%G, inode %i");
    for_each(at_least(1, &options.operands)?, |path| {
        let found = fs::symlink_metadata(path).about(path)?;
        let (mut letters, mut line) = (format.chars(), String::new());
        while let Some(letter) = letters.next() {
            line += &match (letter == '%').then(|| letters.next()).flatten() {
                None | Some('%') => letter.to_string(),
                Some('n') => path.to_string(),
                Some('s') => found.size.to_string(),
                Some('a') => format!("{:o}", found.permissions()),
                Some('A') => mode_text(found.mode),
                Some('u') => found.uid.to_string(),
                Some('U') => users::name(found.uid),
                Some('g') => found.gid.to_string(),
                Some('G') => users::name(found.gid),
                Some('h') => found.nlink.to_string(),
                Some('i') => found.ino.to_string(),
                Some('Y') => found.modified().as_secs().to_string(),
                Some(other) => return Err(format!("unknown field %{other}").into()),
            };
        }
        outln!("{line}");
        Ok(())
    })
}

pub fn readlink(words: &[String]) -> Outcome {
    let [path] = exactly(words)?;
    outln!("{}", fs::read_link(path).about(path)?);
    Ok(())
}

pub fn cmp(words: &[String]) -> Outcome {
    let [first, second] = exactly(words)?;
    let (one, other) = (
        fs::read(first).about(first)?,
        fs::read(second).about(second)?,
    );
    if one == other {
        return Ok(());
    }
    let alike = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    outln!("{first} {second} differ: char {}", alike + 1);
    Err(Failure::Status(1))
}

pub fn pwd(_: &[String]) -> Outcome {
    outln!("{}", fs::current_dir()?);
    Ok(())
}

pub fn which(words: &[String]) -> Outcome {
    let search_path = sys::env::var("PATH").unwrap_or_default();
    for_each(words, |name| {
        let path = crate::sh::find_program(name, &search_path);
        outln!("{}", path.ok_or(format!("{name}: not found"))?);
        Ok(())
    })
}
