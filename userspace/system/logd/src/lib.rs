//! The daemon that keeps the logs. Android: `system/core/logd`.
//!
//! ```text
//! /dev/socket/logdw ─▶ LogBuffer ─▶ /dev/socket/logdr ─▶ logcat
//!          │               ▲
//!          ▼               └──────  /dev/socket/logd  ◀─ logcat -c, -g, -G
//!       console
//! ```
//!
//! Differs from Android: one thread serves all sockets, and lines are also shown on the console.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod buffer;
mod client;
mod console;
mod control;
mod prune;
mod statistics;

use alloc::vec::Vec;
use buffer::LogBuffer;
use client::{Client, Port};
use liblog::{Entry, MAX_PAYLOAD};
use sys::net::Socket;
use sys::poll::{self, PollFd, READABLE};
use sys::signal::{Signal, SignalFd};

const MOST_CLIENTS: usize = 64;
/// How many lines are taken in before the readers get their turn.
const BATCH: usize = 256;

struct Logd {
    writers: Socket,
    buffer: LogBuffer,
    console: console::Console,
    clients: Vec<Client>,
}

/// Serves the three sockets that init has made, until `SIGTERM`.
pub fn main() -> sys::Result<()> {
    liblog::crash::install();
    liblog::crash::also_print();
    let termination = SignalFd::new(&[Signal::TERM])?;
    let open = |name| {
        let socket = Socket::from_init(name)?;
        socket.set_nonblocking(true).map(|()| socket)
    };
    let listeners = [(open("logdr")?, Port::Read), (open("logd")?, Port::Control)];
    let mut logd = Logd {
        writers: open("logdw")?,
        buffer: LogBuffer::default(),
        console: console::Console::open(),
        clients: Vec::new(),
    };
    loop {
        let own = [
            *termination,
            *listeners[0].0,
            *listeners[1].0,
            *logd.writers,
        ];
        let mut fds = Vec::from(own.map(|fd| PollFd::new(fd, READABLE)));
        fds.extend(logd.clients.iter().map(Client::interest));
        let _ = poll::poll(&mut fds, None);
        if fds[0].ready() != 0 {
            logd.receive();
            return Ok(());
        }
        logd.serve(&fds[own.len()..]);
        for ((listener, port), fd) in listeners.iter().zip(&fds[1..]) {
            if fd.ready() != 0 {
                logd.accept(listener, *port);
            }
        }
    }
}

impl Logd {
    fn serve(&mut self, fds: &[PollFd]) {
        // What was logged before a request was made is taken in before it is answered.
        self.receive();
        let mut ready = fds.iter().map(|fd| fd.ready() & !poll::WRITABLE != 0);
        let buffer = &mut self.buffer;
        self.clients
            .retain_mut(|client| client.serve(ready.next() == Some(true), buffer));
    }

    fn receive(&mut self) {
        let mut datagram = [0; MAX_PAYLOAD + 16];
        let is_console_free = !self.clients.iter().any(Client::takes_console);
        for _ in 0..BATCH {
            let Ok((length, sender)) = self.writers.receive_from(&mut datagram) else {
                return;
            };
            let Some(sender) = sender else { continue };
            let entry = Entry::from_datagram(&datagram[..length], sender.pid, sender.uid);
            let Some(mut entry) = entry else { continue };
            if (entry.pid, entry.tid) == (1, liblog::console::ALREADY_SHOWN) {
                entry.tid = 1;
            } else if is_console_free {
                self.console.show(&entry);
            }
            self.buffer.push(entry);
        }
    }

    fn accept(&mut self, listener: &Socket, port: Port) {
        let socket = listener.accept_nonblocking();
        let Ok(client) = socket.and_then(|socket| Client::new(socket, port)) else {
            return;
        };
        if self.clients.len() == MOST_CLIENTS {
            let uids = Vec::from_iter(self.clients.iter().map(Client::uid));
            self.clients.remove(sys::users::oldest_of_greediest(&uids));
        }
        self.clients.push(client);
    }
}
