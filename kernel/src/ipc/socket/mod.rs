//! Unix sockets: stream, datagram and sequenced packets. Linux: `net/unix/af_unix.c`.
//!
//! Each socket has an inbox of messages, which senders fill. Only `connect` holds two sockets'
//! locks. Nothing drops a message under one, because the descriptors in it may be sockets too.
//!
//! Differs from Linux: a sender waits while the *receiver's* inbox holds `SO_SNDBUF` bytes, and
//! there is no out-of-band data.

mod address;
mod connection;
mod message;
mod options;
mod rights;
mod transfer;

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::mem;

use linux_raw_sys::ioctl::FIONREAD;
use machine::SpinLock;

pub use address::Address;
use message::Message;
pub use message::{Envelope, Identity};
pub use rights::{Rights, collect_garbage, may_be_in_cycle};
pub use transfer::Received;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::quota::Charge;
use crate::fs::{Events, File, FileRef, Inode, Io, Kind, OpenFile, Readiness, UserBuffer};
use crate::memory::{Census, Stamp, UserAddr};
use crate::time::Duration;

/// `SO_SNDBUF` and `SO_RCVBUF` until they are set: Linux's `wmem_default`.
const DEFAULT_BUFFER: usize = 212_992;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Stream = 1,
    Datagram = 2,
    SeqPacket = 5,
}

pub struct Socket {
    kind: Type,
    state: SpinLock<State>,
    readiness: Readiness,
    stamp: Stamp,
}

struct State {
    name: Address,
    link: Link,
    inbox: VecDeque<Message>,
    /// What the messages in the inbox weigh together.
    weight: usize,
    /// How many of their bytes have not been read.
    unread: usize,
    /// Those who found the inbox or the backlog full, and want to hear of room.
    waiting: Vec<Weak<Socket>>,
    receives: bool,
    sends: bool,
    is_closed: bool,
    /// To be reported once: the peer closed without reading all that it was sent.
    error: Option<Errno>,
    options: Options,
}

#[derive(Clone, Copy)]
struct Options {
    pass_credentials: bool,
    send_buffer: usize,
    receive_buffer: usize,
    send_timeout: Option<Duration>,
    receive_timeout: Option<Duration>,
}

enum Link {
    None,
    Listening {
        backlog: usize,
        /// Connections that are made but not yet accepted, each at its client's expense.
        pending: VecDeque<(SocketFile, Charge)>,
        identity: Identity,
    },
    Connected(Peer),
}

#[derive(Clone)]
struct Peer {
    socket: Weak<Socket>,
    name: Address,
    /// Who it was when it connected or listened. Zygote and the property service trust this.
    identity: Identity,
}

/// The one owner of a socket, which closes it when dropped.
pub struct SocketFile(pub Arc<Socket>);

impl SocketFile {
    pub fn new(kind: Type) -> Self {
        let state = State {
            name: Address::Unnamed,
            link: Link::None,
            inbox: VecDeque::new(),
            weight: 0,
            unread: 0,
            waiting: Vec::new(),
            receives: true,
            sends: true,
            is_closed: false,
            error: None,
            options: Options {
                pass_credentials: false,
                send_buffer: DEFAULT_BUFFER,
                receive_buffer: DEFAULT_BUFFER,
                send_timeout: None,
                receive_timeout: None,
            },
        };
        Self(Arc::new(Socket {
            kind,
            state: SpinLock::new(state),
            readiness: Readiness::in_turns(Events::IN),
            stamp: Stamp::default(),
        }))
    }

    pub fn open(self, flags: u32) -> Result<FileRef> {
        let inode = Inode::unnamed(Kind::Socket(SpinLock::default()), 0o777);
        OpenFile::new(inode, Box::new(self), O_RDWR | flags)
    }
}

impl State {
    fn peer(&self) -> Option<&Peer> {
        match &self.link {
            Link::Connected(peer) => Some(peer),
            _ => None,
        }
    }

    fn peer_socket(&self) -> Option<Arc<Socket>> {
        self.peer()?.socket.upgrade()
    }

