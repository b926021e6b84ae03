//! `file-probe [limits]`: the corners of the calls on files, one case in each child process.
//!
//! Every case passes on Linux too, which `make conformance` checks. Those that `limits` runs
//! instead are about Morula's own limits.
//!
//! Each case has a tmpfs of its own. `file-probe disk FOLDER` gives it a folder on the disk
//! instead, and adds the cases that need one. `file-probe large PATH MIB` works on one large file.
//!
//! `file-probe hog KIND` takes memory until it is killed, and `file-probe hold KB` takes that much.
//! `file-probe squeeze PATH` is a hog that also reads a file.

#![no_std]
#![no_main]

extern crate alloc;

#[macro_use]
mod calls;

mod contents;
mod crowds;
mod disk;
mod hogs;
mod limits;
mod locks;
mod mappings;
mod names;
mod sockets;
mod terminals;
mod waiting;

use alloc::format;
use alloc::vec::Vec;

use sys::process::{self, Fork};
use sys::{Errno, Result, env, fs, println};

sys::main!(main);

type Case = (&'static str, fn());

const GROUPS: [&[Case]; 8] = [
    names::CASES,
    contents::CASES,
    locks::CASES,
    mappings::CASES,
    sockets::CASES,
    waiting::CASES,
    terminals::CASES,
    crowds::CASES,
];

fn main() -> Result<i32> {
    let arguments = env::args();
    let words = Vec::from_iter(arguments.iter().skip(1).map(|word| word.as_str()));
    let (cases, on_disk) = match words[..] {
        ["hog", ..] => return hogs::run(&arguments[2..]),
        ["hold", ..] => return hogs::hold(&arguments[2..]),
        ["large", path, mebibytes] => {
            disk::large(path, mebibytes.parse().or(Err(Errno::EINVAL))?);
            return Ok(0);
        }
        ["squeeze", path] => disk::squeeze(path),
        ["limits"] => (limits::CASES.into(), None),
        ["disk", folder] => ([&GROUPS.concat(), disk::CASES].concat(), Some(folder)),
        _ => (GROUPS.concat(), None),
    };
    if !fs::exists("/dev/pts") {
        fs::create_dir("/dev/pts", 0o755)?;
        fs::mount("devpts", "/dev/pts", "devpts", 0, "")?;
    }
    let (mut passed, mut failed) = (0, 0);
    for (name, case) in cases {
        let folder = format!("{}/{name}", on_disk.unwrap_or("/tmp"));
        fs::create_dir_all(&folder, 0o755)?;
        match on_disk {
            Some(_) => fs::set_permissions(&folder, 0o1777)?,
            None => fs::mount("tmpfs", &folder, "tmpfs", 0, "")?,
        }
        let Fork::Parent(child) = process::fork()? else {
            fs::umask(0);
            fs::set_current_dir(&folder)?;
            case();
            process::exit(0);
        };
        let (_, status) = process::wait(child)?;
        if on_disk.is_none() {
            fs::unmount(&folder).and_then(|()| fs::remove_dir(&folder))?;
        }
        if status.success() {
            passed += 1;
            println!("ok {name}");
        } else {
            failed += 1;
            println!("FAIL {name}: {status}");
        }
    }
    println!("{passed} passed, {failed} failed");
    Ok(failed.min(1))
}
