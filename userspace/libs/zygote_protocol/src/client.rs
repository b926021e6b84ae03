//! system_server's end of the socket. Android: `ZygoteProcess`.

use alloc::{format, string::String, vec};
use sys::net::{Kind, Socket};
use sys::process::Pid;
use sys::{Errno, Result};

use crate::{Arguments, MAX_REQUEST_SIZE, SOCKET_NAME, encode};

/// A connection to zygote, which is opened at first use and again after a failure.
#[derive(Default)]
pub struct ZygoteProcess {
    socket: Option<Socket>,
}

impl ZygoteProcess {
    /// One that is not connected yet.
    pub const fn new() -> Self {
        Self { socket: None }
    }

    /// Has zygote fork a process. A refusal, whose reason zygote logs, gives `ECONNRESET`.
    #[inline(never)]
    pub fn start(&mut self, arguments: &Arguments) -> Result<Pid> {
        self.ask(&arguments.to_words(), |socket, pid| {
            let mut uses_wrapper = [0];
            socket.read_exact(&mut uses_wrapper)?;
            (pid > 0).then_some(pid).ok_or(Errno::EAGAIN)
        })
    }

    /// The instruction sets that zygote runs, with commas between them.
    pub fn query_abi_list(&mut self) -> Result<String> {
        self.ask(&["--query-abi-list".into()], |socket, length| {
            let mut list = vec![0; (length as usize).min(MAX_REQUEST_SIZE)];
            socket.read_exact(&mut list)?;
            String::from_utf8(list).map_err(|_| Errno::EPROTO)
        })
    }

    /// Sends a request. Every reply starts with a number, and `read_rest` reads what follows it.
    fn ask<T>(
        &mut self,
        words: &[String],
        read_rest: impl FnOnce(&Socket, i32) -> Result<T>,
    ) -> Result<T> {
        let request = encode(words).map_err(|_| Errno::EINVAL)?;
        let socket = match self.socket.take() {
            Some(socket) => socket,
            None => Socket::connect(&format!("/dev/socket/{SOCKET_NAME}"), Kind::Stream)?,
        };
        socket.send_all(request.as_bytes())?;
        let mut number = [0; 4];
        (socket.read_exact(&mut number)).map_err(|_| Errno::ECONNRESET)?;
        let reply = read_rest(&socket, i32::from_be_bytes(number))?;
        self.socket = Some(socket);
        Ok(reply)
    }
}
