//! The file formats that the kernel reads: the initrd's archive, and a program's headers.
//!
//! Their bytes come from outside, and may be anything. So the readers are kept apart from the
//! kernel: they do no I/O, and are tested and fuzzed on the host.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod cpio;
pub mod elf;
