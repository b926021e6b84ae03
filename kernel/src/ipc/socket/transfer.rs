//! Sending and receiving. Linux: `unix_dgram_sendmsg` and `unix_stream_read_generic`.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem;

use linux_raw_sys::net::{MSG_NOSIGNAL, MSG_PEEK, MSG_TRUNC, MSG_WAITALL};

use super::{Address, Envelope, Identity, Message, Rights, Socket, State, Type, announce_room};
use super::{collect_garbage, may_be_in_cycle};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{Events, FileRef, Io, UserBuffer, partial};
use crate::time::Instant;
use crate::{signal, task};

/// A stream is sent in messages of at most this size.
const STREAM_PIECE: usize = 32 << 10;

/// What one `recvmsg` got.
#[derive(Default)]
pub struct Received {
    pub len: usize,
    pub is_truncated: bool,
    pub from: Option<Address>,
    /// Given only under `SO_PASSCRED`.
    pub sender: Option<Identity>,
    pub files: Vec<FileRef>,
}

impl Drop for Received {
    /// A file that was not installed may have been the last way into a cycle of sockets.
    fn drop(&mut self) {
        if self.files.iter().any(may_be_in_cycle) {
            self.files.clear();
            collect_garbage();
        }
    }
}

impl Socket {
    /// Sends all of `buffer`: as one message, unless this is a stream.
    pub fn send(
        self: &Arc<Self>,
        buffer: &mut UserBuffer,
        mut envelope: Envelope,
        to: Option<Address>,
        flags: u32,
        io: Io,
    ) -> Result<usize> {
        let state = self.state.lock();
        let (options, name, is_connected) =
            (state.options, state.name.clone(), state.peer().is_some());
        drop(state);
        let to = to.filter(|_| self.kind != Type::SeqPacket);
        let piece = match self.kind {
            Type::Stream if to.is_some() && is_connected => return Err(Errno::EISCONN),
            Type::Stream if to.is_some() => return Err(Errno::EOPNOTSUPP),
            _ if to.is_none() && !is_connected => return Err(Errno::ENOTCONN),
            Type::Stream => STREAM_PIECE.min(options.send_buffer / 2),
            _ if buffer.len() > options.send_buffer - 32 => return Err(Errno::EMSGSIZE),
            _ => buffer.len(),
        };
        let deadline = options.send_timeout.map(|time| Instant::now() + time);
        let mut sent = 0;
        let mut run = || loop {
            let len = piece.min(buffer.len());
            let envelope = Envelope {
                rights: mem::take(&mut envelope.rights),
                ..envelope
            };
            let mut message = Some(Message::new(buffer, len, name.clone(), envelope)?);
            self.readiness
                .retry_until(deadline, "unix_send", Events::OUT, io, || {
                    self.deliver(
                        &*self.target(to.as_ref())?,
                        &mut message,
                        options.send_buffer,
                    )
                })?;
            sent += len;
            if buffer.is_empty() {
                return Ok(());
            }
            task::checkpoint()?;
        };
        let outcome = run();
        let result = partial(sent, outcome);
        if result == Err(Errno::EPIPE) && self.kind == Type::Stream && flags & MSG_NOSIGNAL == 0 {
            signal::raise(SIGPIPE);
        }
        result
    }

    fn target(&self, to: Option<&Address>) -> Result<Arc<Socket>> {
        let mut state = self.state.lock();
        if !state.sends {
            let error = if self.kind == Type::Stream {
                None
            } else {
                state.error.take()
            };
            return Err(error.unwrap_or(Errno::EPIPE));
        }
        let peer = state.peer_socket();
        drop(state);
        match (to, peer) {
            (Some(address), _) => address.find(self.kind),
            (None, Some(peer)) => Ok(peer),
            (None, None) if self.kind != Type::Datagram => Err(Errno::EPIPE),
            (None, None) => self.disconnect().and(Err(Errno::ECONNREFUSED)),
        }
    }

