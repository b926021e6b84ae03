//! Where payloads lie. Linux: `binder_alloc.c`.
//!
//! Each process maps about 1 MiB read-only, and the driver copies what is sent to it straight
//! there. That is why a parcel can be too large: it shares this space with all that has not been
//! freed. One-way calls may fill only half, since their senders do not wait.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::limits::{Accounts, Record};
use crate::node::Strength;
use crate::places::Places;
use crate::process::Process;
use crate::{Driver, Error, Host, NodeId, ProcessId, Result};

/// What a one-way call is charged besides its payload, as on Linux, so that empty ones count too.
const OVERHEAD: u32 = 128;

/// What a buffer keeps alive until it is freed, so that its receiver has time to take its own
/// count.
#[derive(Clone, Copy)]
pub enum Hold {
    Handle(u32, Strength),
    Node(NodeId, Strength),
}

/// Aligned, so that it is moved by whole words.
#[derive(Clone, Copy)]
#[repr(align(8))]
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
}

impl Buffer {
    pub fn end(&self) -> u32 {
        self.offset + self.size
    }

    fn one_way_cost(&self) -> u32 {
        u32::from(self.one_way) * (self.size + OVERHEAD)
    }
}

#[derive(Default)]
pub struct Buffers {
    /// Where the process has mapped the space.
    pub address: u64,
    pub places: Places,
    one_way_room: u32,
    /// By offset. Most buffers hold nothing.
    pub holds: BTreeMap<u32, Vec<Hold>>,
}

impl Buffers {
    pub fn mapped(address: u64, size: u32) -> Self {
        Self {
            address,
            places: Places::new(size),
            one_way_room: size / 2,
            ..Self::default()
        }
    }

    pub fn is_mapped(&self) -> bool {
        self.places.size > 0
    }

    #[inline(always)]
    pub fn at(&mut self, offset: u32) -> &mut Buffer {
        self.places.find(offset).expect("the buffer is in use").1
    }
}

impl<H: Host> Process<H> {
    /// Finds a place for `buffer`, and returns its offset.
    #[inline(always)]
    pub fn allocate(&mut self, buffer: Buffer, accounts: &mut Accounts) -> Result<u32> {
        let buffers = &mut self.buffers;
        let room = buffers.one_way_room.checked_sub(buffer.one_way_cost());
        let room = room.ok_or(Error::Exhausted)?;
        accounts.charge(self.account, Record::Buffer)?;
        let added = buffers.places.add(buffer);
        let offset = added.inspect_err(|_| accounts.refund(self.account, Record::Buffer))?;
        buffers.one_way_room = room;
        Ok(offset)
    }
}

impl<H: Host> Driver<H> {
    /// `BC_FREE_BUFFER`. As on Linux, an address that is no delivered buffer is ignored.
    #[inline(always)]
    pub fn free_buffer(&mut self, process: ProcessId, address: u64) {
        let start = self.processes[process].buffers.address;
        if let Ok(offset) = u32::try_from(address.wrapping_sub(start)) {
            self.release_if(process, offset, |buffer| buffer.delivered);
        }
    }

    /// Frees a buffer with all that it holds. This is also how a failed transaction is undone.
    pub(crate) fn release_buffer(&mut self, process: ProcessId, offset: u32) {
        self.release_if(process, offset, |_| true)
            .expect("the buffer is in use");
    }

    #[inline(always)]
    fn release_if(&mut self, id: ProcessId, offset: u32, test: fn(&Buffer) -> bool) -> Option<()> {
        let process = &mut self.processes[id];
        let buffers = &mut process.buffers;
        let found = buffers.places.find(offset);
        let (index, &mut buffer) = found.filter(|(_, buffer)| test(buffer))?;
        buffers.places.remove(index, buffer);
        buffers.one_way_room += buffer.one_way_cost();
        let may_hold = !buffers.holds.is_empty();
        self.accounts.refund(process.account, Record::Buffer);
        // `TF_CLEAR_BUF`: the sender has marked the payload as a secret.
        if buffer.wipe {
            H::wipe(&process.host, offset as usize..buffer.end() as usize);
        }
        if let Some(target) = buffer.target {
            // A one-way call has no reply, so only this tells the driver that it is over.
            if buffer.has_turn {
                self.pass_turn(target);
            }
            self.let_go_of_node(target, Strength::Strong);
        }
        if may_hold {
            self.let_go_of_holds(id, offset);
        }
        Some(())
    }

    #[inline(never)]
    fn let_go_of_holds(&mut self, id: ProcessId, offset: u32) {
        let holds = self.processes[id].buffers.holds.remove(&offset);
        for hold in holds.unwrap_or_default() {
            match hold {
                Hold::Handle(handle, strength) => self.let_go_of_handle(id, handle, strength),
                Hold::Node(node, strength) => self.let_go_of_node(node, strength),
            }
        }
    }
}
