//! `ls`

use super::for_each_name;
use crate::failure::{About, Outcome};
use crate::input::for_each;
use crate::options::Options;
use alloc::{ffi::CString, format, string::String, string::ToString, vec::Vec};
use core::cmp::Reverse;
use sys::fs::{self, Metadata, Place, Walk};
use sys::{abi, fd::Fd, terminal, time::DateTime, users};

struct Entry {
    name: String,
    found: Metadata,
    /// What it points to, if it is a symbolic link.
    link: Option<CString>,
}

impl Entry {
    fn new(place: Place, found: Metadata) -> Self {
        Self {
            name: place.name.to_string_lossy().into(),
            link: found
                .is_symlink()
                .then(|| place.read_link().unwrap_or_default()),
            found,
        }
    }
}

pub fn ls(words: &[String]) -> Outcome {
    let options = Options::parse(words, "a A d h l n r R S t 1")?;
    let paths = if options.operands.is_empty() {
        &["."]
    } else {
        &options.operands[..]
    };
    let mut entries = Vec::new();
    let looked_up = for_each(paths, |path| {
        let follows = !options.has("l") && !options.has("d");
        let followed = fs::metadata(path).ok().filter(|_| follows);
        let found = followed
            .map_or_else(|| fs::symlink_metadata(path), Ok)
            .about(path)?;
        entries.push(Entry::new(Place::of(&CString::new(*path)?), found));
        Ok(())
    });
    let is_opened = |entry: &Entry| entry.found.is_dir() && !options.has("d");
    let (folders, files): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_opened);
    let mut gap = if files.is_empty() { "" } else { "\n" };
    print(files, &options)?;
    let has_titles = paths.len() > 1 || options.has("R");
    let list_tree = |top: Entry| {
        for_each_name(&top.name, |at| {
            let (place, is_top) = (at.place(), at.depth() == 0);
            let is_folder = || place.symlink_metadata().is_ok_and(|found| found.is_dir());
            let is_listed = is_top || options.has("R") && is_shown(&place, &options) && is_folder();
            if !is_listed {
                return Ok(());
            }
            at.enter_following(is_top).about(at.path())?;
            if has_titles {
                outln!("{}{}:", core::mem::replace(&mut gap, "\n"), at.path());
            }
            print_folder(at, &options)
        })
    };
    for_each(folders, list_tree).and(looked_up)
}

fn is_shown(place: &Place, options: &Options) -> bool {
    !place.name.to_bytes().starts_with(b".") || options.has("a") || options.has("A")
}

/// Lists the folder that a walk has just entered.
fn print_folder(at: &Walk, options: &Options) -> Outcome {
    let dots = [c".", c".."].into_iter().filter(|_| options.has("a"));
    let places = at.contents().filter(|place| is_shown(place, options));
    let places = places.chain(dots.map(|name| at.inside(name)));
    let entries =
        places.filter_map(|place| Some(Entry::new(place, place.symlink_metadata().ok()?)));
    let entries = Vec::from_iter(entries);
    if options.has("l") {
        let blocks = entries.iter().map(|entry| entry.found.blocks / 2);
        outln!("total {}", blocks.sum::<u64>());
    }
    print(entries, options)
}

fn print(mut entries: Vec<Entry>, options: &Options) -> Outcome {
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    if options.has("t") {
        entries.sort_by_key(|entry| Reverse(entry.found.modified()));
    } else if options.has("S") {
        entries.sort_by_key(|entry| Reverse(entry.found.size));
    }
    if options.has("r") {
        entries.reverse();
    }
    let is_terminal = terminal::is_terminal(Fd::STDOUT);
    for entry in entries.iter_mut().filter(|_| is_terminal) {
        entry.name = entry.name.replace(char::is_control, "?");
    }
    if options.has("l") || options.has("n") {
        return print_long(&entries, options);
    }
    let width = entries
        .iter()
        .map(|entry| entry.name.chars().count() + 2)
        .max()
        .unwrap_or(1);
    let columns = match terminal::size(Fd::STDOUT) {
        Ok(size) if !options.has("1") => (usize::from(size.columns).max(80) / width).max(1),
        _ => 1,
    };
    let rows = entries.len().div_ceil(columns);
    for row in 0..rows {
        let names = Vec::from_iter(entries[row..].iter().step_by(rows).map(|entry| &entry.name));
        for name in &names[..names.len() - 1] {
            out!("{name:width$}");
        }
        outln!("{}", names[names.len() - 1]);
    }
    Ok(())
}

fn print_long(entries: &[Entry], options: &Options) -> Outcome {
    let user = |id: u32| {
        if options.has("n") {
            id.to_string()
        } else {
            users::name(id)
        }
    };
    let cells = Vec::from_iter(entries.iter().map(|Entry { found, .. }| {
        let size = match found.mode & abi::S_IFMT {
            abi::S_IFCHR | abi::S_IFBLK => format!("{}, {:3}", found.rdev >> 8, found.rdev & 0xff),
            _ if options.has("h") => readable_size(found.size),
            _ => found.size.to_string(),
        };
        [
            found.nlink.to_string(),
            user(found.uid),
            user(found.gid),
            size,
        ]
    }));
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|at| cells.iter().map(|row| row[at].len()).max().unwrap_or(0));
    for (entry, [links, owner, group, size]) in entries.iter().zip(cells) {
        let time = DateTime::from_epoch(entry.found.modified().as_secs()).to_string();
        let (mode, time) = (
            mode_text(entry.found.mode),
            &time[..time.len() - ":00".len()],
        );
        out!(
            "{mode} {links:>a$} {owner:b$} {group:c$} {size:>d$} {time} {}",
            entry.name
        );
        match &entry.link {
            Some(target) => outln!(" -> {}", target.to_string_lossy()),
            None => outln!(""),
        }
    }
    Ok(())
}

/// `1.5K`, `23M`
pub fn readable_size(bytes: u64) -> String {
    let unit = (bytes.checked_ilog2().unwrap_or(0) / 10) as usize;
    let value = bytes as f64 / (1_u64 << (10 * unit)) as f64;
    let decimals = usize::from(unit > 0 && value < 9.95);
    format!(
        "{value:.decimals$}{}",
        ["", "K", "M", "G", "T", "P", "E"][unit]
    )
}

/// `drwxr-x--x`
pub fn mode_text(mode: u32) -> String {
    let mut text = String::from(b"?pc?d?b?-?l?s???"[(mode >> 12 & 15) as usize] as char);
    for (shift, special, letters) in [
        (6, 0o4000, b"-xSs"),
        (3, 0o2000, b"-xSs"),
        (0, 0o1000, b"-xTt"),
    ] {
        let bits = mode >> shift;
        text.push(if bits & 4 != 0 { 'r' } else { '-' });
        text.push(if bits & 2 != 0 { 'w' } else { '-' });
        text.push(letters[(bits & 1) as usize + 2 * usize::from(mode & special != 0)].into());
    }
    text
}
