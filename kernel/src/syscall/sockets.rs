//! The calls on sockets. Only the unix family exists. Linux: `net/socket.c` and `net/core/scm.c`.

use alloc::vec::Vec;

use linux_raw_sys::net::*;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::descriptors::{file, install, install_pair, read_array};
use crate::abi::{O_CLOEXEC, O_NONBLOCK, UIO_MAXIOV};
use crate::errno::{Errno, Result};
use crate::fs::{Fd, Io, IoVec, OpenFile, UserBuffer};
use crate::ipc::socket::{Address, Envelope, Identity, Received, Rights, Socket, SocketFile, Type};
use crate::memory::{UserAddr, UserPtr};
use crate::task;

/// Linux's `SCM_MAX_FD`.
const MAX_PASSED_FILES: usize = 253;
/// Linux's `optmem_max`.
const MAX_CONTROL: usize = 20_480;

/// `struct msghdr`.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    name: usize,
    name_len: [u32; 2],
    pieces: usize,
    piece_count: usize,
    control: usize,
    control_len: usize,
    flags: [u32; 2],
}

/// `struct cmsghdr`.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Control {
    len: usize,
    level: u32,
    kind: u32,
}

fn socket_of(open: &OpenFile) -> Result<&alloc::sync::Arc<Socket>> {
    Ok(&open.downcast::<SocketFile>().ok_or(Errno::ENOTSOCK)?.0)
}

fn parse_type(domain: u32, kind: u32, protocol: u32) -> Result<Type> {
    match (domain, kind & !(O_CLOEXEC | O_NONBLOCK)) {
        (_, 11..) => Err(Errno::EINVAL),
        (AF_UNIX, _) if protocol > AF_UNIX => Err(Errno::EPROTONOSUPPORT),
        (AF_UNIX, SOCK_STREAM) => Ok(Type::Stream),
        (AF_UNIX, SOCK_DGRAM | SOCK_RAW) => Ok(Type::Datagram),
        (AF_UNIX, SOCK_SEQPACKET) => Ok(Type::SeqPacket),
        (AF_UNIX, _) => Err(Errno::ESOCKTNOSUPPORT),
        _ => Err(Errno::EAFNOSUPPORT),
    }
}

pub fn socket(domain: u32, kind: u32, protocol: u32) -> Result<Fd> {
    let socket = SocketFile::new(parse_type(domain, kind, protocol)?);
    install(socket.open(kind & O_NONBLOCK)?, kind)
}

pub fn socketpair(domain: u32, kind: u32, protocol: u32, fds: UserPtr<[Fd; 2]>) -> Result<()> {
    let [first, second] = SocketFile::pair(parse_type(domain, kind, protocol)?);
    install_pair(
        [
            first.open(kind & O_NONBLOCK)?,
            second.open(kind & O_NONBLOCK)?,
        ],
        kind,
        fds,
    )
}

pub fn bind(fd: Fd, address: UserAddr, len: u32) -> Result<()> {
    let open = file(fd)?;
    let permissions = open.inode.attributes.lock().permissions;
    socket_of(&open)?.bind(Address::read(address, len)?, permissions)
}

pub fn listen(fd: Fd, backlog: u32) -> Result<()> {
    socket_of(&*file(fd)?)?.listen(backlog as usize)
}

pub fn connect(fd: Fd, address: UserAddr, len: u32) -> Result<()> {
    let open = file(fd)?;
    let socket = socket_of(&open)?;
    if len >= 2 && u32::from(address.cast::<u16>().read()?) == AF_UNSPEC {
        return socket.disconnect();
    }
    socket.connect(&Address::read(address, len)?, open.io())
}

pub fn accept(fd: Fd, address: UserAddr, len: UserPtr<i32>) -> Result<Fd> {
    accept4(fd, address, len, 0)
}

pub fn accept4(fd: Fd, address: UserAddr, len: UserPtr<i32>, flags: u32) -> Result<Fd> {
    let open = file(fd)?;
    if flags & !(O_CLOEXEC | O_NONBLOCK) != 0 {
        return Err(Errno::EINVAL);
    }
    let accepted = socket_of(&open)?.accept(open.io())?;
    if !address.is_null() {
        give_name(&accepted.0.peer_name()?.to_bytes(), address, len)?;
    }
    install(accepted.open(flags & O_NONBLOCK)?, flags)
}

