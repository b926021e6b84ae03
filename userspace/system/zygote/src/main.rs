//! `app_process64`, the process that every app is forked from. Android: `app_main.cpp`.
//!
//! ```text
//! init ─ exec ─▶ zygote ─ start the VM ─ preload ─┬─ fork ─▶ system_server
//!                                                 └─ for each request: fork ─▶ an app
//! ```
//!
//! No child calls exec. Each begins with a running virtual machine, its classes loaded and the
//! fonts warm, in pages that it shares with zygote until it writes to them. A fork copies only the
//! calling thread, so zygote starts no other and never opens binder.
//!
//! Without `--zygote`, the same program starts a machine and runs one class's `main`.
//!
//! Differs from Android: `ZygoteInit` and system_server are Rust, so the boot needs no Java.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod fork;
mod zygote_init;
mod zygote_server;

use alloc::{format, string::String, vec::Vec};
use java_runtime::{OPTIONS, RuntimeOptions};

sys::main!(app_main);

const USAGE: &str = "\
usage: app_process [OPTION...] DIR --zygote [--start-system-server] [--socket-name=NAME]
       app_process [OPTION...] DIR [--nice-name=NAME] CLASS [ARGUMENT...]";

/// Step 8. AOSP: `app_main.main`.
#[inline(never)]
fn app_main() -> Result<i32, String> {
    liblog::init("Zygote");
    liblog::step!("app_main.main");
    let words = words_with_properties();
    let (options, rest) = match RuntimeOptions::parse(&words) {
        Ok(parsed) => parsed,
        // One option too many in an rc file is no reason to have no apps.
        Err(why) if words.iter().any(|word| word == "--zygote") => {
            log::warn!("{why}; the virtual machine gets no options");
            let ours = words.iter().position(|word| word.starts_with("--"));
            (RuntimeOptions::parse(&[])?.0, &words[ours.unwrap_or(0)..])
        }
        Err(why) => return Err(why),
    };
    // The folder means nothing, on Android too.
    let is_folder = rest.first().is_some_and(|word| !word.starts_with("--"));
    let mut rest = &rest[usize::from(is_folder)..];

    let (mut is_zygote, mut start_system_server) = (false, false);
    let mut socket_name = zygote_protocol::SOCKET_NAME;
    while let [option, others @ ..] = rest
        && option.starts_with("--")
    {
        match option.split_once('=').unwrap_or((option, "")) {
            ("--zygote", "") => is_zygote = true,
            ("--start-system-server", "") => start_system_server = true,
            ("--socket-name", name) => socket_name = name,
            ("--nice-name", name) => sys::process::set_name(name),
            _ => return Err(format!("unknown option {option}\n{USAGE}")),
        }
        rest = others;
    }
    match rest {
        [] if is_zygote => {
            sys::process::set_name("zygote");
            let failure = zygote_init::main(&options, socket_name, start_system_server);
            failure.inspect_err(|why| log::error!("{why}"))
        }
        [class, arguments @ ..] if !is_zygote => {
            let mut thread = java_runtime::start(&options)?;
            java_runtime::run_main(
                java_runtime::Launcher::RuntimeInit,
                &mut thread,
                class,
                arguments,
            )
        }
        _ => Err(format!("give a class name or --zygote\n{USAGE}\n{OPTIONS}")),
    }
}

/// The command line, after the options that the system's properties give. It may override those.
fn words_with_properties() -> Vec<String> {
    let heap_size = properties::get("dalvik.vm.heapsize").map(|size| format!("-Xmx{size}"));
    let given = sys::env::args().into_iter().skip(1);
    heap_size.into_iter().chain(given).collect()
}
