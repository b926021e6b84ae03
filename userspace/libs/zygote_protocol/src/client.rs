//! system_server's end of the socket. Android: `ZygoteProcess`.

use alloc::format;
use sys::net::{Kind, Socket};
use sys::process::Pid;
use sys::{Errno, Result};

use crate::{Arguments, SOCKET_NAME, encode};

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
    ///
    /// AOSP: `ZygoteProcess.startViaZygote`, `ZygoteProcess.openZygoteSocketIfNeeded`,
    /// `ZygoteProcess.zygoteSendArgsAndGetResult`, `Process.zygoteSendArgsAndGetPid` (2.3).
    #[inline(never)]
    pub fn start(&mut self, arguments: &Arguments) -> Result<Pid> {
        let request = encode(&arguments.to_words()).map_err(|_| Errno::EINVAL)?;
        // The socket is put back only after a success, so a failure leads to a new connection.
        let socket = match self.socket.take() {
            Some(socket) => socket,
            None => Socket::connect(&format!("/dev/socket/{SOCKET_NAME}"), Kind::Stream)?,
        };
        socket.send_all(request.as_bytes())?;

        let (mut pid, mut uses_wrapper) = ([0; 4], [0]);
        socket.read_exact(&mut pid).map_err(|_| Errno::ECONNRESET)?;
        socket.read_exact(&mut uses_wrapper)?;
        let pid = Pid::from_be_bytes(pid);
        // Zygote agreed, but could not fork.
        if pid <= 0 {
            return Err(Errno::EAGAIN);
        }
        self.socket = Some(socket);
        Ok(pid)
    }
}