    fn deliver(
        self: &Arc<Self>,
        to: &Socket,
        message: &mut Option<Message>,
        limit: usize,
    ) -> Result<()> {
        let mut state = to.state.lock();
        match self.kind {
            Type::Datagram if state.is_closed => return Err(Errno::ECONNREFUSED),
            Type::Datagram => state.check_sender(self)?,
            Type::Stream if message.as_ref().is_some_and(|message| message.len() == 0) => {
                return Ok(());
            }
            _ => {}
        }
        if !state.receives {
            return Err(Errno::EPIPE);
        }
        if state.weight >= limit {
            return Err(state.put_off(self));
        }
        state.inbox.try_reserve(1)?;
        state.weight += message.as_ref().map_or(0, Message::weight);
        state.unread += message.as_ref().map_or(0, Message::len);
        state.inbox.extend(message.take());
        drop(state);
        to.readiness.notify(Events::IN);
        Ok(())
    }

    /// Receives one message, or as much of a stream as has come.
    pub fn receive(&self, buffer: &mut UserBuffer, flags: u32, io: Io) -> Result<Received> {
        let timeout = self.state.lock().options.receive_timeout;
        let deadline = timeout.map(|time| Instant::now() + time);
        let (mut received, mut rights) = (Received::default(), Rights::default());
        let outcome = self
            .readiness
            .retry_until(deadline, "unix_receive", Events::IN, io, || {
                let mut state = self.state.lock();
                if self.kind != Type::Datagram && state.peer().is_none() {
                    return Err(if self.kind == Type::Stream {
                        Errno::EINVAL
                    } else {
                        Errno::ENOTCONN
                    });
                }
                let weight = state.weight;
                let outcome = state.take(self.kind, buffer, flags, &mut received, &mut rights);
                if state.weight < weight {
                    super::trim(&mut state.inbox);
                    announce_room(mem::take(&mut state.waiting));
                }
                outcome
            });
        partial(received.len, outcome)?;
        received.files.append(&mut rights.arrive());
        Ok(received)
    }
}

impl State {
    /// A datagram socket that is connected hears only from its peer.
    pub(super) fn check_sender(&self, sender: &Arc<Socket>) -> Result<()> {
        match self.peer() {
            Some(peer) if peer.socket.as_ptr() != Arc::as_ptr(sender) => Err(Errno::EPERM),
            _ => Ok(()),
        }
    }

    /// Moves messages into `buffer`. Their descriptors go to `rights`, to be unpacked with no lock.
    fn take(
        &mut self,
        kind: Type,
        buffer: &mut UserBuffer,
        flags: u32,
        received: &mut Received,
        rights: &mut Rights,
    ) -> Result<()> {
        let peeks = flags & MSG_PEEK != 0;
        let mut index = 0;
        while let Some(message) = self.inbox.get_mut(index) {
            // One read never mixes two writers whom the reader wants to tell apart.
            let sender = message.envelope.sender;
            if received.sender.is_some_and(|first| first != sender) {
                return Ok(());
            }
            let len = match message.copy_to(buffer) {
                // Another attempt would peek at the first messages again.
                Err(_) if index > 0 => return Ok(()),
                copied => copied?,
            };
            received.sender = self
                .options
                .pass_credentials
                .then_some(message.envelope.sender);
            received.from = Some(message.from.clone());
            received.is_truncated = kind != Type::Stream && len < message.len();
            let wants_whole_len = received.is_truncated && flags & MSG_TRUNC != 0;
            received.len += if wants_whole_len { message.len() } else { len };
            let has_rights = !message.envelope.rights.files().is_empty();
            if peeks {
                received.files = message.envelope.rights.files().to_vec();
                index += 1;
            } else {
                mem::swap(rights, &mut message.envelope.rights);
                self.unread -= if kind == Type::Stream {
                    len
                } else {
                    message.len()
                };
                message.consume(len);
                if kind != Type::Stream || message.len() == 0 {
                    self.weight -= message.weight();
                    self.inbox.pop_front();
                }
            }
            if kind != Type::Stream || has_rights || buffer.is_empty() {
                return Ok(());
            }
        }
        if received.len > 0 {
            let waits = flags & MSG_WAITALL != 0 && !peeks && self.receives;
            return if waits { Err(Errno::EAGAIN) } else { Ok(()) };
        }
        match self.error.take() {
            Some(error) => Err(error),
            None if self.receives => Err(Errno::EAGAIN),
            None => Ok(()),
        }
    }
}
