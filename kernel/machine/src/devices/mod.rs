//! The devices that the kernel cannot run without.

pub mod console;
pub mod gic;
pub mod mmio;
pub mod psci;
pub mod timer;
