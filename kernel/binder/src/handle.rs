//! A process's references to the nodes of others. Linux: `binder_ref`.
//!
//! A handle is a small number, like a descriptor, and a process has at most one for each node. It
//! arrives in a buffer, and goes with that unless the process has taken a count of its own.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use binder_uapi::*;

use crate::limits::Record;
use crate::node::Strength::{self, Strong, Weak};
use crate::{Driver, Error, Host, NodeId, ProcessId, Result, WatchId};

pub struct Handle {
    pub node: NodeId,
    /// The counts of the process itself, and those of its buffers, by [`Strength`]. They are kept
    /// apart, so that a process cannot take away what a buffer holds.
    own: [u32; 2],
    held: [u32; 2],
    pub watch: Option<WatchId>,
}

impl Handle {
    fn has(&self, strength: Strength) -> bool {
        self.own[strength as usize] > 0 || self.held[strength as usize] > 0
    }
}

#[derive(Default)]
pub struct Handles {
    by_number: Vec<Option<Handle>>,
    by_node: BTreeMap<NodeId, u32>,
    /// Numbers that can be used again. 0 is never among them.
    free: BTreeSet<u32>,
}

impl Handles {
    #[inline(always)]
    pub fn get(&mut self, number: u32) -> Option<&mut Handle> {
        self.by_number.get_mut(number as usize)?.as_mut()
    }

    /// With a watch for each, and with maps that are half full.
    pub fn size_in_memory(&self) -> usize {
        let in_use = size_of::<(NodeId, u32)>() + size_of::<crate::death::Watch>();
        self.by_number.capacity() * size_of::<Option<Handle>>()
            + 2 * (self.by_node.len() * in_use + self.free.len() * size_of::<u32>())
    }

    pub fn any(&self) -> Option<u32> {
        self.by_node.values().next().copied()
    }
}

impl<H: Host> Driver<H> {
    /// The node behind a handle that is at least this strong. Handle 0 needs no count.
    #[inline(always)]
    pub(crate) fn resolve(
        &mut self,
        process: ProcessId,
        number: u32,
        strength: Strength,
    ) -> Option<NodeId> {
        if number == 0 {
            return self.manager;
        }
        let handle = self.processes[process].handles.get(number)?;
        (strength == Weak || handle.has(Strong)).then_some(handle.node)
    }

    /// The process's handle for a node. A new one has no count yet.
    fn handle_for(&mut self, process: ProcessId, node: NodeId) -> Result<u32> {
        let process = &mut self.processes[process];
        let handles = &mut process.handles;
        if let Some(&number) = handles.by_node.get(&node) {
            return Ok(number);
        }
        handles.by_number.try_reserve(2)?;
        self.accounts.charge(process.account, Record::Handle)?;
        // 0 is kept for servicemanager. Any other node gets the lowest free number.
        let number = if self.manager == Some(node) && handles.get(0).is_none() {
            0
        } else {
            let unused = handles.by_number.len().max(1) as u32;
            handles.free.pop_first().unwrap_or(unused)
        };
        let len = handles.by_number.len().max(number as usize + 1);
        handles.by_number.resize_with(len, || None);
        handles.by_number[number as usize] = Some(Handle {
            node,
            own: [0; 2],
            held: [0; 2],
            watch: None,
        });
        handles.by_node.insert(node, number);
        // However it is counted, a handle needs its node to be there.
        self.nodes[node].hold(Weak);
        Ok(number)
    }

    /// Changes a handle's counts, and passes on to its node what that means.
    fn edit(&mut self, id: ProcessId, number: u32, change: impl FnOnce(&mut Handle)) {
        let process = &mut self.processes[id];
        let Some(handle) = process.handles.get(number) else {
            return;
        };
        let (node, was_strong) = (handle.node, handle.has(Strong));
        change(handle);
        let (is_strong, watch) = (handle.has(Strong), handle.watch);
        let is_gone = !is_strong && !handle.has(Weak);
        if is_gone {
            process.handles.by_number[number as usize] = None;
            process.handles.by_node.remove(&node);
            if number != 0 {
                process.handles.free.insert(number);
            }
            self.accounts.refund(process.account, Record::Handle);
            if let Some(watch) = watch {
                self.abandon_watch(watch);
            }
        }
        // A node counts the handles that are strong, and not each handle's own counts.
        match (was_strong, is_strong) {
            (false, true) => self.nodes[node].hold(Strong),
            (true, false) => self.let_go_of_node(node, Strong),
            _ => {}
        }
        if is_gone {
            self.let_go_of_node(node, Weak);
        }
    }

    /// Gives the process a handle that a buffer holds.
    pub(crate) fn hold_handle(
        &mut self,
        process: ProcessId,
        node: NodeId,
        strength: Strength,
    ) -> Result<u32> {
        let number = self.handle_for(process, node)?;
        let change = |handle: &mut Handle| handle.held[strength as usize] += 1;
        self.edit(process, number, change);
        Ok(number)
    }

    pub(crate) fn let_go_of_handle(&mut self, process: ProcessId, number: u32, strength: Strength) {
        let change = |handle: &mut Handle| handle.held[strength as usize] -= 1;
        self.edit(process, number, change);
    }

    pub(crate) fn close_handle(&mut self, process: ProcessId, number: u32) {
        self.edit(process, number, |handle| handle.own = [0; 2]);
    }

    /// `BC_INCREFS`, `BC_ACQUIRE`, `BC_RELEASE` or `BC_DECREFS`. As on Linux, a count that cannot
    /// be changed is left as it is.
    pub fn count(&mut self, process: ProcessId, command: u32, number: u32) -> Result<()> {
        let (strength, adds) = match command {
            BC_ACQUIRE => (Strong, true),
            BC_RELEASE => (Strong, false),
            other => (Weak, other == BC_INCREFS),
        };
        let handle = self.processes[process].handles.get(number);
        let known = handle.map(|handle| handle.node);
        let (node, number) = match (known, self.manager) {
            (Some(node), _) => (node, number),
            // The one handle that a process may take without having been sent it.
            (None, Some(manager)) if number == 0 && adds => {
                if self.nodes[manager].owner == Some(process) {
                    return Err(Error::Invalid);
                }
                (manager, self.handle_for(process, manager)?)
            }
            _ => return Ok(()),
        };
        // With no strong holder left, the owner may have dropped the object: it is too late.
        if command != BC_ACQUIRE || self.nodes[node].strong > 0 {
            self.edit(process, number, |handle| {
                let count = &mut handle.own[strength as usize];
                *count = count.saturating_add_signed(if adds { 1 } else { -1 });
            });
        }
        Ok(())
    }

    /// `BINDER_GET_NODE_INFO_FOR_REF`, by which servicemanager sees whether a service has clients.
    pub fn count_holders(&mut self, process: ProcessId, handle: u32) -> Result<NodeInfo> {
        let manager = self.manager.and_then(|node| self.nodes[node].owner);
        if manager != Some(process) {
            return Err(Error::Forbidden);
        }
        let node = self.resolve(process, handle, Strong);
        let node = &self.nodes[node.ok_or(Error::Invalid)?];
        Ok(NodeInfo {
            handle,
            strong_count: node.strong,
            weak_count: node.weak,
            ..NodeInfo::default()
        })
    }
}
