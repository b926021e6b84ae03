//! Objects that other processes know of. Linux: `binder_node`.
//!
//! A node is made when its object is first sent. The driver counts who holds it, and tells the
//! owner only of the first and the last, strong and weak. So an object lives as long as any process
//! uses it, and no longer:
//!
//! ```text
//! BR_INCREFS ─▶ BR_ACQUIRE ─▶ … ─▶ BR_RELEASE ─▶ BR_DECREFS
//! ```
//!
//! What to tell is worked out when the owner reads, so changes that cancel out cost nothing.

use alloc::collections::BTreeSet;

use binder_uapi::*;

use crate::limits::Record;
use crate::queue::{Queue, Work};
use crate::returns::Returns;
use crate::{Driver, Error, Host, NodeId, ProcessId, Result, Wake, WatchId};

/// A strong holder may call the object. A weak one can only tell it from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Strong,
    Weak,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Told {
    #[default]
    No,
    /// The owner has not yet confirmed it, so it must not be taken back.
    Unconfirmed,
    Yes,
}

#[derive(Default)]
pub struct Node {
    /// `None` once that has died.
    pub owner: Option<ProcessId>,
    pub object: PtrCookie,
    pub accepts_files: bool,
    /// Handles and buffers that hold it.
    pub strong: u32,
    pub weak: u32,
    /// Threads that have sent it, and will be told so before their call is complete.
    pub introducers: u32,
    told_strong: Told,
    told_weak: Told,
    queued: bool,
    /// A one-way call is under way, and these wait for it. So they run in the order sent.
    pub one_way_busy: bool,
    pub one_way: Queue,
    pub watches: BTreeSet<WatchId>,
    pub next: Option<Work>,
}

impl Node {
    /// A notice that is unconfirmed counts as a holder. Otherwise another of the owner's threads
    /// could act on the `BR_RELEASE` before this one has acted on the `BR_ACQUIRE`.
    fn is_held_strongly(&self) -> bool {
        self.strong > 0 || self.told_strong == Told::Unconfirmed
    }

    fn is_held(&self) -> bool {
        self.is_held_strongly() || self.weak > 0 || self.told_weak == Told::Unconfirmed
    }

    /// Whether what its owner was last told is out of date.
    fn has_news(&self) -> bool {
        self.is_held_strongly() != (self.told_strong != Told::No)
            || self.is_held() != (self.told_weak != Told::No)
    }

    pub fn hold(&mut self, strength: Strength) {
        match strength {
            Strength::Strong => self.strong += 1,
            Strength::Weak => self.weak += 1,
        }
    }

    /// Tells the owner that it is held. At most two returns.
    pub fn tell_of_holders(&mut self, returns: &mut Returns) {
        if self.is_held() && self.told_weak == Told::No {
            self.told_weak = Told::Unconfirmed;
            returns.put(BR_INCREFS, &self.object);
        }
        if self.is_held_strongly() && self.told_strong == Told::No {
            self.told_strong = Told::Unconfirmed;
            returns.put(BR_ACQUIRE, &self.object);
        }
    }

    /// Its owner has died, and so will confirm nothing.
    pub fn orphan(&mut self) {
        self.owner = None;
        self.told_strong = Told::No;
        self.told_weak = Told::No;
    }
}

impl<H: Host> Driver<H> {
    /// The node for one of the process's own objects. Linux: `binder_new_node`.
    pub(crate) fn node_for(&mut self, id: ProcessId, object: &FlatObject) -> Result<NodeId> {
        let process = &mut self.processes[id];
        match process.nodes.get(&object.value) {
            // An object has one node however often it is sent, so that receivers can compare it.
            Some(&node) if self.nodes[node].object.cookie == object.cookie => return Ok(node),
            None if object.flags & FLAT_BINDER_FLAG_TXN_SECURITY_CTX == 0 => {}
            // Two objects cannot have one address, and there are no security contexts to give.
            _ => return Err(Error::Invalid),
        }
        self.nodes.reserve()?;
        self.accounts.charge(process.account, Record::Node)?;
        let node = self.nodes.insert(Node {
            owner: Some(id),
            object: PtrCookie {
                ptr: object.value,
                cookie: object.cookie,
            },
            accepts_files: object.flags & FLAT_BINDER_FLAG_ACCEPTS_FDS != 0,
            ..Node::default()
        });
        process.nodes.insert(object.value, node);
        Ok(node)
    }

