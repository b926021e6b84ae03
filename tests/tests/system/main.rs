//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod apps;
mod boot_to_home;
mod files;
mod gdb;
mod harness_itself;
mod init;
mod isolation;
mod kernel;
mod logs;
mod packages;
mod servicemanager;
mod shell;
mod soak;
mod tour;
mod trace;
mod zygote;
mod screen;
