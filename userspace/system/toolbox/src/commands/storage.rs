//! The commands about file systems: their mounts and their room, and what keeps files safe.

use super::files::ls::readable_size;
use super::process::launch::spawn;
use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, at_least, exactly};
use alloc::{format, string::String, vec::Vec};
use sys::fd::Fd;
use sys::fs::{self, File, Space};
use sys::proc::{self, Mount};
use sys::{Errno, abi, process};

pub const MOUNT: &str = "[-t TYPE [-o OPTIONS] SOURCE FOLDER | -o remount,OPTIONS FOLDER]";
pub const FLOCK: &str = "[-snux] DESCRIPTOR | [-snx] FILE COMMAND... | [-snx] FILE -c SCRIPT
  -s shares the lock, -x does not, and -u gives it up. With -n, fail and do not wait.";

/// The words of `mount -o` that are flags. The others are for the file system to read.
const FLAGS: [(&str, u32); 8] = [
    ("defaults", 0),
    ("noatime", abi::MS_NOATIME),
    ("nodev", abi::MS_NODEV),
    ("noexec", abi::MS_NOEXEC),
    ("nosuid", abi::MS_NOSUID),
    ("remount", abi::MS_REMOUNT),
    ("ro", abi::MS_RDONLY),
    ("rw", 0),
];

pub fn df(words: &[String]) -> Outcome {
    let (options, mounts) = (Options::parse(words, "h k")?, proc::mounts()?);
    let devices = options
        .operands
        .iter()
        .map(|path| Ok(fs::metadata(path).about(path)?.dev));
    let devices = Outcome::<Vec<_>>::from_iter(devices)?;
    let title = if options.has("h") {
        "Size"
    } else {
        "1K-blocks"
    };
    outln!("Filesystem {title:>9}      Used Available Use% Mounted on");
    for Mount { source, target, .. } in &mounts {
        let is_named = fs::metadata(target).is_ok_and(|root| devices.contains(&root.dev));
        let Ok(Space { total, available }) = fs::space(target) else {
            continue;
        };
        if is_named || (devices.is_empty() && total > 0) {
            let share = ((total - available) * 100).div_ceil(total.max(1));
            let sizes = [total, total - available, available].map(|bytes| {
                if options.has("h") {
                    format!(" {:>9}", readable_size(bytes))
                } else {
                    format!(" {:9}", bytes / 1024)
                }
            });
            outln!("{source:10}{} {share:3}% {target}", sizes.concat());
        }
    }
    Ok(())
}

pub fn mount(words: &[String]) -> Outcome {
    let mounts = proc::mounts();
    if words.is_empty() {
        for mount in mounts? {
            out!("{} on {} ", mount.source, mount.target);
            outln!("type {} ({})", mount.kind, mount.options);
        }
        return Ok(());
    }
    let options = Options::parse(words, "t: o:")?;
    let asked = options.value("o").unwrap_or("");
    let (mut flags, data) = split_options(asked);
    if flags & abi::MS_REMOUNT == 0 {
        let [source, target] = exactly(&options.operands)?;
        let kind = options.value("t").ok_or(Failure::usage("-t is needed"))?;
        return fs::mount(source, target, kind, flags, &data).about(target);
    }
    // A remount sets all flags anew, so those that the mount has are passed again.
    let target = at_least(1, &options.operands)?[options.operands.len() - 1];
    let is_named = |mount: &&Mount| mount.target == target.trim_end_matches('/');
    if let Some(old) = mounts?.iter().rfind(is_named) {
        flags |= split_options(&old.options).0;
    }
    if asked.split(',').any(|word| word == "rw") {
        flags &= !abi::MS_RDONLY;
    }
    fs::mount("", target, "", flags, &data).about(target)
}

fn split_options(options: &str) -> (u32, String) {
    let (mut flags, mut others) = (0, Vec::new());
    for word in options.split(',') {
        match FLAGS.iter().find(|flag| flag.0 == word) {
            Some(flag) => flags |= flag.1,
            None => others.push(word),
        }
    }
    (flags, others.join(","))
}

pub fn umount(words: &[String]) -> Outcome {
    let [target] = exactly(words)?;
    fs::unmount(target).about(target)
}

pub fn sync(words: &[String]) -> Outcome {
    let paths = Options::parse(words, "")?.operands;
    if paths.is_empty() {
        return Ok(fs::sync()?);
    }
    paths.iter().try_for_each(|path| {
        let file = File::open_with(path, abi::O_RDONLY | abi::O_NONBLOCK, 0);
        file.and_then(|file| file.sync_all()).about(path)
    })
}

/// Android's takes only a descriptor. The forms with a command are util-linux's.
pub fn flock(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+s x u n")?;
    let kind = match ["u", "s"].map(|flag| options.has(flag)) {
        [true, _] => abi::LOCK_UN,
        [_, true] => abi::LOCK_SH,
        _ => abi::LOCK_EX,
    };
    let waits = if options.has("n") { abi::LOCK_NB } else { 0 };
    let lock = |fd: Fd, name: &str| match fd.lock(kind | waits) {
        Err(Errno::EAGAIN) => Err(Failure::Status(1)),
        locked => locked.about(name),
    };
    let operands = at_least(1, &options.operands)?;
    let (name, command) = (operands[0], &words[words.len() - operands.len() + 1..]);
    let command = match command.first() {
        None => return lock(Fd(crate::options::number(name)?), name),
        Some(word) if word == "-c" => [&["sh".into()], command].concat(),
        Some(_) => command.into(),
    };
    let file = match File::open_with(name, abi::O_RDONLY | abi::O_CREAT, 0o666) {
        Err(Errno::EISDIR) => File::open(name),
        file => file,
    };
    let file = file.about(name)?;
    lock(*file, name)?;
    Err(Failure::Status(process::wait(spawn(&command)?)?.1.code()))
}
