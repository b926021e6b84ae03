//! The tests that boot Morula in QEMU, one module for each area. The `harness` crate says how.

mod files;
mod harness_itself;
