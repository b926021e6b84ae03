//! Many streams over one connection. Android: `transport.cpp` and `sockets.cpp`.
//!
//! Each direction of a stream has at most one `WRTE` unanswered. So a service that stops reading,
//! or a client that does, holds up only its own stream.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use alloc::{format, vec};

use adbd::packet::{self, Command, Decoder, HANG_UP, MAX_PAYLOAD, Packet, VERSION};
use adbd::request::Request;
use sys::fs::File;
use sys::net::{Kind, Socket};
use sys::poll::{self, PollFd, READABLE, WRITABLE};
use sys::time::Duration;
use sys::{Errno, Result};

use crate::services::{self, Farewell};

const FEATURES: &str = "shell_v2,cmd,stat_v2";
const MAX_STREAMS: usize = 128;

struct Stream {
    /// The client's name for it, until the client closes it.
    remote: Option<u32>,
    socket: Socket,
    /// What the client has sent, and the service has not yet taken.
    inbound: Vec<u8>,
    /// Whether the client is ready for more.
    may_send: bool,
    farewell: Option<Farewell>,
}

struct Link {
    port: File,
    /// Of the client, if there is one.
    version: Option<u32>,
    max_payload: usize,
}

struct Transport {
    link: Link,
    decoder: Decoder,
    streams: BTreeMap<u32, Stream>,
    last_id: u32,
    /// Whether stray bytes are the remains of a client that is already dealt with.
    is_draining: bool,
    /// What to do now that its stream has ended.
    farewell: Option<Farewell>,
}

/// Serves one client after another, until one asks for a restart.
pub fn serve(port: File) -> Result<()> {
    let mut transport = Transport {
        link: Link {
            port,
            version: None,
            max_payload: 0,
        },
        decoder: Decoder::default(),
        streams: BTreeMap::new(),
        last_id: 0,
        is_draining: false,
        farewell: None,
    };
    // A client that is there and silent believes that it still has an earlier adbd.
    if !transport
        .link
        .port
        .wait_for(READABLE, Some(Duration::ZERO))?
    {
        transport.hang_up();
    }
    let mut buffer = vec![0; MAX_PAYLOAD];
    loop {
        transport.turn(&mut buffer)?;
        if let Some(farewell) = transport.farewell.take() {
            transport.hang_up();
            return farewell.carry_out();
        }
    }
}

impl Link {
    /// If this fails the client has gone, which the next read will say.
    fn send(&self, command: Command, arguments: [u32; 2], payload: &[u8]) {
        let checksum = command == Command::Connect || self.version < Some(VERSION);
        _ = self
            .port
            .write_all(&packet::encode(command, arguments, payload, checksum));
    }
}

impl Transport {
    /// Waits until the port or a service can be served, and serves them.
    fn turn(&mut self, buffer: &mut [u8]) -> Result<()> {
        let mut fds = vec![PollFd::new(*self.link.port, READABLE)];
        let mut ids = Vec::new();
        for (&id, stream) in self
            .streams
            .iter()
            .filter(|(_, stream)| stream.interest() != 0)
        {
            fds.push(PollFd::new(*stream.socket, stream.interest()));
            ids.push(id);
        }
        poll::poll(&mut fds, None)?;
        for (id, _) in ids
            .into_iter()
            .zip(&fds[1..])
            .filter(|(_, fd)| fd.ready() != 0)
        {
            self.pump(id, buffer);
        }
        if fds[0].ready() != 0 {
            match self.link.port.read(buffer)? {
                0 => {
                    self.decoder = Decoder::default();
                    self.forget_client();
                }
                len => self.receive(&buffer[..len]),
            }
        }
        Ok(())
    }

    fn receive(&mut self, bytes: &[u8]) {
        self.decoder.feed(bytes);
        while let Some(next) = self.decoder.next_packet().transpose() {
            match next {
                Ok(packet) => self.handle_packet(packet),
                Err(_) if self.is_draining => {}
                Err(_) => {
                    log::warn!("Dropping the connection: a packet is malformed or too large");
                    self.hang_up();
                }
            }
        }
    }

    fn hang_up(&mut self) {
        _ = self.link.port.write_all(&HANG_UP);
        self.forget_client();
    }

    /// Closing the streams' sockets ends their services.
    fn forget_client(&mut self) {
        self.streams.clear();
        self.link.version = None;
        self.is_draining = true;
    }

