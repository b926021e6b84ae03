//! What one user may hold of the kernel's memory through files. Linux: `user_struct` and disk
//! quotas.
//!
//! Every app has its own uid, so an app that reaches a limit is the only one refused. Root has
//! none.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use machine::{PAGE_SIZE, SpinLock};

use crate::errno::{Errno, Result};
use crate::task;

#[derive(Clone, Copy)]
pub enum Resource {
    /// Open file descriptions, however many descriptors refer to each.
    OpenFiles,
    /// Files, directories and links on volumes in memory. The disk has quotas of its own.
    Inodes,
    /// Their names.
    Names,
    /// Pages of those files.
    FilePages,
    /// Bytes that wait in pipes and sockets.
    Buffers,
    /// Descriptors on their way through a socket.
    PassedFiles,
    /// Entries in epolls, and in polls that wait.
    Watches,
    /// Locks on files.
    Locks,
    /// Pseudo-terminals.
    Terminals,
    /// Bytes of memory files, and the first pages of pipes. Only the killer limits these.
    Memory,
}

impl Resource {
    const COUNT: usize = Self::Memory as usize + 1;

    /// The limit, and the error past it.
    fn limit(self) -> (usize, Errno) {
        let memory = || machine::memory_usage().total;
        match self {
            Self::OpenFiles => (4096, Errno::ENFILE),
            Self::Inodes | Self::Names => (8192, Errno::EDQUOT),
            Self::FilePages => (memory() / 4 / PAGE_SIZE, Errno::EDQUOT),
            Self::Buffers => (8 << 20, Errno::ENOBUFS),
            Self::PassedFiles => (1024, Errno::ETOOMANYREFS),
            Self::Watches => (4096, Errno::ENOSPC),
            Self::Locks => (1024, Errno::ENOLCK),
            Self::Terminals => (64, Errno::ENOSPC),
            Self::Memory => (usize::MAX, Errno::ENOMEM),
        }
    }
}

type Account = [AtomicUsize; Resource::COUNT];

static ACCOUNTS: SpinLock<BTreeMap<u32, Arc<Account>>> = SpinLock::new(BTreeMap::new());

/// About how much memory a user's charges stand for, of those that end with processes.
pub fn memory_charged_to(uid: u32) -> usize {
    /// The bytes for each of a resource. An open file may be a socket, with its inode and queues.
    const SIZES: [(Resource, usize); 5] = [
        (Resource::OpenFiles, 2048),
        (Resource::Buffers, 1),
        (Resource::Watches, 256),
        (Resource::Terminals, 4 * PAGE_SIZE),
        (Resource::Memory, 1),
    ];
    let accounts = ACCOUNTS.lock();
    accounts.get(&uid).map_or(0, |account| {
        let bytes = SIZES.map(|(resource, size)| size * account[resource as usize].load(Relaxed));
        bytes.iter().sum()
    })
}

/// An amount on a user's account, which goes back when this is dropped.
pub struct Charge {
    account: Option<Arc<Account>>,
    resource: Resource,
    amount: usize,
}

impl Charge {
    /// Charges the current user.
    pub fn new(resource: Resource, amount: usize) -> Result<Self> {
        let mut charge = Self::empty(resource);
        charge.grow(amount)?;
        Ok(charge)
    }

    /// Nothing so far. The current user pays for its growth, whoever causes that.
    pub fn empty(resource: Resource) -> Self {
        let uid = task::current().euid();
        let account = (uid != 0).then(|| ACCOUNTS.lock().entry(uid).or_default().clone());
        Self {
            account,
            resource,
            amount: 0,
        }
    }

    pub fn amount(&self) -> usize {
        self.amount
    }

    pub fn grow(&mut self, amount: usize) -> Result<()> {
        if let Some(account) = &self.account {
            let (limit, error) = self.resource.limit();
            let add = |used: usize| Some(used + amount).filter(|&sum| sum <= limit);
            let used = &account[self.resource as usize];
            used.fetch_update(Relaxed, Relaxed, add)
                .map_err(|_| error)?;
        }
        self.amount += amount;
        Ok(())
    }

    pub fn shrink(&mut self, amount: usize) {
        self.amount -= amount;
        if let Some(account) = &self.account {
            account[self.resource as usize].fetch_sub(amount, Relaxed);
        }
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.shrink(self.amount);
    }
}
