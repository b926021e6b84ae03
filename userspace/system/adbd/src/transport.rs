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
use sys::poll::{self, PollFd, READABLE, WRITABLE};
use sys::time::Duration;
use sys::{Errno, Result};

use crate::services::{self, Farewell};
use crate::stream::{self, TransportEnd};

const FEATURES: &str = "shell_v2,cmd,stat_v2";
const MAX_STREAMS: usize = 128;
/// When its own client exits, the adb server sends all that is left in that client's socket, and
/// waits for no answer. That can be megabytes.
const MAX_QUEUED: usize = 8 << 20;

struct Stream {
    /// The client's name for it.
    remote: u32,
    end: TransportEnd,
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
            fds.push(PollFd::new(*stream.end.socket, stream.interest()));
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
        let is_meant = |stream: &&mut Stream| {
            stream.remote == remote || (command, remote) == (Command::Close, 0)
        };
        match (command, stream.filter(is_meant)) {
            (Command::Connect, _) => self.connect(remote, id as usize),
            _ if self.link.version.is_none() => {}
            (Command::Open, _) => match self.open(remote, &payload) {
                Ok(id) => self.link.send(Command::Okay, [id, remote], &[]),
                Err(_) => self.link.send(Command::Close, [0, remote], &[]),
            },
            (Command::Okay, Some(stream)) => stream.may_send = true,
            (Command::Write, Some(stream)) if stream.end.inbound.len() > MAX_QUEUED => {
                log::warn!("Closing a stream: over {MAX_QUEUED} bytes were sent out of turn");
                self.link.send(Command::Close, [id, remote], &[]);
                self.close(id);
            }
            (Command::Write, Some(stream)) => {
                stream.end.inbound.extend(&payload);
                if stream.end.inbound.is_empty() {
                    self.link.send(Command::Okay, [id, remote], &[]);
                }
            }
            // Each end says when it has closed. Some clients wait for that.
            (Command::Close, Some(stream)) => {
                self.link.send(Command::Close, [id, stream.remote], &[]);
                self.close(id);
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
        let refused = |error: &Errno| log::warn!("Refusing a stream: {error}");
        let (end, client) = stream::open(self.streams.len()).inspect_err(refused)?;
        let farewell = services::start(request, client).inspect_err(refused)?;
        self.last_id = self.last_id.checked_add(1).unwrap_or(1);
        let stream = Stream {
            remote,
            end,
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
        let ids = [id, stream.remote];
        let delivered = stream.deliver(&self.link, ids);
        let has_ended = match delivered {
            Ok(()) => stream.forward(&self.link, ids, buffer),
            // To go on would leave a hole in the service's input.
            Err(error) => {
                log::warn!("Closing a stream: {error}");
                true
            }
        };
        if has_ended {
            self.link.send(Command::Close, ids, &[]);
            self.close(id);
        }
    }

    fn close(&mut self, id: u32) {
        let farewell = self.streams.remove(&id).and_then(|stream| stream.farewell);
        self.farewell = farewell.or(self.farewell.take());
    }
}

impl Stream {
    fn interest(&self) -> u32 {
        let readable = if self.may_send { READABLE } else { 0 };
        let has_input = !self.end.inbound.is_empty();
        readable | if has_input { WRITABLE } else { 0 }
    }

    /// Gives the service what it will take. After the last of it, asks the client for more.
    fn deliver(&mut self, link: &Link, ids: [u32; 2]) -> Result<()> {
        let end = &mut self.end;
        if end.inbound.is_empty() {
            return Ok(());
        }
        match end.socket.send(end.inbound.as_slices().0) {
            Ok(len) => drop(end.inbound.drain(..len)),
            Err(Errno::EAGAIN) => {}
            // The service has ended, but its last words may still wait to be read.
            Err(Errno::EPIPE) => end.inbound.clear(),
            Err(error) => return Err(error),
        }
        if end.inbound.is_empty() {
            link.send(Command::Okay, ids, &[]);
        }
        Ok(())
    }

    /// Sends the client what the service has written, and returns whether it has ended.
    fn forward(&mut self, link: &Link, ids: [u32; 2], buffer: &mut [u8]) -> bool {
        if !self.may_send {
            return false;
        }
        match self.end.socket.read(&mut buffer[..link.max_payload]) {
            Err(Errno::EAGAIN) => false,
            Ok(len @ 1..) => {
                link.send(Command::Write, ids, &buffer[..len]);
                self.may_send = false;
                false
            }
            _ => true,
        }
    }
}
