//! `app_process64`, the process that every app is forked from. Android: `app_main.cpp`.
//!
//! ```text
//! init ─ exec ─▶ zygote ─ preload ─┬─ fork ─▶ system_server
//!                                  └─ for each request on its socket: fork ─▶ an app
//! ```
//!
//! No child calls exec. Each begins with the runtime loaded and warm, in pages that it shares with
//! zygote until it writes to them. A fork copies only the calling thread, so zygote starts no other
//! and never opens binder.
//!
//! Differs from Android: the code is native, so there is no `startVm` and no JNI.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod fork;
mod zygote_init;
mod zygote_server;

use alloc::string::String;

sys::main!(app_main);

const USAGE: &str = "usage: app_process64 [-X...] DIR --zygote [--start-system-server] \
    [--socket-name=NAME]";

#[inline(never)]
fn app_main() -> Result<(), String> {
    liblog::init("Zygote");
    liblog::step!("app_main.main");
    let arguments = sys::env::args();
    let (mut is_zygote, mut start_system_server) = (false, false);
    let mut socket_name = zygote_protocol::SOCKET_NAME;
    // The virtual machine's options and the parent folder come first, and mean nothing here.
    let options = arguments
        .iter()
        .skip(1)
        .skip_while(|word| !word.starts_with("--"));
    for option in options {
        match option.split_once('=').unwrap_or((option, "")) {
            ("--zygote", "") => is_zygote = true,
            ("--start-system-server", "") => start_system_server = true,
            ("--socket-name", name) => socket_name = name,
            _ => return Err(alloc::format!("unknown option {option}\n{USAGE}")),
        }
    }
    if !is_zygote {
        return Err(USAGE.into());
    }
    sys::process::set_name("zygote");
    let failure = zygote_init::main(socket_name, start_system_server);
    failure.inspect_err(|why| log::error!("{why}"))
}
