//! The socket on which other processes ask for a property to be set.
//!
//! Differs from Android, whose init waits up to two seconds for each request: here a client that
//! stalls holds up nobody, and loses its connection when its uid opens too many more.

use alloc::{string::String, vec::Vec};
use properties::{Error, protocol};
use sys::net::{Credentials, Kind, Socket};
use sys::poll::{Epoll, READABLE};
use sys::{Errno, fd::Fd};

const MOST_CLIENTS: usize = 64;

/// The listening socket, and the connections whose request is not whole yet.
pub struct PropertyService {
    listener: Socket,
    clients: Vec<Client>,
}

struct Client {
    socket: Socket,
    sender: Credentials,
    received: Vec<u8>,
}

/// A whole request, which waits for its [`reply`](Self::reply).
pub struct Request {
    pub name: String,
    pub value: String,
    pub sender: Credentials,
    socket: Socket,
}

impl Request {
    pub fn reply(self, result: Result<(), Error>) {
        let _ = self.socket.send(&protocol::encode_reply(result));
    }
}

impl PropertyService {
    /// Step 5. AOSP: `init.start_property_service`, `StartPropertyService` (10).
    #[inline(never)]
    pub fn start(epoll: &Epoll) -> sys::Result<Self> {
        crate::logger::step("init.start_property_service");
        let listener = Socket::bind(protocol::SOCKET, Kind::Stream)?;
        sys::fs::set_permissions(protocol::SOCKET, 0o666)?;
        listener.set_nonblocking(true)?;
        listener.listen(MOST_CLIENTS as u32)?;
        epoll.add(*listener, READABLE, listener.as_raw_fd() as u64)?;
        Ok(Self {
            listener,
            clients: Vec::new(),
        })
    }

    /// Takes what has arrived on `fd`, if that is one of ours.
    pub fn read(&mut self, fd: Fd, epoll: &Epoll) -> Option<Request> {
        if fd == *self.listener {
            let _ = self.accept(epoll);
            return None;
        }
        let index = self
            .clients
            .iter()
            .position(|client| *client.socket == fd)?;
        let (client, mut buffer) = (&mut self.clients[index], [0; 1024]);
        let decoded = match fd.read(&mut buffer) {
            Err(Errno::EAGAIN) => return None,
            Ok(0) | Err(_) => Err(Error::InvalidRequest),
            Ok(length) => {
                client.received.extend(&buffer[..length]);
                let decoded = protocol::decode(&client.received)?;
                decoded.map(|(name, value)| (name.into(), value.into()))
            }
        };
        let Client { socket, sender, .. } = self.remove(index, epoll);
        match decoded {
            Ok((name, value)) => Some(Request {
                name,
                value,
                sender,
                socket,
            }),
            Err(error) => {
                let _ = socket.send(&protocol::encode_reply(Err(error)));
                None
            }
        }
    }

    fn accept(&mut self, epoll: &Epoll) -> sys::Result<()> {
        let socket = self.listener.accept_nonblocking()?;
        if self.clients.len() == MOST_CLIENTS {
            let uids = Vec::from_iter(self.clients.iter().map(|client| client.sender.uid));
            self.remove(sys::users::oldest_of_greediest(&uids), epoll);
        }
        let sender = socket.peer_credentials()?;
        epoll.add(*socket, READABLE, socket.as_raw_fd() as u64)?;
        self.clients.push(Client {
            socket,
            sender,
            received: Vec::new(),
        });
        Ok(())
    }

    fn remove(&mut self, index: usize, epoll: &Epoll) -> Client {
        let client = self.clients.remove(index);
        let _ = epoll.remove(*client.socket);
        client
    }
}
