//! `system_probe ROLE [ARGUMENT...]`: does for a test what no everyday tool does.

#![no_std]
#![no_main]

extern crate alloc;

mod faults;
mod nesting;
mod service;
mod sockets;
mod trespass;

mod aidl {
    include!(concat!(env!("OUT_DIR"), "/aidl.rs"));
}

use alloc::{boxed::Box, string::String, vec::Vec};

type Outcome = Result<(), Box<dyn core::error::Error>>;

sys::main!(main);

fn main() -> Outcome {
    liblog::init("Probe");
    let arguments = sys::env::args();
    match Vec::from_iter(arguments[1..].iter().map(String::as_str))[..] {
        ["send", path, kind, text] => sockets::send(path, kind, text),
        ["stall", path, kind, text, count] => sockets::stall(path, kind, text, count.parse()?),
        ["fault", kind] => faults::commit(kind),
        ["nest", depth] => nesting::run_loops(depth.parse()?),
        ["serve", name] => service::serve(name),
        ["watch", name] => service::watch(name),
        ["call", name] => service::call(name),
        ["trespass"] => trespass::attempt_all(),
        _ => Err("no such role".into()),
    }
}
