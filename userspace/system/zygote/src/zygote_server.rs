//! Zygote's one loop: new connections, requests and dead children. Android: `ZygoteServer` and
//! `ZygoteConnection`.
//!
//! Differs from Android: no read blocks, so a client that stalls midway delays nobody else.

use alloc::{format, string::String, vec::Vec};
use liblog::trace::{self, Peer};
use log::Level;
use sys::net::{Credentials, Socket};
use sys::poll::{PollFd, READABLE, poll};
use sys::process::{self, ExitStatus, Fork, Pid};
use sys::signal::{self, Signal, SignalFd};
use sys::time::{Duration, Instant};
use sys::{Errno, Result};
use zygote_protocol::{Arguments, Decoder, Refusal, Request};

use crate::fork::fork_and_specialize;

const ABI_LIST: &str = "arm64-v8a";
/// How long a client may be silent in the middle of a request.
const READ_TIMEOUT: Duration = Duration::from_secs(1);
const MAX_CONNECTIONS: usize = 64;

pub struct ZygoteServer {
    socket: Socket,
    dead_children: SignalFd,
    connections: Vec<Connection>,
    /// Zygote does not outlive this child.
    pub system_server: Option<Pid>,
}

struct Connection {
    socket: Socket,
    peer: Credentials,
    decoder: Decoder,
    /// Set in the middle of a request.
    deadline: Option<Instant>,
}

/// What follows a connection's turn.
enum Next {
    Keep,
    Close,
    /// This is a new process now.
    Child(Arguments),
}

impl ZygoteServer {
    /// Takes the socket that init has made.
    ///
    /// Step 9. AOSP: `ZygoteServer.registerServerSocket` (8),
    /// `ZygoteServer.registerServerSocketFromEnv`, `ZygoteInit.registerZygoteSocket` (2.3).
    #[inline(never)]
    pub fn register_server_socket(name: &str) -> Result<Self> {
        liblog::step!("ZygoteServer.registerServerSocket");
        let socket = Socket::from_init(name)?;
        socket.listen(MAX_CONNECTIONS as u32)?;
        socket.set_nonblocking(true)?;
        signal::block(&[Signal::CHLD])?;
        Ok(Self {
            socket,
            dead_children: SignalFd::new(&[Signal::CHLD])?,
            connections: Vec::new(),
            system_server: None,
        })
    }

    /// Serves for ever. It returns once in each child, with what that is to become.
    ///
    /// Step 12. AOSP: `ZygoteServer.runSelectLoop`, `ZygoteInit.runSelectLoopMode` (2.3).
    #[inline(never)]
    pub fn run_select_loop(&mut self) -> Result<Arguments> {
        liblog::step!("ZygoteServer.runSelectLoop");
        log::info!("Accepting command socket connections");
        loop {
            let clients = self.connections.iter().map(|client| *client.socket);
            let fds = [*self.dead_children, *self.socket]
                .into_iter()
                .chain(clients);
            let mut fds = Vec::from_iter(fds.map(|fd| PollFd::new(fd, READABLE)));
            let connections = self.connections.iter();
            let deadline = connections
                .filter_map(|connection| connection.deadline)
                .min();
            match poll(&mut fds, deadline.map(|when| when - Instant::now())) {
                Err(Errno::EINTR) => continue,
                polled => polled?,
            };
            if fds[0].ready() != 0 {
                self.reap_children();
            }
            for (index, fd) in fds[2..].iter().enumerate().rev() {
                match self.connections[index].take_turn(fd.ready() != 0) {
                    Next::Keep => {}
                    Next::Close => drop(self.connections.remove(index)),
                    Next::Child(arguments) => return Ok(arguments),
                }
            }
            if fds[1].ready() != 0
                && let Err(error) = self.accept()
            {
                log::warn!("Cannot accept: {error}");
            }
        }
    }

