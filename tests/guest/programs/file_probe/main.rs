//! `file-probe [limits]`: the corners of the calls on files, one case in each child process.
//!
//! Every case passes on Linux too, which `make conformance` checks. Those that `limits` runs
//! instead are about Morula's own limits.
//!
//! `file-probe hog KIND` takes memory until it is killed, and `file-probe hold KB` takes that much.

#![no_std]
#![no_main]

extern crate alloc;

#[macro_use]
mod calls;

mod contents;
mod crowds;
mod hogs;
mod limits;
mod mappings;
mod names;
mod sockets;
mod terminals;
mod waiting;

use alloc::format;

use sys::process::{self, Fork};
use sys::{Result, env, fs, println};

sys::main!(main);

fn main() -> Result<i32> {
    let arguments = env::args();
    let groups: &[_] = match arguments.get(1) {
        Some(word) if word == "hog" => return hogs::run(&arguments[2..]),
        Some(word) if word == "hold" => return hogs::hold(&arguments[2..]),
        Some(word) if word == "limits" => &[limits::CASES],
        _ => &[
            names::CASES,
            contents::CASES,
            mappings::CASES,
            sockets::CASES,
            waiting::CASES,
            terminals::CASES,
            crowds::CASES,
        ],
    };
    if !fs::exists("/dev/pts") {
        fs::create_dir("/dev/pts", 0o755)?;
        fs::mount("devpts", "/dev/pts", "devpts", 0, "")?;
    }
    let (mut passed, mut failed) = (0, 0);
    for (name, case) in groups.concat() {
        let folder = format!("/tmp/{name}");
        fs::create_dir_all(&folder, 0o755)?;
        fs::mount("tmpfs", &folder, "tmpfs", 0, "")?;
        let Fork::Parent(child) = process::fork()? else {
            fs::umask(0);
            fs::set_current_dir(&folder)?;
            case();
            process::exit(0);
        };
        let (_, status) = process::wait(child)?;
        fs::unmount(&folder).and_then(|()| fs::remove_dir(&folder))?;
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
