//! `/init`, the one program that the kernel starts.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

sys::main!(init::main);