    /// AOSP: `ZygoteServer.acceptCommandPeer`.
    #[inline(never)]
    fn accept(&mut self) -> Result<()> {
        let socket = self.socket.accept_nonblocking()?;
        let peer = socket.peer_credentials()?;
        // Clients that only sit there must not keep system_server out.
        if self.connections.len() >= MAX_CONNECTIONS && Some(peer.pid) != self.system_server {
            return Err(Errno::EMFILE);
        }
        let (decoder, deadline) = Default::default();
        self.connections.push(Connection {
            socket,
            peer,
            decoder,
            deadline,
        });
        Ok(())
    }

    fn reap_children(&self) {
        while self.dead_children.take().is_some() {}
        while let Ok(Some((pid, status))) = process::try_wait(process::ANY_CHILD) {
            match status {
                ExitStatus::Exited(code) => log::debug!("Process {pid} exited cleanly ({code})"),
                ExitStatus::Signaled(signal) => {
                    // SIGKILL is how every app ends, and its sender has said why.
                    let is_routine = signal == Signal::KILL && Some(pid) != self.system_server;
                    let level = if is_routine {
                        Level::Debug
                    } else {
                        Level::Info
                    };
                    log::log!(
                        level,
                        "Process {pid} exited due to signal ({}): {signal}",
                        signal.0
                    );
                }
            }
            if Some(pid) == self.system_server {
                log::error!("Exit zygote because system server ({pid}) has terminated");
                _ = process::kill(process::id(), Signal::KILL);
            }
        }
    }
}

impl Connection {
    fn take_turn(&mut self, is_readable: bool) -> Next {
        let next = match self.deadline {
            _ if is_readable => self.read_requests(),
            Some(deadline) if deadline <= Instant::now() => Err(Refusal("timed out".into())),
            _ => Ok(Next::Keep),
        };
        next.unwrap_or_else(|why| {
            let Credentials { pid, uid, .. } = self.peer;
            log::warn!("Refused a request from pid {pid}, uid {uid}: {why}");
            Next::Close
        })
    }

    /// AOSP: `ZygoteConnection.readArgumentList`.
    #[inline(never)]
    fn read_requests(&mut self) -> Result<Next, Refusal> {
        let mut bytes = [0; 1024];
        let count = match self.socket.read(&mut bytes) {
            Err(Errno::EAGAIN) => return Ok(Next::Keep),
            Ok(0) if self.decoder.is_midway() => return Err(Refusal("truncated request".into())),
            Ok(0) | Err(_) => return Ok(Next::Close),
            Ok(count) => count,
        };
        for &byte in &bytes[..count] {
            if let Some(words) = self.decoder.push(byte)?
                && let Some(child) = self.process_one_command(&words)?
            {
                return Ok(Next::Child(child));
            }
        }
        self.deadline = self
            .decoder
            .is_midway()
            .then(|| Instant::now() + READ_TIMEOUT);
        Ok(Next::Keep)
    }

    /// Step 22. AOSP: `ZygoteConnection.processOneCommand`, `ZygoteConnection.handleParentProc`,
    /// `ZygoteConnection.runOnce` (2.3), `ZygoteConnection.processCommand` (12).
    #[inline(never)]
    fn process_one_command(&self, words: &[String]) -> Result<Option<Arguments>, Refusal> {
        let client = self.peer.pid;
        trace::message(Peer::From(client), "zygote's socket", || words.join(" "));
        liblog::step!("ZygoteConnection.processOneCommand");
        let (number, rest) = match Request::parse(words, self.peer.uid, self.peer.gid)? {
            Request::QueryAbiList => (ABI_LIST.len() as i32, ABI_LIST.as_bytes()),
            Request::Fork(arguments) => {
                let pid = match fork_and_specialize(&arguments, 0) {
                    Ok(Fork::Child) => return Ok(Some(arguments)),
                    Ok(Fork::Parent(pid)) => pid,
                    Err(error) => {
                        log::error!("Cannot fork: {error}");
                        -1
                    }
                };
                trace::message(Peer::To(client), "zygote's reply", || format!("pid {pid}"));
                let uses_wrapper = &[0][..];
                (pid, uses_wrapper)
            }
        };
        let sent = self
            .socket
            .send_all(&[&number.to_be_bytes(), rest].concat());
        sent.map_err(|error| Refusal(format!("cannot reply: {error}")))?;
        Ok(None)
    }
}
