//! One open `/dev/binder`, and its end. Linux: `binder_proc` and `binder_deferred_release`.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem;

use crate::buffer::Buffers;
use crate::handle::Handles;
use crate::limits::Record;
use crate::node::{Node, Strength};
use crate::queue::{Queue, Work};
use crate::thread::Thread;
use crate::transaction::{Failure, Transaction};
use crate::{AccountId, Driver, Error, Host, NodeId, ProcessId, Result, ThreadId, WatchId};

pub struct Process<H: Host> {
    pub pid: i32,
    pub account: AccountId,
    pub host: H::Process,
    pub buffers: Buffers,
    /// Its own objects, by address.
    pub nodes: BTreeMap<u64, NodeId>,
    pub handles: Handles,
    /// By number.
    pub threads: Vec<(i32, ThreadId)>,
    /// Threads that wait for `todo`. It has room for all.
    pub idle: Vec<ThreadId>,
    pub todo: Queue,
    /// Deaths that it has read and not yet answered, with their cookies.
    pub deaths_told: BTreeSet<(u64, WatchId)>,
    /// How many pool threads it would start, how many it has, and whether one is on its way.
    pub max_threads: u32,
    pub spawned: u32,
    pub thread_requested: bool,
    pub is_polled: bool,
}

impl<H: Host> Process<H> {
    /// Tables and maps are about half full, so each record counts twice.
    fn size_in_memory(&self) -> usize {
        let records = size_of::<Self>()
            + self.nodes.len() * (size_of::<Node>() + size_of::<(u64, NodeId)>())
            + self.threads.len() * size_of::<Thread<H>>()
            + self.buffers.places.count() * size_of::<Transaction<H>>();
        2 * records + self.handles.size_in_memory() + self.buffers.places.size_in_memory()
    }

    /// Most calls are made by the first thread.
    #[inline(always)]
    pub fn find_thread(&self, tid: i32) -> Option<ThreadId> {
        let &(first_tid, first) = self.threads.first()?;
        if first_tid == tid {
            return Some(first);
        }
        let index = self.threads.binary_search_by_key(&tid, |&(tid, _)| tid);
        let (_, thread) = self.threads[index.ok()?];
        Some(thread)
    }

    /// Whether the pool is to grow now, since no thread is left for the next call.
    #[inline(always)]
    pub fn ask_for_thread(&mut self) -> bool {
        let asks =
            self.spawned < self.max_threads && !self.thread_requested && self.idle.is_empty();
        self.thread_requested |= asks;
        asks
    }

    #[inline(always)]
    pub fn notify(&self) {
        if self.is_polled {
            H::notify(&self.host);
        }
    }
}

impl<H: Host> Driver<H> {
    /// `open`.
    pub fn open(&mut self, pid: i32, uid: u32, host: H::Process) -> Result<ProcessId> {
        self.processes.reserve()?;
        let id = self.processes.insert(Process {
            pid,
            account: self.accounts.open(uid)?,
            host,
            buffers: Buffers::default(),
            nodes: BTreeMap::new(),
            handles: Handles::default(),
            threads: Vec::new(),
            idle: Vec::new(),
            todo: Queue::EMPTY,
            deaths_told: BTreeSet::new(),
            max_threads: 0,
            spawned: 0,
            thread_requested: false,
            is_polled: false,
        });
        self.by_pid.insert((pid, id));
        Ok(id)
    }

    /// `mmap`: from now on the process can be sent something.
    pub fn map(&mut self, process: ProcessId, address: u64, size: u32) -> Result<()> {
        let process = self.processes.get_mut(process).ok_or(Error::Invalid)?;
        let buffers = &mut process.buffers;
        if buffers.is_mapped() {
            return Err(Error::Busy);
        }
        *buffers = Buffers::mapped(address, size);
        Ok(())
    }

    /// `BINDER_SET_MAX_THREADS`.
    pub fn set_max_threads(&mut self, process: ProcessId, count: u32) {
        self.processes[process].max_threads = count;
    }

    fn opened_by(&self, pid: i32) -> impl Iterator<Item = ProcessId> {
        let from_there_on = self.by_pid.range((pid, ProcessId::FIRST)..);
        from_there_on.map_while(move |&(opener, id)| (opener == pid).then_some(id))
    }

    /// What belongs to each of a process's connections, and about how many bytes its records take.
    pub fn connections_of(&self, pid: i32) -> impl Iterator<Item = (&H::Process, usize)> {
        let processes = self.opened_by(pid).map(|id| &self.processes[id]);
        processes.map(|process| (&process.host, process.size_in_memory()))
    }

    /// A thread has exited, perhaps without saying so.
    pub fn thread_exited(&mut self, pid: i32, tid: i32) {
        let find = |driver: &Self| {
            let mut opened = driver.opened_by(pid);
            opened.find_map(|id| driver.processes[id].find_thread(tid))
        };
        while let Some(thread) = find(self) {
            self.remove_thread(thread);
        }
    }

    /// A process has exited. It is dead to binder, even if a child still has its descriptor.
    pub fn process_exited(&mut self, pid: i32) {
        let first = |driver: &Self| driver.opened_by(pid).next();
        while let Some(process) = first(self) {
            self.close(process);
        }
    }

    /// The last `close`. Calls to the process fail, its watchers are told, and all it held is let
    /// go.
    pub fn close(&mut self, id: ProcessId) {
        // Its process has exited before its descriptor was closed.
        if self.processes.get(id).is_none() {
            return;
        }
        // First what others wait for: the calls that it serves, its objects, and its queue.
        while let Some(&(_, thread)) = self.processes[id].threads.last() {
            self.remove_thread(thread);
        }
        for node in mem::take(&mut self.processes[id].nodes).into_values() {
            self.accounts
                .refund(self.processes[id].account, Record::Node);
            self.bury(node);
        }
        self.drop_work(id);
        // Then what it holds of others. Buffers go before handles, since they hold handles too.
        while let Some(offset) = self.processes[id].buffers.places.any() {
            self.release_buffer(id, offset);
        }
        while let Some(handle) = self.processes[id].handles.any() {
            self.close_handle(id, handle);
        }
        for (_, watch) in mem::take(&mut self.processes[id].deaths_told) {
            self.remove_watch(watch);
        }
        let process = self.processes.remove(id);
        self.by_pid.remove(&(process.pid, id));
        self.accounts.close(process.account);
        self.nodes.trim();
        self.transactions.trim();
        self.watches.trim();
    }

    /// A node outlives its owner for as long as anybody has a handle for it.
    fn bury(&mut self, id: NodeId) {
        self.nodes[id].orphan();
        // To fail a call lets go of its node, which must last until the end of this function.
        self.nodes[id].hold(Strength::Weak);
        while let Some(Work::Transaction(call)) = self.pop(|driver| &mut driver.nodes[id].one_way) {
            self.fail(call, Failure::Dead);
        }
        for watch in mem::take(&mut self.nodes[id].watches) {
            self.announce_death(watch);
        }
        if self.manager.take_if(|manager| *manager == id).is_some() {
            self.let_go_of_node(id, Strength::Strong);
        }
        self.let_go_of_node(id, Strength::Weak);
    }

    /// Empties the queue of a process that has died. What it would have read is thrown away.
    fn drop_work(&mut self, id: ProcessId) {
        while let Some(work) = self.pop(|driver| &mut driver.processes[id].todo) {
            match work {
                Work::Transaction(call) => self.fail(call, Failure::Dead),
                Work::Node(node) => self.report_node(node, None),
                Work::Watch(watch) => _ = self.report_watch(watch, &mut crate::Returns::new(64)),
            }
        }
    }
}
