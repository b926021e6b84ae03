//! The daemon that `adb` talks to. Android: `adbd`.
//!
//! ```text
//! adb ─ adb server ─ TCP ─ QEMU ─ /dev/vport0p1 ─ transport ─ a socket for each stream ─ a service
//! ```
//!
//! Differs from Android: it listens on a virtio port, not USB or TCP, and asks for no key.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod services;
mod stream;
mod transport;

use sys::fs::{self, File};
use sys::signal::{self, Action, Signal};
use sys::{Result, process, users};

const PORT: &str = "/dev/vport0p1";
/// Set by `adb root`.
const ROOT_PROPERTY: &str = "service.adb.root";

sys::main!(main);

fn main() -> Result<()> {
    liblog::init("adbd");
    signal::set_action(Signal::PIPE, Action::Ignore)?;
    // As on Android: what is pushed, or made by a command, is for other users to read too.
    fs::umask(0);
    let port = File::open_read_write(PORT)?;
    if properties::get_bool(ROOT_PROPERTY) != Some(true) {
        drop_privileges()?;
    }
    transport::serve(port)
}

fn drop_privileges() -> Result<()> {
    use users::{ADB, INET, INPUT, LOG, READPROC, SDCARD_R, SDCARD_RW, SHELL};
    process::set_groups(&[ADB, LOG, INPUT, INET, SDCARD_R, SDCARD_RW, READPROC])?;
    process::set_gid(SHELL)?;
    process::set_uid(SHELL)
}
