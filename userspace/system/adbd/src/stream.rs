//! The two ends of a stream inside adbd: a pair of sockets between the transport and a service.
//! Android: `asocket`, in `sockets.cpp`.
//!
//! When the client closes a stream, its socket closes at once, so that a service hears of that
//! whatever it is doing. What the service had not yet taken is left where it finds it next.
//!
//! Differs from Android, which keeps the socket open until the service has taken everything.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::mem;

use sys::fd::Fd;
use sys::net::{Kind, Socket};
use sys::poll::{self, CLOSED, PollFd};
use sys::sync::Mutex;
use sys::{Errno, Result};

/// What waits in sockets is charged to the shell's uid, which may have 8 MiB, and twenty stalled
/// streams with the usual buffers would leave nothing for the others. But small buffers are ten
/// times as slow. So the first few streams get large ones, and all of them can stall at once.
const FAST_STREAMS: usize = 6;
const LARGE_BUFFER: u32 = 48 << 10;
const SMALL_BUFFER: u32 = 4 << 10;

/// The transport's end. Dropping it closes the stream.
pub struct TransportEnd {
    pub socket: Socket,
    /// What the client has sent, and the socket has had no room for.
    pub inbound: VecDeque<u8>,
    leftover: Arc<Mutex<VecDeque<u8>>>,
}

/// The client, as a service sees it.
pub struct Client {
    socket: Socket,
    buffer_size: u32,
    leftover: Arc<Mutex<VecDeque<u8>>>,
}

/// A new stream, beside so many `others`.
pub fn open(others: usize) -> Result<(TransportEnd, Client)> {
    let buffer_size = if others < FAST_STREAMS {
        LARGE_BUFFER
    } else {
        SMALL_BUFFER
    };
    let (ours, theirs) = socket_pair(buffer_size)?;
    ours.set_nonblocking(true)?;
    let leftover = Arc::new(Mutex::new(VecDeque::new()));
    let end = TransportEnd {
        socket: ours,
        inbound: VecDeque::new(),
        leftover: leftover.clone(),
    };
    let client = Client {
        socket: theirs,
        buffer_size,
        leftover,
    };
    Ok((end, client))
}

fn socket_pair(buffer_size: u32) -> Result<(Socket, Socket)> {
    let (one, other) = Socket::pair(Kind::Stream)?;
    one.set_send_buffer(buffer_size)?;
    other.set_send_buffer(buffer_size)?;
    Ok((one, other))
}

impl Drop for TransportEnd {
    /// The socket closes only after this, so a service that has seen its end finds the rest.
    fn drop(&mut self) {
        *self.leftover.lock() = mem::take(&mut self.inbound);
    }
}

impl Client {
    /// For `poll`. It reports `CLOSED` once the client has left, even if there is more to read.
    pub fn fd(&self) -> Fd {
        *self.socket
    }

    /// Two more sockets for this stream's bytes, which hold no more than its own.
    pub fn socket_pair(&self) -> Result<(Socket, Socket)> {
        socket_pair(self.buffer_size)
    }

    /// Fails with `EPIPE` if the client has left.
    pub fn send(&self, bytes: &[u8]) -> Result<()> {
        self.socket.send_all(bytes)
    }

    /// Gives 0 when the client has left, and all that it sent has been read.
    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        match self.socket.read(buffer) {
            // The error says only that the client left some of our bytes unread.
            Ok(0) | Err(Errno::ECONNRESET) => {
                let mut leftover = self.leftover.lock();
                let (first, _) = leftover.as_slices();
                let len = buffer.len().min(first.len());
                buffer[..len].copy_from_slice(&first[..len]);
                leftover.drain(..len);
                Ok(len)
            }
            other => other,
        }
    }

    /// Fails with `EPIPE` if the client has left before it sent that much.
    pub fn read_exact(&self, mut buffer: &mut [u8]) -> Result<()> {
        while !buffer.is_empty() {
            match self.read(buffer)? {
                0 => return Err(Errno::EPIPE),
                len => buffer = &mut buffer[len..],
            }
        }
        Ok(())
    }

    /// Waits until `fd` is ready for `events`. Fails with `EPIPE` if the client leaves first.
    pub fn wait_for(&self, fd: Fd, events: u32) -> Result<()> {
        let mut fds = [PollFd::new(fd, events), PollFd::new(self.fd(), CLOSED)];
        poll::poll(&mut fds, None)?;
        match fds[0].ready() {
            0 => Err(Errno::EPIPE),
            _ => Ok(()),
        }
    }
}
