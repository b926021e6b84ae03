//! Runs a Java program in a virtual machine of its own. Android: `art/dalvikvm/dalvikvm.cc`.
//!
//! Nothing is preloaded here, and nothing is shared with zygote. An app starts the other way: it is
//! forked from a process whose machine is already running.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String};
use java_runtime::{OPTIONS, RuntimeOptions};

sys::main!(main);

const USAGE: &str = "usage: dalvikvm [OPTION...] CLASS [ARGUMENT...]";

fn main() -> Result<i32, String> {
    liblog::init("dalvikvm");
    let words = sys::env::args();
    if let [_, only] = &words[..]
        && ["-help", "--help", "-h"].contains(&only.as_str())
    {
        sys::println!("{USAGE}\n{OPTIONS}");
        return Ok(0);
    }
    let (options, rest) = RuntimeOptions::parse(&words[1..])?;
    let missing = || format!("Class name required\n{USAGE}\n{OPTIONS}");
    let (class, arguments) = rest.split_first().ok_or_else(missing)?;
    if class.starts_with('-') {
        return Err(format!("Unrecognized option {class}"));
    }
    let mut thread = java_runtime::start(&options)?;
    java_runtime::run_main(
        java_runtime::Launcher::Dalvikvm,
        &mut thread,
        class,
        arguments,
    )
}
