//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod activities;
mod apps;
mod boot_to_home;
mod callers;
mod deep_folders;
mod device;
mod failed_saves;
mod files;
mod gdb;
mod greed;
mod harness_itself;
mod init;
mod isolation;
mod kept_project;
mod kernel;
mod logs;
mod managers;
mod packages;
mod screen;
mod servicemanager;
mod shell;
mod shell_growth;
mod soak;
mod tour;
mod trace;
mod zygote;
