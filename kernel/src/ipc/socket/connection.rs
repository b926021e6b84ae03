//! Making and ending connections. Linux: `unix_stream_connect`, `unix_accept` and `unix_shutdown`.
//!
//! `connect` makes the server's socket at once, so a client can send before it is accepted.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::mem;

use machine::SpinLock;

use super::{Address, Identity, Link, Peer, Socket, SocketFile, Type, announce_room};
use crate::errno::{Errno, Result};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, Io};
use crate::time::Instant;

/// Linux's `somaxconn`.
const MAX_BACKLOG: usize = 4096;
/// About what a connection takes of the heap.
const CONNECTION_WEIGHT: usize = 1024;

/// Held while links change, which lets that take two sockets' locks in any order.
static LINKING: SpinLock<()> = SpinLock::new(());

fn link_to(socket: &Arc<Socket>, name: Address, identity: Identity) -> Link {
    Link::Connected(Peer {
        socket: Arc::downgrade(socket),
        name,
        identity,
    })
}

impl SocketFile {
    /// Two sockets that are connected to each other.
    pub fn pair(kind: Type) -> [Self; 2] {
        let pair = [Self::new(kind), Self::new(kind)];
        for (own, other) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
            own.0.state.lock().link = link_to(&other.0, Address::Unnamed, Identity::effective());
        }
        pair
    }
}

impl Socket {
    pub fn listen(&self, backlog: usize) -> Result<()> {
        if self.kind == Type::Datagram {
            return Err(Errno::EOPNOTSUPP);
        }
        let _linking = LINKING.lock();
        let mut state = self.state.lock();
        let is_named = !matches!(state.name, Address::Unnamed);
        let pending = match &mut state.link {
            Link::None if is_named => VecDeque::new(),
            Link::Listening { pending, .. } => mem::take(pending),
            _ => return Err(Errno::EINVAL),
        };
        let (backlog, identity) = (backlog.min(MAX_BACKLOG), Identity::effective());
        state.link = Link::Listening {
            backlog,
            pending,
            identity,
        };
        announce_room(mem::take(&mut state.waiting));
        Ok(())
    }

    pub fn connect(self: &Arc<Self>, address: &Address, io: Io) -> Result<()> {
        if self.kind == Type::Datagram {
            let target = address.find(self.kind)?;
            target.state.lock().check_sender(self)?;
            let link = link_to(&target, target.name(), Identity::NOBODY);
            self.state.lock().link = link;
            self.readiness.notify(Events::OUT);
            return Ok(());
        }
        let timeout = self.state.lock().options.send_timeout;
        let deadline = timeout.map(|time| Instant::now() + time);
        self.readiness
            .retry_until(deadline, "unix_connect", Events::OUT, io, || {
                let listener = address.find(self.kind)?;
                self.join(&listener)?;
                listener.readiness.notify(Events::IN);
                self.readiness.notify(Events::OUT);
                Ok(())
            })
    }

    /// Dissolves a datagram socket's link: `connect` to `AF_UNSPEC`.
    pub fn disconnect(&self) -> Result<()> {
        if self.kind != Type::Datagram {
            return Err(Errno::EINVAL);
        }
        self.state.lock().link = Link::None;
        Ok(())
    }

    fn join(self: &Arc<Self>, listener: &Socket) -> Result<()> {
        let charge = Charge::new(Resource::Buffers, CONNECTION_WEIGHT)?;
        let server = SocketFile::new(self.kind);
        let _linking = LINKING.lock();
        if core::ptr::eq(&**self, listener) {
            let listens = matches!(self.state.lock().link, Link::Listening { .. });
            return Err(if listens {
                Errno::EINVAL
            } else {
                Errno::ECONNREFUSED
            });
        }
        let (mut own, mut theirs) = (self.state.lock(), listener.state.lock());
        let (name, options, receives) = (theirs.name.clone(), theirs.options, theirs.receives);
        if !receives {
            return Err(Errno::ECONNREFUSED);
        }
        let Link::Listening {
            backlog,
            pending,
            identity,
        } = &mut theirs.link
        else {
            return Err(Errno::ECONNREFUSED);
        };
        match own.link {
            Link::Connected(_) => return Err(Errno::EISCONN),
            Link::Listening { .. } => return Err(Errno::EINVAL),
            Link::None if pending.len() > *backlog => return Err(theirs.put_off(self)),
            Link::None => pending.try_reserve(1)?,
        }
        own.link = link_to(&server.0, name.clone(), *identity);
        let mut state = server.0.state.lock();
        state.link = link_to(self, own.name.clone(), Identity::effective());
        state.name = name;
        state.options.pass_credentials = options.pass_credentials;
        drop(state);
        pending.push_back((server, charge));
        Ok(())
    }

    pub fn accept(&self, io: Io) -> Result<SocketFile> {
        if self.kind == Type::Datagram {
            return Err(Errno::EOPNOTSUPP);
        }
        let timeout = self.state.lock().options.receive_timeout;
        let deadline = timeout.map(|time| Instant::now() + time);
        self.readiness
            .retry_until(deadline, "unix_accept", Events::IN, io, || {
                let mut state = self.state.lock();
                let receives = state.receives;
                let Link::Listening { pending, .. } = &mut state.link else {
                    return Err(Errno::EINVAL);
                };
                let none = if receives {
                    Errno::EAGAIN
                } else {
                    Errno::EINVAL
                };
                let (accepted, _) = pending.pop_front().ok_or(none)?;
                super::trim(pending);
                announce_room(mem::take(&mut state.waiting));
                Ok(accepted)
            })
    }

    pub fn shutdown(&self, receiving: bool, sending: bool) {
        let peer = self.stop(receiving, sending);
        if let Some(peer) = peer.filter(|_| self.kind != Type::Datagram) {
            peer.stop(sending, receiving);
        }
    }

    /// The peer has closed.
    pub(super) fn hang_up(&self, left_unread: bool) {
        if left_unread {
            self.state.lock().error = Some(Errno::ECONNRESET);
        }
        self.stop(true, true);
    }

    /// Ends one direction or both, and returns the peer.
    fn stop(&self, receiving: bool, sending: bool) -> Option<Arc<Socket>> {
        let mut state = self.state.lock();
        state.receives &= !receiving;
        state.sends &= !sending;
        announce_room(mem::take(&mut state.waiting));
        self.readiness.notify(Events::all());
        state.peer_socket()
    }
}
