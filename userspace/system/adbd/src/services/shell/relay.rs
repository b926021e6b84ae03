//! Carries bytes between a client and its command. Android: `Subprocess::PassDataStreams`.
//!
//! `adb shell` marks the end of its input, so a client of that kind that leaves has given up.
//! `adb exec-in` has no other way to end its input than to leave. Its command then gets all that
//! was sent, the end of the file, and [`GRACE`] to finish.
//!
//! Differs from Android, which hangs up on that command at once, and so may lose its input.

use alloc::vec;
use alloc::vec::Vec;

use adbd::request::Shell;
use adbd::shell::{self, ERRORS, Input, OUTPUT};
use sys::fd::Fd;
use sys::net::Socket;
use sys::poll::{self, CLOSED, PollFd, READABLE, WRITABLE};
use sys::time::{Duration, Instant};
use sys::{Errno, Result, terminal};

use super::send;
use crate::stream::Client;

/// How long a command whose client has left may go on without taking any input.
const GRACE: Duration = Duration::from_secs(10);
const PIECE: usize = 32 << 10;

/// A method that fails means that the command is to be hung up on.
pub struct Relay<'a> {
    request: &'a Shell,
    client: &'a Client,
    /// The command's input and output: a terminal's master, or a socket.
    stdio: Socket,
    errors: Option<Socket>,
    /// Room for one read from the client.
    received: Vec<u8>,
    /// What the client has sent, and has yet to be understood.
    frames: Vec<u8>,
    /// What is on its way to the command's input.
    input: Vec<u8>,
    was_sent_input: bool,
    /// When the command's time is up. It has no such time while its client is there.
    deadline: Option<Instant>,
}

impl<'a> Relay<'a> {
    pub fn new(
        request: &'a Shell,
        client: &'a Client,
        stdio: Socket,
        errors: Option<Socket>,
    ) -> Self {
        Self {
            request,
            client,
            stdio,
            errors,
            received: vec![0; PIECE],
            frames: Vec::new(),
            input: Vec::new(),
            was_sent_input: false,
            deadline: None,
        }
    }

    /// Passes bytes both ways until the command has closed its output.
    pub fn pass_streams(&mut self) -> Result<()> {
        let mut buffer = vec![0; PIECE];
        let mut outputs = vec![(OUTPUT, *self.stdio)];
        outputs.extend(self.errors.as_deref().map(|errors| (ERRORS, *errors)));
        while !outputs.is_empty() {
            self.feed()?;
            // While input waits for the command, more of it is left with the client.
            let is_fed = self.input.is_empty();
            let mut fds = Vec::from_iter(outputs.iter().map(|&(_, fd)| PollFd::new(fd, READABLE)));
            fds.extend((!is_fed).then(|| PollFd::new(*self.stdio, WRITABLE)));
            if self.poll(&mut fds, if is_fed { READABLE } else { 0 })? {
                self.receive()?;
            }
            for index in (0..outputs.len()).rev() {
                if fds[index].ready() == 0 {
                    continue;
                }
                let (kind, fd) = outputs[index];
                match fd.read(&mut buffer) {
                    Ok(len @ 1..) => self.forward(kind, &buffer[..len])?,
                    Err(Errno::EAGAIN) => {}
                    _ => drop(outputs.remove(index)),
                }
            }
        }
        Ok(())
    }

    /// Waits until `fd` can be read, for as long as the client or the command's time lasts.
    pub fn wait_for(&mut self, fd: Fd) -> Result<()> {
        loop {
            let mut fds = vec![PollFd::new(fd, READABLE)];
            self.poll(&mut fds, 0)?;
            if fds[0].ready() != 0 {
                return Ok(());
            }
        }
    }

    /// Waits for `fds`, and for `events` of the client's. Says whether the client has sent more.
    fn poll(&mut self, fds: &mut Vec<PollFd>, events: u32) -> Result<bool> {
        if let Some(deadline) = self.deadline {
            let now = Instant::now();
            if now >= deadline {
                return Err(Errno::ETIMEDOUT);
            }
            return poll::poll(fds, Some(deadline - now)).map(|_| false);
        }
        fds.push(PollFd::new(self.client.fd(), events));
        poll::poll(fds, None)?;
        match fds.pop().map_or(0, |client| client.ready()) {
            ready if ready & CLOSED != 0 => self.on_client_left().map(|()| false),
            ready => Ok(ready != 0),
        }
    }

    /// Takes more of what the client has sent, and says how much.
    fn receive(&mut self) -> Result<usize> {
        let len = self.client.read(&mut self.received)?;
        self.frames.extend(&self.received[..len]);
        self.was_sent_input |= len > 0;
        Ok(len)
    }

    fn on_client_left(&mut self) -> Result<()> {
        if self.request.framed || self.request.on_terminal {
            return Err(Errno::EPIPE);
        }
        self.deadline = Some(Instant::now() + GRACE);
        // From now on a read cannot wait. This one shows whether there is any input at all.
        self.receive().map(drop)
    }

    /// Sends the client what the command has printed.
    fn forward(&mut self, kind: u8, bytes: &[u8]) -> Result<()> {
        if self.deadline.is_none() {
            match send(self.request, self.client, kind, bytes) {
                Err(Errno::EPIPE) => self.on_client_left()?,
                other => return other,
            }
        }
        // Nobody reads this. That ends `logcat`, but must not end a `tar xv` with work to do.
        if self.was_sent_input {
            Ok(())
        } else {
            Err(Errno::EPIPE)
        }
    }

    /// Acts on what the client has sent, until the command takes no more.
    fn feed(&mut self) -> Result<()> {
        while self.write_input()? {
            let next = if self.request.framed {
                shell::take(&mut self.frames).map_err(|_| Errno::EINVAL)?
            } else {
                (!self.frames.is_empty()).then(|| Input::Bytes(self.frames.split_off(0)))
            };
            match (next, self.request.on_terminal) {
                (None, _) if self.deadline.is_none() => break,
                // The client has left, so its input ends with what is there.
                (None, _) => {
                    if self.receive()? == 0 {
                        return self.stdio.shutdown_write();
                    }
                }
                (Some(Input::Bytes(bytes)), _) => self.input = bytes,
                (Some(Input::Size(rows, columns)), true) => {
                    terminal::set_size(*self.stdio, rows, columns)?
                }
                (Some(Input::End), false) => self.stdio.shutdown_write()?,
                // A terminal cannot be half closed, and a socket has no size.
                (Some(_), _) => {}
            }
        }
        Ok(())
    }

    /// Gives the command as much of `input` as it takes, and says whether that was all.
    fn write_input(&mut self) -> Result<bool> {
        while !self.input.is_empty() {
            match self.stdio.write(&self.input) {
                Ok(len) => {
                    self.input.drain(..len);
                    self.deadline = self.deadline.map(|_| Instant::now() + GRACE);
                }
                Err(Errno::EAGAIN) => return Ok(false),
                // It has closed its socket or its terminal, but its output may wait to be read.
                Err(Errno::EPIPE | Errno::EIO) => self.input.clear(),
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}