pub fn getsockname(fd: Fd, address: UserAddr, len: UserPtr<i32>) -> Result<()> {
    give_name(&socket_of(&*file(fd)?)?.name().to_bytes(), address, len)
}

pub fn getpeername(fd: Fd, address: UserAddr, len: UserPtr<i32>) -> Result<()> {
    give_name(
        &socket_of(&*file(fd)?)?.peer_name()?.to_bytes(),
        address,
        len,
    )
}

/// Writes as much of `bytes` as `room` allows, and returns how much.
fn give(bytes: &[u8], to: UserAddr, room: i32) -> Result<i32> {
    let len = usize::try_from(room)
        .map_err(|_| Errno::EINVAL)?
        .min(bytes.len());
    to.write_bytes(&bytes[..len]).map(|()| len as i32)
}

/// A name's whole length is reported, even if it was cut.
fn give_name(bytes: &[u8], to: UserAddr, len: UserPtr<i32>) -> Result<()> {
    give(bytes, to, len.read()?)?;
    len.write(&(bytes.len() as i32))
}

pub fn shutdown(fd: Fd, how: u32) -> Result<()> {
    let open = file(fd)?;
    let socket = socket_of(&open)?;
    if how > SHUT_RDWR {
        return Err(Errno::EINVAL);
    }
    socket.shutdown(how != SHUT_WR, how != SHUT_RD);
    Ok(())
}

pub fn getsockopt(fd: Fd, level: u32, name: u32, value: UserAddr, len: UserPtr<i32>) -> Result<()> {
    let open = file(fd)?;
    match (socket_of(&open)?, level) {
        (socket, SOL_SOCKET) => len.write(&give(&socket.option(name)?, value, len.read()?)?),
        _ => Err(Errno::EOPNOTSUPP),
    }
}

pub fn setsockopt(fd: Fd, level: u32, name: u32, value: UserAddr, len: i32) -> Result<()> {
    let open = file(fd)?;
    match (socket_of(&open)?, level) {
        (socket, SOL_SOCKET) => socket.set_option(name, value, len.max(0) as usize),
        _ => Err(Errno::EOPNOTSUPP),
    }
}

fn io(open: &OpenFile, flags: u32) -> Result<Io> {
    if flags & MSG_OOB != 0 {
        return Err(Errno::EOPNOTSUPP);
    }
    let hurry = if flags & MSG_DONTWAIT != 0 {
        O_NONBLOCK
    } else {
        0
    };
    Ok(Io {
        flags: open.flags() | hurry,
        offset: None,
    })
}

fn destination(address: UserAddr, len: u32) -> Result<Option<Address>> {
    (!address.is_null() && len > 0)
        .then(|| Address::read(address, len))
        .transpose()
}

pub fn sendto(
    fd: Fd,
    data: UserAddr,
    len: usize,
    flags: u32,
    to: UserAddr,
    to_len: u32,
) -> Result<usize> {
    let (open, mut buffer) = (file(fd)?, UserBuffer::new(data, len)?);
    let socket = socket_of(&open)?;
    socket.send(
        &mut buffer,
        Envelope::new(),
        destination(to, to_len)?,
        flags,
        io(&open, flags)?,
    )
}

pub fn recvfrom(
    fd: Fd,
    data: UserAddr,
    len: usize,
    flags: u32,
    from: UserAddr,
    from_len: UserPtr<i32>,
) -> Result<usize> {
    let (open, mut buffer) = (file(fd)?, UserBuffer::new(data, len)?);
    let received = socket_of(&open)?.receive(&mut buffer, flags, io(&open, flags)?)?;
    if !from.is_null() {
        give_name(&sender_name(&received), from, from_len)?;
    }
    Ok(received.len)
}

fn sender_name(received: &Received) -> Vec<u8> {
    match &received.from {
        None | Some(Address::Unnamed) => Vec::new(),
        Some(address) => address.to_bytes(),
    }
}

impl Header {
    fn pieces(&self) -> Result<Vec<IoVec>> {
        if self.piece_count > UIO_MAXIOV as usize {
            return Err(Errno::EMSGSIZE);
        }
        read_array(UserAddr(self.pieces).cast(), self.piece_count)
    }

