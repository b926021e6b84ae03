//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod apps;
mod boot_to_home;
mod files;
mod harness_itself;
mod init;
mod isolation;
mod logs;
mod packages;
mod servicemanager;
mod shell;
mod soak;
mod zygote;
mod screen;
