//! Unix sockets, the only kind there is.

use crate::abi::{O_CLOEXEC, O_NONBLOCK};
use crate::fd::{Fd, OwnedFd, RawFd, descriptor};
use crate::raw::{Null, retry};
use crate::{Errno, Result, calls, env, process::Pid};
use alloc::format;
use linux_raw_sys::net::*;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

/// How a socket carries data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Bytes, over a connection.
    Stream = SOCK_STREAM as isize,
    /// Messages, from anyone.
    Datagram = SOCK_DGRAM as isize,
    /// Messages, over a connection.
    SeqPacket = SOCK_SEQPACKET as isize,
}

/// Who is at the other end, as the kernel vouches: `struct ucred`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Credentials {
    pub pid: Pid,
    pub uid: u32,
    pub gid: u32,
}

/// `struct sockaddr_un`.
#[derive(Immutable, IntoBytes)]
#[repr(C)]
struct Address {
    family: u16,
    path: [u8; 108],
}

impl Address {
    fn new(path: &str) -> Result<Self> {
        let mut address = Self {
            family: AF_UNIX as u16,
            path: [0; 108],
        };
        if path.len() >= address.path.len() {
            return Err(Errno::ENAMETOOLONG);
        }
        address.path[..path.len()].copy_from_slice(path.as_bytes());
        Ok(address)
    }
}

descriptor! {
    /// A socket of any [`Kind`]. [`Fd`] has the methods that read it.
    Socket
}

impl Socket {
    fn new(kind: Kind, flags: u32) -> Result<Self> {
        let fd = calls::socket(AF_UNIX, kind as u32 | flags | O_CLOEXEC, 0)?;
        Ok(Self(OwnedFd::from_result(fd)))
    }

    /// A socket connected to the one at `path`.
    pub fn connect(path: &str, kind: Kind) -> Result<Self> {
        let (socket, address) = (Self::new(kind, 0)?, Address::new(path)?);
        retry(|| calls::connect(*socket, address.as_bytes()))?;
        Ok(socket)
    }

    /// The same, but it fails where that would wait for room in the listener's queue.
    pub fn try_connect(path: &str, kind: Kind) -> Result<Self> {
        let (socket, address) = (Self::new(kind, O_NONBLOCK)?, Address::new(path)?);
        calls::connect(*socket, address.as_bytes())?;
        socket.set_nonblocking(false)?;
        Ok(socket)
    }

    /// A socket that others can reach at `path`, which must not exist yet.
    pub fn bind(path: &str, kind: Kind) -> Result<Self> {
        let (socket, address) = (Self::new(kind, 0)?, Address::new(path)?);
        calls::bind(*socket, address.as_bytes())?;
        Ok(socket)
    }

    /// Two sockets connected to each other.
    pub fn pair(kind: Kind) -> Result<(Self, Self)> {
        let mut ends: [RawFd; 2] = [0; 2];
        calls::socketpair(AF_UNIX, kind as u32 | O_CLOEXEC, 0, &mut ends)?;
        Ok(ends.map(|end| Self(OwnedFd::from_raw_fd(end))).into())
    }

    /// The socket that init made for this service's `socket NAME` line, already listening.
    /// Android: `android_get_control_socket`.
    pub fn from_init(name: &str) -> Result<Self> {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let number = env::var(&format!("ANDROID_SOCKET_{name}")).ok_or(Errno::ENOENT)?;
        let fd = Fd(number.parse().map_err(|_| Errno::EBADF)?);
        fd.set_close_on_exec(true)?;
        Ok(Self(OwnedFd::from_raw_fd(fd.0)))
    }

    /// Lets up to `backlog` connections wait to be accepted.
    pub fn listen(&self, backlog: u32) -> Result<()> {
        calls::listen(**self, backlog).map(drop)
    }

    /// The next connection.
    pub fn accept(&self) -> Result<Self> {
        self.accept_with(0)
    }

    /// The next connection, on which no call will wait.
    pub fn accept_nonblocking(&self) -> Result<Self> {
        self.accept_with(O_NONBLOCK)
    }

    fn accept_with(&self, flags: u32) -> Result<Self> {
        let fd = retry(|| calls::accept4(**self, Null, Null, flags | O_CLOEXEC))?;
        Ok(Self(OwnedFd::from_result(fd)))
    }

    /// Like `write`, but a closed peer gives `EPIPE` and no signal.
    pub fn send(&self, bytes: &[u8]) -> Result<usize> {
        retry(|| calls::sendto(**self, bytes, MSG_NOSIGNAL))
    }

    /// Like `write_all`, but a closed peer gives `EPIPE` and no signal.
    pub fn send_all(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            bytes = &bytes[self.send(bytes)?..];
        }
        Ok(())
    }

    /// Tells the peer that nothing more will be sent.
    pub fn shutdown_write(&self) -> Result<()> {
        calls::shutdown(**self, SHUT_WR).map(drop)
    }

    /// Makes a sender wait once about twice `bytes` are unread: `SO_SNDBUF`.
    pub fn set_send_buffer(&self, bytes: u32) -> Result<()> {
        calls::setsockopt(**self, SOL_SOCKET, SO_SNDBUF, bytes.as_bytes()).map(drop)
    }

    /// Has the kernel say who sent each message, for [`receive_from`](Self::receive_from).
    pub fn pass_credentials(&self) -> Result<()> {
        calls::setsockopt(**self, SOL_SOCKET, SO_PASSCRED, 1_i32.as_bytes()).map(drop)
    }

    /// Reads one message, and who sent it. Descriptors that came with it find no room, and close.
    pub fn receive_from(&self, buffer: &mut [u8]) -> Result<(usize, Option<Credentials>)> {
        /// `struct cmsghdr`, and what follows it.
        #[derive(FromBytes)]
        #[repr(C)]
        struct Control {
            length: usize,
            level: u32,
            kind: u32,
            sender: Credentials,
        }
        let mut control = Control::new_zeroed();
        let vector = [buffer.as_mut_ptr() as usize, buffer.len()];
        // `struct msghdr`: no address, one buffer, the control message, the flags.
        let (at, size) = ((&raw mut control) as usize, size_of::<Control>());
        let mut header = [0, 0, vector.as_ptr() as usize, 1, at, size, 0];

        // SAFETY: the header leads only to `buffer` and `control`, each with its own size, and
        // both take any bytes.
        let length = unsafe { syscall!(__NR_recvmsg, **self, &mut header) }?;
        let is_vouched = (control.level, control.kind) == (SOL_SOCKET, SCM_CREDENTIALS);
        Ok((length, is_vouched.then_some(control.sender)))
    }

    /// Who made the other end of this connection.
    pub fn peer_credentials(&self) -> Result<Credentials> {
        let mut peer = Credentials::new_zeroed();
        let size = &mut (size_of_val(&peer) as u32);
        let (socket, level) = (**self, SOL_SOCKET);
        // SAFETY: the kernel writes at most `size` bytes to `peer`, which takes any.
        unsafe { syscall!(__NR_getsockopt, socket, level, SO_PEERCRED, &mut peer, size) }?;
        Ok(peer)
    }
}
