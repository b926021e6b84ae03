//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod apps;
mod boot_to_home;
mod files;
mod harness_itself;
mod zygote;
