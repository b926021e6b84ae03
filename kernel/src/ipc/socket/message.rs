//! What waits in a socket's inbox. Linux: `sk_buff`, and the `scm_cookie` that travels with it.

use alloc::vec::Vec;

use machine::{Frame, PAGE_SIZE};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::{Address, Rights};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::UserBuffer;
use crate::fs::quota::{Charge, Resource};
use crate::memory::patiently;
use crate::task::{self, Ids, Pid};

/// What a message weighs beyond its bytes, so that empty ones fill an inbox too.
const OVERHEAD: usize = 256;

/// `struct ucred`.
#[derive(Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Identity {
    pid: Pid,
    uid: u32,
    gid: u32,
}

impl Identity {
    /// The peer of a socket that has none.
    pub(super) const NOBODY: Self = Self {
        pid: 0,
        uid: u32::MAX,
        gid: u32::MAX,
    };

    /// The caller, as a connection records it.
    pub(super) fn effective() -> Self {
        Self::current(|ids| ids.effective)
    }

    fn current(pick: impl Fn(&Ids) -> u32) -> Self {
        let thread = task::current();
        let who = thread.credentials();
        Self {
            pid: thread.process.pid,
            uid: pick(&who.uid),
            gid: pick(&who.gid),
        }
    }

    /// Whether the caller may send a message in this name.
    pub fn check_claim(&self) -> Result<()> {
        let thread = task::current();
        let who = thread.credentials();
        let has = |ids: &Ids, id| [ids.real, ids.effective, ids.saved].contains(&id);
        let allowed = (self.pid == thread.process.pid || who.can(CAP_SYS_ADMIN))
            && (has(&who.uid, self.uid) || who.can(CAP_SETUID))
            && (has(&who.gid, self.gid) || who.can(CAP_SETGID));
        if allowed { Ok(()) } else { Err(Errno::EPERM) }
    }
}

/// What goes with a message's bytes.
pub struct Envelope {
    /// The kernel vouches for it, which is how logd knows who wrote a line.
    pub sender: Identity,
    pub rights: Rights,
}

impl Envelope {
    /// From the caller, with no descriptors.
    pub fn new() -> Self {
        Self {
            sender: Identity::current(|ids| ids.real),
            rights: Rights::default(),
        }
    }
}

enum Bytes {
    Few(Vec<u8>),
    Pages(Vec<Frame>),
}

pub(super) struct Message {
    bytes: Bytes,
    /// How much of a stream's message has been read.
    start: usize,
    end: usize,
    pub from: Address,
    pub envelope: Envelope,
    _charge: Charge,
}

fn weight(len: usize) -> usize {
    OVERHEAD
        + if len <= PAGE_SIZE / 2 {
            len
        } else {
            len.next_multiple_of(PAGE_SIZE)
        }
}

impl Message {
    /// Takes the next `len` bytes of `buffer`.
    pub fn new(
        buffer: &mut UserBuffer,
        len: usize,
        from: Address,
        envelope: Envelope,
    ) -> Result<Self> {
        let rounding = if len <= PAGE_SIZE / 2 {
            machine::heap_cost(len) - len
        } else {
            0
        };
        let _charge = Charge::new(Resource::Buffers, weight(len) + rounding)?;
        let bytes = if len <= PAGE_SIZE / 2 {
            let mut bytes = alloc::vec![0; len];
            patiently(|| buffer.take(&mut bytes))?;
            Bytes::Few(bytes)
        } else {
            let mut pages = Vec::with_capacity(len.div_ceil(PAGE_SIZE));
            for offset in (0..len).step_by(PAGE_SIZE) {
                let frame = Frame::zeroed()?;
                patiently(|| buffer.take_frame(&frame, 0, PAGE_SIZE.min(len - offset)))?;
                pages.push(frame);
            }
            Bytes::Pages(pages)
        };
        Ok(Self {
            bytes,
            start: 0,
            end: len,
            from,
            envelope,
            _charge,
        })
    }

    /// How many bytes are unread.
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    pub fn weight(&self) -> usize {
        weight(self.end)
    }

    /// Copies as many of the unread bytes as fit, and returns how many.
    pub fn copy_to(&self, buffer: &mut UserBuffer) -> Result<usize> {
        let pages = match &self.bytes {
            Bytes::Few(bytes) => return buffer.put(&bytes[self.start..]),
            Bytes::Pages(pages) => pages,
        };
        // All or nothing, since a copy that meets an absent page is made again.
        let (mut at, mut rest) = (self.start, *buffer);
        while at < self.end && !rest.is_empty() {
            let len = (PAGE_SIZE - at % PAGE_SIZE).min(self.end - at);
            at += rest.put_frame(&pages[at / PAGE_SIZE], at % PAGE_SIZE, len)?;
        }
        *buffer = rest;
        Ok(at - self.start)
    }

    pub fn consume(&mut self, len: usize) {
        self.start += len;
    }
}