    /// Reads the control messages.
    fn envelope(&self) -> Result<Envelope> {
        const HEADER: usize = size_of::<Control>();
        if self.control_len > MAX_CONTROL {
            return Err(Errno::ENOBUFS);
        }
        let (mut envelope, mut files, mut at) = (Envelope::new(), Vec::new(), 0);
        while at + HEADER <= self.control_len {
            let control: Control = UserAddr(self.control).add(at).cast().read()?;
            if !(HEADER..=self.control_len - at).contains(&control.len) {
                return Err(Errno::EINVAL);
            }
            let data = UserAddr(self.control).add(at + HEADER);
            let len = control.len - HEADER;
            let count = len / size_of::<Fd>();
            match (control.level, control.kind) {
                (SOL_SOCKET, SCM_RIGHTS) if files.len() + count <= MAX_PASSED_FILES => {
                    for fd in read_array::<Fd>(data.cast(), count)? {
                        files.push(task::current().process.files.get_any(fd)?);
                    }
                }
                (SOL_SOCKET, SCM_CREDENTIALS) if len == size_of::<Identity>() => {
                    envelope.sender = data.cast().read()?;
                    envelope.sender.check_claim()?;
                }
                (SOL_SOCKET, _) => return Err(Errno::EINVAL),
                _ => {}
            }
            at += control.len.next_multiple_of(8);
        }
        envelope.rights = Rights::new(files)?;
        Ok(envelope)
    }

    /// Adds a control message at `control_len`, cut to fit in `room`.
    fn add_control(&mut self, room: usize, kind: u32, data: &[u8]) -> Result<()> {
        let (left, whole) = (room - self.control_len, size_of::<Control>() + data.len());
        if left < whole {
            self.flags[0] |= MSG_CTRUNC;
        }
        if left >= size_of::<Control>() {
            let control = Control {
                len: whole.min(left),
                level: SOL_SOCKET,
                kind,
            };
            let bytes = [control.as_bytes(), data].concat();
            UserAddr(self.control)
                .add(self.control_len)
                .write_bytes(&bytes[..control.len])?;
            self.control_len += whole.next_multiple_of(8).min(left);
        }
        Ok(())
    }
}

pub fn sendmsg(fd: Fd, message: UserPtr<Header>, flags: u32) -> Result<usize> {
    let open = file(fd)?;
    let (socket, header) = (socket_of(&open)?, message.read()?);
    let pieces = header.pieces()?;
    let to = destination(UserAddr(header.name), header.name_len[0])?;
    let mut buffer = UserBuffer::scattered(&pieces)?;
    socket.send(
        &mut buffer,
        header.envelope()?,
        to,
        flags,
        io(&open, flags)?,
    )
}

pub fn recvmsg(fd: Fd, message: UserPtr<Header>, flags: u32) -> Result<usize> {
    let open = file(fd)?;
    let (socket, mut header) = (socket_of(&open)?, message.read()?);
    let pieces = header.pieces()?;
    let received = socket.receive(
        &mut UserBuffer::scattered(&pieces)?,
        flags,
        io(&open, flags)?,
    )?;
    if header.name != 0 {
        let name = sender_name(&received);
        give(&name, UserAddr(header.name), header.name_len[0] as i32)?;
        header.name_len[0] = name.len() as u32;
    }
    let room = if header.control == 0 {
        0
    } else {
        header.control_len
    };
    header.control_len = 0;
    header.flags[0] = flags & MSG_CMSG_CLOEXEC | if received.is_truncated { MSG_TRUNC } else { 0 };
    if let Some(sender) = received.sender {
        header.add_control(room, SCM_CREDENTIALS, sender.as_bytes())?;
    }

    // Files that find no room, in the message or in the table, are closed.
    let fitting =
        (room - header.control_len).saturating_sub(size_of::<Control>()) / size_of::<Fd>();
    let close_on_exec = if flags & MSG_CMSG_CLOEXEC != 0 {
        O_CLOEXEC
    } else {
        0
    };
    let files = received.files.iter().take(fitting);
    let fds: Vec<Fd> = files
        .map_while(|file| install(file.clone(), close_on_exec).ok())
        .collect();
    if fds.len() < received.files.len() {
        header.flags[0] |= MSG_CTRUNC;
    }
    if !fds.is_empty()
        && header
            .add_control(room, SCM_RIGHTS, fds.as_bytes())
            .is_err()
    {
        fds.iter()
            .for_each(|&fd| _ = task::current().process.files.close(fd));
        return Err(Errno::EFAULT);
    }
    message.write(&header).map(|()| received.len)
}
