//! The compositor's process. The library beside this file has all that it does.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

sys::main!(surfaceflinger::main);
