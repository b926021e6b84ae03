//! The harness of the tests that run in QEMU.
//!
//! ```ignore
//! let mut system = Boot::new().cpus(4).file("/data/note", "hello").start();
//! assert_eq!(system.ok("cat /data/note"), "hello");
//! system.ok("am start -n org.morula.lab/.Standard");
//! system.wait_for("Standard#1 onResume");
//! ```
//!
//! The first test builds the images, so plain `cargo test` works. Each wait has a time-out, and a
//! test that fails prints its whole console. Cargo runs one test, and so one QEMU, on each core.
//!
//! `KERNEL=linux` boots the same rootfs on Debian's Linux. `SMP`, `MEM` and `PROFILE` change the
//! defaults, and `TIMEOUT` the seconds that one wait may take.

#![forbid(unsafe_code)]

mod adb;
pub mod apps;
mod boot;
mod desktop;
mod disk;
mod gdb;
pub mod java;
pub mod judge;
pub mod probe;
mod relay;
mod setup;
mod system;

pub use adb::Adb;
pub use boot::Boot;
pub use desktop::Desktop;
pub use disk::{Disk, WriteLog};
pub use gdb::gdb;
pub use morula;
pub use relay::Output;
pub use serde_json::json;
pub use setup::{
    built, current_qemu, images, jdk, on_linux, optional_tool, root, shared_file, timeout,
};
pub use system::System;
