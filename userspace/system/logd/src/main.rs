//! `/system/bin/logd`.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

sys::main!(logd::main);