    /// Gives `EAGAIN`, and arranges for `sender` to hear when there is room.
    fn put_off(&mut self, sender: &Arc<Socket>) -> Errno {
        // Closed senders and doubles go when the list is full, which then gets room for as many
        // again. So that is cheap for each.
        let waiting = &mut self.waiting;
        if waiting.len() == waiting.capacity() {
            waiting.retain(|other| other.strong_count() > 0);
            waiting.sort_unstable_by_key(Weak::as_ptr);
            waiting.dedup_by_key(|other| other.as_ptr());
            if waiting.try_reserve(waiting.len() + 1).is_err() {
                return Errno::ENOBUFS;
            }
        }
        waiting.push(Arc::downgrade(sender));
        Errno::EAGAIN
    }
}

/// Gives back the room of a queue that was long, and is nearly empty now. Nobody pays for that.
fn trim<T>(queue: &mut VecDeque<T>) {
    if queue.capacity() > 8 && queue.len() < queue.capacity() / 4 {
        super::shrink(queue, 2 * queue.len());
    }
}

fn announce_room(waiting: Vec<Weak<Socket>>) {
    for sender in waiting.iter().filter_map(Weak::upgrade) {
        sender.readiness.notify(Events::OUT);
    }
}

impl File for SocketFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        if buffer.is_empty() {
            Ok(0)
        } else {
            Ok(self.0.receive(buffer, 0, io)?.len)
        }
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.0.send(buffer, Envelope::new(), None, 0, io)
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        let state = self.0.state.lock();
        match (request, &state.link) {
            (FIONREAD, Link::Listening { .. }) => Err(Errno::EINVAL),
            (FIONREAD, _) => {
                let len = match self.0.kind {
                    Type::Datagram => state.inbox.front().map_or(0, Message::len),
                    _ => state.unread,
                };
                drop(state);
                argument.cast().write(&(len as i32)).map(|()| 0)
            }
            _ => Err(Errno::ENOTTY),
        }
    }

    fn poll(&self) -> Events {
        let state = self.0.state.lock();
        let is_idle = match &state.link {
            Link::Listening { pending, .. } => {
                return Events::IN.when(!pending.is_empty() || !state.receives);
            }
            link => matches!(link, Link::None) && self.0.kind != Type::Datagram,
        };
        let events = Events::IN.when(!state.inbox.is_empty())
            | (Events::IN | Events::RDHUP).when(!state.receives)
            | Events::HUP.when(is_idle || !(state.receives || state.sends))
            | Events::ERR.when(state.error.is_some());
        let (peer, limit) = (state.peer_socket(), state.options.send_buffer);
        drop(state);
        let is_full = peer.is_some_and(|peer| {
            let mut peer = peer.state.lock();
            peer.weight >= limit && peer.put_off(&self.0) == Errno::EAGAIN
        });
        events | Events::OUT.when(!is_full)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.0.readiness)
    }

    fn count_in(&self, census: &mut Census) {
        if census.is_new(&self.0.stamp) {
            census.add_charged(self.0.state.lock().weight);
            rights::for_each_rights(self, &mut |rights| {
                rights
                    .files()
                    .iter()
                    .for_each(|file| census.add_later(file));
            });
        }
    }
}

impl Drop for SocketFile {
    fn drop(&mut self) {
        let mut state = self.0.state.lock();
        state.is_closed = true;
        state.receives = false;
        state.weight = 0;
        let link = mem::replace(&mut state.link, Link::None);
        let (inbox, waiting) = (mem::take(&mut state.inbox), mem::take(&mut state.waiting));
        let name = state.name.clone();
        drop(state);
        address::release(self.0.kind, &name, &self.0);
        announce_room(waiting);
        match link {
            Link::Connected(peer) if self.0.kind != Type::Datagram => {
                if let Some(peer) = peer.socket.upgrade() {
                    peer.hang_up(!inbox.is_empty());
                }
            }
            Link::Listening { pending, .. } => {
                for (unaccepted, _) in pending {
                    let client = unaccepted.0.state.lock().peer_socket();
                    if let Some(client) = client {
                        client.hang_up(true);
                    }
                }
            }
            _ => {}
        }
    }
}
