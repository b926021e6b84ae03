//! adb's wire formats, with no I/O. Android: `adb.h`, `services.cpp` and `shell_protocol.h`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod protocol;

pub use protocol::{packet, request, shell};
