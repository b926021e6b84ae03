//! Clients that do not keep to a daemon's protocol. In their text, `~` stands for a NUL.

use crate::Outcome;
use alloc::vec::Vec;
use sys::net::{Kind, Socket};

fn connect_and_send(path: &str, kind: &str, text: &str) -> sys::Result<Socket> {
    let kind = match kind {
        "dgram" => Kind::Datagram,
        "seqpacket" => Kind::SeqPacket,
        _ => Kind::Stream,
    };
    let socket = Socket::connect(path, kind)?;
    socket.send_all(text.replace('~', "\0").as_bytes())?;
    Ok(socket)
}

/// Prints all that the daemon answers before it hangs up.
pub fn send(path: &str, kind: &str, text: &str) -> Outcome {
    let socket = connect_and_send(path, kind, text)?;
    if kind != "dgram" {
        let mut answer = [0; 256];
        let length = socket.read(&mut answer).unwrap_or(0);
        sys::println!("{}", answer[..length].escape_ascii());
    }
    Ok(())
}

/// Opens connections, and then neither reads nor writes.
pub fn stall(path: &str, kind: &str, text: &str, count: usize) -> Outcome {
    let _sockets = Vec::from_iter((0..count).map(|_| connect_and_send(path, kind, text)));
    log::info!("stalling on {path}");
    sys::thread::sleep(sys::time::Duration::from_secs(3600));
    Ok(())
}
