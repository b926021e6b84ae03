//! The entry point of the library.

#![no_std]
#![no_main]

sdk::main!(lab::components, follow_target_sdk);
