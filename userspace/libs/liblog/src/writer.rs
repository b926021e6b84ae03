//! Sends entries to logd, one datagram each. Android: `logd_writer.c`.
//!
//! Differs from Android: when logd's queue is full, a writer waits a moment before it starts to
//! drop lines, because a teaching system should not lose its story to a busy CPU.

use crate::entry::WriteHeader;
use crate::{Buffer, MAX_PAYLOAD, Priority, events, is_loggable};
use sys::net::{Kind, Socket};
use sys::sync::Mutex;
use sys::time::Duration;
use sys::{Errno, Result, poll};
use zerocopy::IntoBytes;

const SOCKET: &str = "/dev/socket/logdw";
const PATIENCE: Duration = Duration::from_secs(2);

static WRITER: Mutex<Writer> = Mutex::new(Writer::new());

/// Logs one message. If logd is not there, or its tag's level is higher, it is lost.
pub fn write(buffer: Buffer, priority: Priority, tag: &str, message: &str) {
    if is_loggable(priority, tag) {
        WRITER.lock().write(buffer, priority, tag, message);
    }
}

/// Closes the socket, which the next line opens again. Android: `__android_log_close`.
///
/// Call it before closing descriptors by number, as a child of zygote does.
pub fn close() {
    *WRITER.lock() = Writer::new();
}

pub(crate) fn write_event(payload: &[u8]) {
    WRITER.lock().write_payload(Buffer::Events, &[payload]);
}

pub(crate) struct Writer {
    socket: Option<Socket>,
    /// Lines lost to a full queue since the last one that got through.
    dropped: i32,
}

impl Writer {
    pub const fn new() -> Self {
        Self {
            socket: None,
            dropped: 0,
        }
    }

    /// Uses no heap, so that a crash can be reported with it.
    pub fn write(&mut self, buffer: Buffer, priority: Priority, tag: &str, message: &str) {
        let parts = [
            &[priority as u8],
            tag.as_bytes(),
            b"\0",
            message.as_bytes(),
            b"\0",
        ];
        self.write_payload(buffer, &parts);
    }

    fn write_payload(&mut self, buffer: Buffer, parts: &[&[u8]]) {
        match self.send(buffer, parts) {
            Ok(()) if self.dropped > 0 => {
                let (tag, count) = (events::tags::liblog.0, core::mem::take(&mut self.dropped));
                let parts = [tag.as_bytes(), &[events::INT], count.as_bytes()];
                let _ = self.send(Buffer::Events, &parts);
            }
            Err(Errno::EAGAIN) => self.dropped = self.dropped.saturating_add(1),
            _ => {}
        }
    }

    fn send(&mut self, buffer: Buffer, parts: &[&[u8]]) -> Result<()> {
        let header = WriteHeader::new(buffer, sys::thread::id(), sys::time::since_epoch());
        let (mut datagram, mut length) = ([0; size_of::<WriteHeader>() + MAX_PAYLOAD], 0);
        for part in [header.as_bytes()].iter().chain(parts) {
            let fitting = part.len().min(datagram.len() - length);
            datagram[length..][..fitting].copy_from_slice(&part[..fitting]);
            length += fitting;
        }
        match self.send_datagram(&datagram[..length]) {
            // logd has restarted, with a new socket.
            Err(error) if error != Errno::EAGAIN && self.socket.take().is_some() => {
                self.send_datagram(&datagram[..length])
            }
            result => result,
        }
    }

    fn send_datagram(&mut self, datagram: &[u8]) -> Result<()> {
        let socket = match &self.socket {
            Some(socket) => socket,
            None => self.socket.insert(connect()?),
        };
        loop {
            match socket.send(datagram) {
                Err(Errno::EAGAIN) if self.dropped == 0 && has_room_soon(socket) => {}
                result => return result.map(drop),
            }
        }
    }
}

/// A socket to logd on which no call waits.
pub fn connect() -> Result<Socket> {
    let socket = Socket::connect(SOCKET, Kind::Datagram)?;
    socket.set_nonblocking(true)?;
    Ok(socket)
}

fn has_room_soon(socket: &Socket) -> bool {
    sys::raw::retry(|| socket.wait_for(poll::WRITABLE, Some(PATIENCE))) == Ok(true)
}
