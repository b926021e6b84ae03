//! The core library's native methods that need only the system, and not the machine's insides.
//! Android: `libjavacore` and `libopenjdk`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod files;
mod math;
mod system;
mod zip;

use vm::natives::Natives;

/// Every table.
pub const TABLES: &[&[Natives]] = &[files::NATIVES, math::NATIVES, system::NATIVES, zip::NATIVES];
