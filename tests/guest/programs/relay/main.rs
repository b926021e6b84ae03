//! `relay HEX`: runs a command for the harness, whose `relay.rs` describes the exchange.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};

use sys::fd::{Fd, SeekFrom};
use sys::fs::File;
use sys::process::{self, Fork};
use sys::{Errno, Result, env};

const SHELL: &str = "/system/bin/sh";

sys::main!(main);

fn main() -> Result<()> {
    let command = env::args().last().and_then(|hex| decode(hex));
    let command = command.ok_or(Errno::EINVAL)?;
    // Files rather than pipes: a command may leave a job in the background that keeps them open.
    let (stdout, stderr) = (File::in_memory("stdout")?, File::in_memory("stderr")?);
    let Fork::Parent(child) = process::fork()? else {
        File::open("/dev/null")?.duplicate_to(Fd(0))?;
        stdout.duplicate_to(Fd(1))?;
        stderr.duplicate_to(Fd(2))?;
        let variables = env::vars().into_iter();
        let variables = Vec::from_iter(variables.map(|(name, value)| format!("{name}={value}")));
        return Err(process::exec(SHELL, &["sh", "-c", &command], &variables));
    };
    let (_, status) = process::wait(child)?;

    for (kind, file) in [("out", stdout), ("err", stderr)] {
        file.seek(SeekFrom::Start(0))?;
        for chunk in file.read_to_end()?.chunks(256) {
            send(kind, chunk)?;
        }
    }
    send("end", &[status.code() as u8])
}

/// One write for each frame, so that no log line can land inside it.
fn send(kind: &str, bytes: &[u8]) -> Result<()> {
    let mut frame = format!("@relay-{kind} ").into_bytes();
    for byte in bytes {
        frame.extend([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
    }
    frame.extend(b"@\n");
    Fd(1).write_all(&frame)
}

fn decode(hex: &str) -> Option<String> {
    let pairs = hex.as_bytes().chunks(2);
    let bytes = pairs.map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
    String::from_utf8(bytes.collect::<Option<_>>()?).ok()
}
