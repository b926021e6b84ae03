//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod files;
mod boot_to_home;
mod harness_itself;