    /// `BINDER_SET_CONTEXT_MGR`: makes an object the one that every process can reach.
    pub fn become_manager(
        &mut self,
        process: ProcessId,
        uid: u32,
        object: &FlatObject,
    ) -> Result<()> {
        if self.manager.is_some() {
            return Err(Error::Busy);
        } else if self.manager_uid.is_some_and(|first| first != uid) {
            return Err(Error::Forbidden);
        }
        let id = self.node_for(process, object)?;
        let node = &mut self.nodes[id];
        // The driver itself holds this one, so its owner need never be told to keep it.
        node.strong += 1;
        node.told_strong = Told::Yes;
        node.told_weak = Told::Yes;
        self.manager = Some(id);
        self.manager_uid = Some(uid);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn let_go_of_node(&mut self, id: NodeId, strength: Strength) {
        let node = &mut self.nodes[id];
        match strength {
            Strength::Strong => node.strong -= 1,
            Strength::Weak => node.weak -= 1,
        }
        if node.strong == 0 {
            self.settle(id);
        }
    }

    /// Has the owner told of any change, or removes a node that nobody knows of.
    pub(crate) fn settle(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        // A thread is yet to read of it, and will settle it then.
        if node.queued || node.introducers > 0 {
            return;
        }
        if let Some(owner) = node.owner
            && node.has_news()
        {
            node.queued = true;
            self.give_to_process(owner, Work::Node(id), Wake::Anywhere);
        } else if !node.is_held() {
            // Nobody holds it, and its owner knows that or is dead.
            let node = self.nodes.remove(id);
            if let Some(owner) = node.owner {
                let owner = &mut self.processes[owner];
                owner.nodes.remove(&node.object.ptr);
                self.accounts.refund(owner.account, Record::Node);
            }
        }
    }

    /// Reads a [`Work::Node`], or with no `returns` drops it.
    pub(crate) fn report_node(&mut self, id: NodeId, returns: Option<&mut Returns>) {
        let node = &mut self.nodes[id];
        node.queued = false;
        // If it has been sent again since it was queued, the news is for the sender to read.
        if let Some(returns) = returns.filter(|_| node.introducers == 0) {
            node.tell_of_holders(returns);
            if !node.is_held_strongly() && node.told_strong == Told::Yes {
                node.told_strong = Told::No;
                returns.put(BR_RELEASE, &node.object);
            }
            if !node.is_held() && node.told_weak == Told::Yes {
                node.told_weak = Told::No;
                returns.put(BR_DECREFS, &node.object);
            }
        }
        self.settle(id);
    }

    /// `BC_INCREFS_DONE` or `BC_ACQUIRE_DONE`.
    pub fn confirm(&mut self, process: ProcessId, command: u32, object: PtrCookie) {
        let Some(&id) = self.processes[process].nodes.get(&object.ptr) else {
            return;
        };
        let node = &mut self.nodes[id];
        let told = match command {
            BC_ACQUIRE_DONE => &mut node.told_strong,
            _ => &mut node.told_weak,
        };
        if *told == Told::Unconfirmed && node.object == object {
            *told = Told::Yes;
            self.settle(id);
        }
    }

    /// A one-way call is over: the next one may go.
    #[inline]
    pub(crate) fn pass_turn(&mut self, id: NodeId) {
        let next = self.pop(|driver| &mut driver.nodes[id].one_way);
        match (next, self.nodes[id].owner) {
            (Some(Work::Transaction(call)), Some(owner)) => self.start_one_way(owner, call),
            _ => self.nodes[id].one_way_busy = false,
        }
    }
}
