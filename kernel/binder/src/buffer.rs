//! Where payloads lie. Linux: `binder_alloc.c`.
//!
//! Each process maps about 1 MiB read-only, and the driver copies what is sent to it straight
//! there. That is why a parcel can be too large: it shares this space with all that has not been
//! freed. One-way calls may fill only half, since their senders do not wait.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::limits::Record;
use crate::node::Strength;
use crate::{Driver, Error, Host, NodeId, ProcessId, Result};

/// What a one-way call is charged besides its payload, as on Linux, so that empty ones count too.
const OVERHEAD: u32 = 128;
/// How many buffers are searched for a gap before the end is tried, which keeps a flood cheap.
const NEAR: usize = 8;

/// What a buffer keeps alive until it is freed, so that its receiver has time to take its own
/// count.
#[derive(Clone, Copy)]
pub enum Hold {
    Handle(u32, Strength),
    Node(NodeId, Strength),
}

pub struct Buffer {
    pub offset: u32,
    pub size: u32,
    /// The object that is called. A reply has none.
    pub target: Option<NodeId>,
    pub one_way: bool,
    /// It has its node's turn, which passes on when it is freed.
    pub has_turn: bool,
    pub wipe: bool,
    /// The process has been told of it, and so may free it.
    pub delivered: bool,
    pub holds: Vec<Hold>,
}

impl Buffer {
    fn end(&self) -> u32 {
        self.offset + self.size
    }
}

#[derive(Default)]
pub struct Buffers {
    /// Where the process has mapped the space.
    pub address: u64,
    size: u32,
    one_way_room: u32,
    /// By offset.
    used: VecDeque<Buffer>,
}

impl Buffers {
    pub fn mapped(address: u64, size: u32) -> Self {
        Self {
            address,
            size,
            one_way_room: size / 2,
            used: VecDeque::new(),
        }
    }

    pub fn is_mapped(&self) -> bool {
        self.size > 0
    }

    /// The index and the offset of a gap.
    #[inline(always)]
    fn find_gap(&self, size: u32) -> Option<(usize, u32)> {
        let among_first = |count: usize| {
            let mut start = 0;
            for (index, buffer) in self.used.iter().enumerate().take(count) {
                if buffer.offset - start >= size {
                    return Some((index, start));
                }
                start = buffer.end();
            }
            None
        };
        let end = self.used.back().map_or(0, Buffer::end);
        let at_end = (self.size - end >= size).then_some((self.used.len(), end));
        match end {
            0 => at_end,
            _ => among_first(NEAR)
                .or(at_end)
                .or_else(|| among_first(usize::MAX)),
        }
    }

    #[inline(always)]
    fn position(&self, offset: u32) -> Option<usize> {
        match (self.used.front()?, self.used.back()?) {
            (first, _) if first.offset == offset => Some(0),
            (_, last) if last.offset == offset => Some(self.used.len() - 1),
            _ => self.used.binary_search_by_key(&offset, |it| it.offset).ok(),
        }
    }

    #[inline(always)]
    pub fn at(&mut self, offset: u32) -> &mut Buffer {
        let index = self.position(offset).expect("the buffer is in use");
        &mut self.used[index]
    }

    pub fn last_offset(&self) -> Option<u32> {
        self.used.back().map(|buffer| buffer.offset)
    }
}

impl<H: Host> Driver<H> {
    /// Finds a place for `buffer`, and returns its offset.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, id: ProcessId, mut buffer: Buffer) -> Result<u32> {
        let process = &mut self.processes[id];
        let buffers = &mut process.buffers;
        let cost = if buffer.one_way {
            buffer.size + OVERHEAD
        } else {
            0
        };
        let room = buffers
            .one_way_room
            .checked_sub(cost)
            .ok_or(Error::Exhausted)?;
        let (index, offset) = buffers.find_gap(buffer.size).ok_or(Error::Exhausted)?;
        if buffers.used.len() == buffers.used.capacity() {
            buffers.used.try_reserve(1)?;
        }
        self.accounts.charge(process.account, Record::Buffer)?;
        (buffer.offset, buffers.one_way_room) = (offset, room);
        if let Some(target) = buffer.target {
            self.nodes[target].strong += 1;
        }
        match index == buffers.used.len() {
            true => buffers.used.push_back(buffer),
            false => buffers.used.insert(index, buffer),
        }
        Ok(offset)
    }

    /// `BC_FREE_BUFFER`. As on Linux, an address that is no buffer is ignored.
    #[inline]
    pub fn free_buffer(&mut self, process: ProcessId, address: u64) {
        let buffers = &self.processes[process].buffers;
        let offset = u32::try_from(address.wrapping_sub(buffers.address)).ok();
        let index = offset.and_then(|offset| buffers.position(offset));
        if let Some(index) = index.filter(|&index| buffers.used[index].delivered) {
            self.release_at(process, index);
        }
    }

    /// Frees a buffer with all that it holds. This is also how a failed transaction is undone.
    pub(crate) fn release_buffer(&mut self, process: ProcessId, offset: u32) {
        let index = self.processes[process].buffers.position(offset);
        self.release_at(process, index.expect("the buffer is in use"));
    }

    #[inline(always)]
    fn release_at(&mut self, id: ProcessId, index: usize) {
        let process = &mut self.processes[id];
        let buffer = match index {
            0 => process.buffers.used.pop_front(),
            _ => process.buffers.used.remove(index),
        };
        let buffer = buffer.expect("the index was just found");
        self.accounts.refund(process.account, Record::Buffer);
        if buffer.wipe {
            H::wipe(&process.host, buffer.offset as usize..buffer.end() as usize);
        }
        if buffer.one_way {
            process.buffers.one_way_room += buffer.size + OVERHEAD;
        }
        if let Some(target) = buffer.target {
            if buffer.has_turn {
                self.pass_turn(target);
            }
            self.let_go_of_node(target, Strength::Strong);
        }
        for hold in buffer.holds {
            match hold {
                Hold::Handle(handle, strength) => self.let_go_of_handle(id, handle, strength),
                Hold::Node(node, strength) => self.let_go_of_node(node, strength),
            }
        }
    }
}
