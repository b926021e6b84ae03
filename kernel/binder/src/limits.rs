//! How much of the driver one user may hold. Linux has no such limits.

use alloc::collections::BTreeMap;

use crate::table::Table;
use crate::{AccountId, Error, Result};

/// In one transaction.
pub const MAX_OBJECTS: usize = 1024;
/// Calls within calls.
pub const MAX_NESTING: usize = 128;

#[derive(Clone, Copy)]
pub enum Record {
    Process,
    Thread,
    Node,
    Handle,
    Watch,
    /// A received payload that has not been freed.
    Buffer,
}

/// For each user, in the order of [`Record`]. One user cannot make enough nodes to fill another's
/// handles.
const LIMITS: [u32; 6] = [1024, 4096, 16_384, 65_536, 65_536, 16_384];

struct Account {
    uid: u32,
    used: [u32; LIMITS.len()],
}

pub struct Accounts {
    table: Table<'A', Account>,
    by_uid: BTreeMap<u32, AccountId>,
}

impl Accounts {
    pub const fn new() -> Self {
        Self {
            table: Table::new(),
            by_uid: BTreeMap::new(),
        }
    }

    /// A user's account, charged with one more process.
    pub fn open(&mut self, uid: u32) -> Result<AccountId> {
        self.table.reserve()?;
        let new = || self.table.insert(Account { uid, used: [0; _] });
        let id = *self.by_uid.entry(uid).or_insert_with(new);
        self.charge(id, Record::Process).map(|()| id)
    }

    /// Refunds a process, which has given back all else.
    pub fn close(&mut self, id: AccountId) {
        self.refund(id, Record::Process);
        if self.table[id].used == [0; _] {
            self.by_uid.remove(&self.table.remove(id).uid);
        }
    }

    #[inline(always)]
    pub fn charge(&mut self, id: AccountId, record: Record) -> Result<()> {
        let used = &mut self.table[id].used[record as usize];
        if *used == LIMITS[record as usize] {
            return Err(Error::Exhausted);
        }
        *used += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn refund(&mut self, id: AccountId, record: Record) {
        self.table[id].used[record as usize] -= 1;
    }

    pub fn total(&self, record: Record) -> usize {
        let accounts = self.by_uid.values().map(|&id| &self.table[id]);
        let counts = accounts.map(|account| account.used[record as usize] as usize);
        counts.sum()
    }
}
