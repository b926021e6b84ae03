//! `/system/bin/toolbox`, which every command is a link to.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

sys::main!(toolbox::main);
