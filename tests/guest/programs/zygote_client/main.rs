//! `zygote_client [--stall] LINE...` sends the lines to zygote, and prints its answer as numbers.
//!
//! With `--stall` it keeps the connection open, and then also waits for zygote to close it.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use sys::net::{Kind, Socket};

sys::main!(main);

fn main() -> sys::Result<()> {
    let mut lines = sys::env::args().split_off(1);
    let stalls = lines.first().is_some_and(|word| word == "--stall");
    let socket = Socket::connect("/dev/socket/zygote", Kind::Stream)?;
    socket.send_all((lines.split_off(stalls.into()).join("\n") + "\n").as_bytes())?;
    if !stalls {
        socket.shutdown_write()?;
    }
    sys::println!("{:?}", socket.read_to_end().unwrap_or_default());
    Ok(())
}
