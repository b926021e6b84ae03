//! Sockets' names. Linux: `unix_bind` and `unix_find_other`.
//!
//! A path's permissions say who may connect, which is how only `system` reaches zygote. An abstract
//! name has none.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use linux_raw_sys::net::AF_UNIX;
use machine::SpinLock;

use super::{Socket, Type};
use crate::errno::{Errno, Result};
use crate::fs::path::{self, Follow, Location};
use crate::fs::{Access, Kind, Name, tree};
use crate::memory::UserAddr;
use crate::task;

/// The size of `struct sockaddr_un`.
const MAX_LEN: usize = 110;
/// A name that the kernel picks is five hexadecimal digits.
const AUTOMATIC_NAMES: u32 = 1 << 20;
const FAMILY: [u8; 2] = (AF_UNIX as u16).to_ne_bytes();

#[derive(Clone)]
pub enum Address {
    Unnamed,
    Path(Name),
    Abstract(Name),
}

static ABSTRACT: SpinLock<BTreeMap<(Type, Name), Weak<Socket>>> = SpinLock::new(BTreeMap::new());

impl Address {
    /// Reads a `struct sockaddr_un`.
    pub fn read(from: UserAddr, len: u32) -> Result<Self> {
        let mut bytes = [0; MAX_LEN];
        let bytes = bytes.get_mut(..len as usize).ok_or(Errno::EINVAL)?;
        from.read_bytes(bytes)?;
        Ok(match bytes.strip_prefix(&FAMILY).ok_or(Errno::EINVAL)? {
            [] => Self::Unnamed,
            [0, name @ ..] => Self::Abstract(name.into()),
            path => Self::Path(path.split(|&byte| byte == 0).next().unwrap_or(path).into()),
        })
    }

    /// As a `struct sockaddr_un` of just the needed length.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Unnamed => FAMILY.into(),
            Self::Path(path) => [&FAMILY, &path[..], &[0]].concat(),
            Self::Abstract(name) => [&FAMILY, &[0][..], name].concat(),
        }
    }

    /// The socket of this `kind` that has this name.
    pub(super) fn find(&self, kind: Type) -> Result<Arc<Socket>> {
        let socket = match self {
            Self::Unnamed => return Err(Errno::EINVAL),
            Self::Abstract(name) => ABSTRACT
                .lock()
                .get(&(kind, name.clone()))
                .and_then(Weak::upgrade),
            Self::Path(path) => {
                let inode = locate(path, Follow::Always)?.existing()?;
                inode.check(&task::current().credentials(), Access::WRITE)?;
                match &inode.kind {
                    Kind::Socket(socket) => socket.lock().upgrade(),
                    _ => None,
                }
            }
        };
        let socket = socket.filter(|socket| !socket.state.lock().is_closed);
        let socket = socket.ok_or(Errno::ECONNREFUSED)?;
        if socket.kind == kind {
            Ok(socket)
        } else {
            Err(Errno::EPROTOTYPE)
        }
    }
}

fn locate(path: &[u8], follow: Follow) -> Result<Location> {
    let thread = task::current();
    path::resolve(
        &thread.credentials(),
        thread.process.files.directory(),
        path,
        follow,
    )
}

impl Socket {
    /// Takes a name. For a path it makes a node with `permissions`; for no name it picks one.
    pub fn bind(self: &Arc<Self>, address: Address, permissions: u32) -> Result<()> {
        let mut state = self.state.lock();
        if !matches!(state.name, Address::Unnamed) {
            return Err(Errno::EINVAL);
        }
        state.name = match address {
            Address::Path(path) => {
                // The node may go on the disk, which sleeps. The name keeps a second `bind` out.
                state.name = Address::Path(path.clone());
                let made = state.unlocked(|| self.make_node(&path, permissions));
                state.name = Address::Unnamed;
                made.map(|()| Address::Path(path))
            }
            Address::Abstract(name) => self.claim(name),
            Address::Unnamed => {
                // The search goes on where the last one ended, past the names that it gave out.
                static NEXT: AtomicU32 = AtomicU32::new(0);
                let next = |_| format!("{:05x}", NEXT.fetch_add(1, Relaxed) % AUTOMATIC_NAMES);
                let mut names = (0..AUTOMATIC_NAMES).map(next);
                names
                    .find_map(|name| self.claim(name.as_bytes().into()).ok())
                    .ok_or(Errno::ENOSPC)
            }
        }?;
        Ok(())
    }

    fn make_node(self: &Arc<Self>, path: &[u8], permissions: u32) -> Result<()> {
        let thread = task::current();
        let permissions = permissions & !thread.process.files.umask.load(Relaxed);
        let kind = Kind::Socket(SpinLock::new(Arc::downgrade(self)));
        let at = locate(path, Follow::Never)?;
        match tree::create(&thread.credentials(), &at, kind, permissions) {
            Err(Errno::EEXIST) => Err(Errno::EADDRINUSE),
            made => made.map(drop),
        }
    }

    fn claim(self: &Arc<Self>, name: Name) -> Result<Address> {
        let (mut names, key) = (ABSTRACT.lock(), (self.kind, name.clone()));
        if names.contains_key(&key) {
            return Err(Errno::EADDRINUSE);
        }
        names.insert(key, Arc::downgrade(self));
        Ok(Address::Abstract(name))
    }

    pub fn name(&self) -> Address {
        self.state.lock().name.clone()
    }

    pub fn peer_name(&self) -> Result<Address> {
        let state = self.state.lock();
        Ok(state.peer().ok_or(Errno::ENOTCONN)?.name.clone())
    }
}

/// Frees a closed socket's abstract name. An accepted socket only borrows its listener's.
pub(super) fn release(kind: Type, address: &Address, socket: &Arc<Socket>) {
    if let Address::Abstract(name) = address {
        let (mut names, key) = (ABSTRACT.lock(), (kind, name.clone()));
        if names.get(&key).map(Weak::as_ptr) == Some(Arc::as_ptr(socket)) {
            names.remove(&key);
        }
    }
}