    fn handle_packet(
        &mut self,
        Packet {
            command,
            arguments: [remote, id],
            payload,
        }: Packet,
    ) {
        let stream = self.streams.get_mut(&id);
        // Old clients close a stream without naming their end.
        let is_meant = |it: &&mut Stream| {
            it.remote == Some(remote) || (command, remote) == (Command::Close, 0)
        };
        match (command, stream.filter(is_meant)) {
            (Command::Connect, _) => self.connect(remote, id as usize),
            _ if self.link.version.is_none() => {}
            (Command::Open, _) => match self.open(remote, &payload) {
                Ok(id) => self.link.send(Command::Okay, [id, remote], &[]),
                Err(_) => self.link.send(Command::Close, [0, remote], &[]),
            },
            (Command::Okay, Some(stream)) => stream.may_send = true,
            (Command::Write, Some(stream)) if !stream.inbound.is_empty() => {
                log::warn!("Dropping the connection: a write did not wait for its turn");
                self.hang_up();
            }
            (Command::Write, Some(_)) if payload.is_empty() => {
                self.link.send(Command::Okay, [id, remote], &[])
            }
            (Command::Write, Some(stream)) => stream.inbound = payload,
            (Command::Close, Some(stream)) => {
                (stream.remote, stream.may_send) = (None, false);
                self.pump(id, &mut []);
            }
            (_, None) => {}
        }
    }

    fn connect(&mut self, version: u32, max_payload: usize) {
        self.forget_client();
        self.is_draining = false;
        self.link.version = Some(version);
        self.link.max_payload = max_payload.clamp(1, MAX_PAYLOAD);
        let product = ["ro.product.name", "ro.product.model", "ro.product.device"]
            .map(|name| format!("{name}={};", properties::get(name).unwrap_or_default()));
        let banner = format!("device::{}features={FEATURES}", product.concat());
        self.link.send(
            Command::Connect,
            [VERSION, MAX_PAYLOAD as u32],
            banner.as_bytes(),
        );
    }

    fn open(&mut self, remote: u32, name: &[u8]) -> Result<u32> {
        let request = Request::parse(name)
            .filter(|_| remote != 0)
            .ok_or(Errno::EINVAL)?;
        if self.streams.len() >= MAX_STREAMS {
            log::warn!("Refusing a stream: {MAX_STREAMS} are open");
            return Err(Errno::EMFILE);
        }
        let (socket, theirs) = Socket::pair(Kind::Stream)?;
        socket.set_nonblocking(true)?;
        let farewell = services::start(request, theirs)?;
        self.last_id = self.last_id.checked_add(1).unwrap_or(1);
        let stream = Stream {
            remote: Some(remote),
            socket,
            inbound: Vec::new(),
            may_send: true,
            farewell,
        };
        self.streams.insert(self.last_id, stream);
        Ok(self.last_id)
    }

    /// Moves what can be moved between a stream's service and the client.
    fn pump(&mut self, id: u32, buffer: &mut [u8]) {
        let Some(stream) = self.streams.get_mut(&id) else {
            return;
        };
        let has_drained = stream.deliver();
        let has_ended = match stream.remote {
            Some(remote) => {
                if has_drained {
                    self.link.send(Command::Okay, [id, remote], &[]);
                }
                stream.forward(&self.link, [id, remote], buffer)
            }
            None => stream.inbound.is_empty(),
        };
        if has_ended {
            self.farewell = self
                .streams
                .remove(&id)
                .and_then(|stream| stream.farewell)
                .or(self.farewell.take());
        }
    }
}

impl Stream {
    fn interest(&self) -> u32 {
        let readable = if self.may_send { READABLE } else { 0 };
        readable | if self.inbound.is_empty() { 0 } else { WRITABLE }
    }

    /// Gives the service what it will take, and returns whether that was the last of it.
    fn deliver(&mut self) -> bool {
        if self.inbound.is_empty() {
            return false;
        }
        match self.socket.send(&self.inbound) {
            Ok(len) => drop(self.inbound.drain(..len)),
            Err(Errno::EAGAIN) => {}
            // The service has ended, but its last words may still wait to be read.
            Err(_) => self.inbound.clear(),
        }
        self.inbound.is_empty()
    }

    /// Sends the client what the service has written, and returns whether it has ended.
    fn forward(&mut self, link: &Link, ids: [u32; 2], buffer: &mut [u8]) -> bool {
        match self
            .may_send
            .then(|| self.socket.read(&mut buffer[..link.max_payload]))
        {
            None | Some(Err(Errno::EAGAIN)) => false,
            Some(Ok(len @ 1..)) => {
                link.send(Command::Write, ids, &buffer[..len]);
                self.may_send = false;
                false
            }
            Some(_) => {
                link.send(Command::Close, ids, &[]);
                true
            }
        }
    }
}
