//! Death notices. Linux: `binder_ref_death`.
//!
//! This is how system_server learns that an app has gone, however it went: it watches the app's
//! `IApplicationThread`.
//!
//! ```text
//!           the owner dies         read          BC_DEAD_BINDER_DONE
//! Watching ───────────────▶ Dead ───────▶ Told ─────────────────────▶ Done
//!     └──────── cleared (if Dead or Told: once it is Done) ─▶ Cleared ─▶ read, and gone
//! ```

use binder_uapi::*;

use crate::limits::Record;
use crate::queue::Work;
use crate::returns::{Next, Returns};
use crate::{Driver, Host, NodeId, ProcessId, Result, Wake, WatchId};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Watching(NodeId),
    Dead,
    Told,
    Done,
    Cleared,
    /// Its handle went while it was queued.
    Abandoned,
}

pub struct Watch {
    process: ProcessId,
    cookie: u64,
    stage: Stage,
    /// Its handle no longer knows it.
    cleared: bool,
    pub next: Option<Work>,
}

impl<H: Host> Driver<H> {
    /// `BC_REQUEST_DEATH_NOTIFICATION`. A handle has one watch at most.
    pub fn watch(&mut self, id: ProcessId, request: HandleCookie) -> Result<()> {
        let process = &mut self.processes[id];
        let handle = process.handles.get(request.handle);
        let Some(handle) = handle.filter(|handle| handle.watch.is_none()) else {
            return Ok(());
        };
        self.watches.reserve()?;
        self.accounts.charge(process.account, Record::Watch)?;
        let watch = self.watches.insert(Watch {
            process: id,
            cookie: request.cookie,
            stage: Stage::Watching(handle.node),
            cleared: false,
            next: None,
        });
        handle.watch = Some(watch);
        let node = &mut self.nodes[handle.node];
        match node.owner {
            Some(_) => _ = node.watches.insert(watch),
            // The owner has died already. The watcher hears of it all the same, so none is missed.
            None => self.announce_death(watch),
        }
        Ok(())
    }

    pub(crate) fn announce_death(&mut self, id: WatchId) {
        self.queue_watch(id, Stage::Dead);
    }

    fn queue_watch(&mut self, id: WatchId, stage: Stage) {
        self.watches[id].stage = stage;
        self.give_to_process(self.watches[id].process, Work::Watch(id), Wake::Anywhere);
    }

    /// `BC_CLEAR_DEATH_NOTIFICATION`.
    pub fn unwatch(&mut self, process: ProcessId, request: HandleCookie) {
        let handle = self.processes[process].handles.get(request.handle);
        let is_meant = |id: &mut WatchId| self.watches[*id].cookie == { request.cookie };
        let Some(id) = handle.and_then(|handle| handle.watch.take_if(is_meant)) else {
            return;
        };
        self.watches[id].cleared = true;
        match self.watches[id].stage {
            Stage::Watching(node) => _ = self.nodes[node].watches.remove(&id),
            Stage::Done => {}
            // The death is on its way, and may still use the cookie. The watcher is told that it
            // can let go of that only after its `BC_DEAD_BINDER_DONE`.
            _ => return,
        }
        self.queue_watch(id, Stage::Cleared);
    }

    /// `BC_DEAD_BINDER_DONE`.
    pub fn death_is_done(&mut self, process: ProcessId, cookie: u64) {
        let told = &mut self.processes[process].deaths_told;
        let first = told.range((cookie, WatchId::FIRST)..).next();
        if let Some(&(found, id)) = first
            && found == cookie
        {
            told.remove(&(cookie, id));
            if self.watches[id].cleared {
                self.queue_watch(id, Stage::Cleared);
            } else {
                self.watches[id].stage = Stage::Done;
            }
        }
    }

    /// Reads a [`Work::Watch`].
    pub(crate) fn report_watch(&mut self, id: WatchId, returns: &mut Returns) -> Next {
        let Watch {
            process,
            cookie,
            stage,
            ..
        } = self.watches[id];
        match stage {
            Stage::Dead => {
                returns.put(BR_DEAD_BINDER, &cookie);
                self.watches[id].stage = Stage::Told;
                self.processes[process].deaths_told.insert((cookie, id));
                // A death may make the thread call out, so nothing else may follow it.
                return Next::Stop;
            }
            Stage::Cleared => returns.put(BR_CLEAR_DEATH_NOTIFICATION_DONE, &cookie),
            _ => {}
        }
        self.remove_watch(id);
        Next::GoOn
    }

    /// Ends a watch without a word.
    pub(crate) fn abandon_watch(&mut self, id: WatchId) {
        let Watch {
            process,
            cookie,
            stage,
            ..
        } = self.watches[id];
        match stage {
            Stage::Watching(node) => _ = self.nodes[node].watches.remove(&id),
            Stage::Told => _ = self.processes[process].deaths_told.remove(&(cookie, id)),
            Stage::Done => {}
            _ => {
                // It cannot be taken from the middle of a queue, so it goes when it is read.
                self.watches[id].stage = Stage::Abandoned;
                return;
            }
        }
        self.remove_watch(id);
    }

    pub(crate) fn remove_watch(&mut self, id: WatchId) {
        let process = self.watches.remove(id).process;
        self.accounts
            .refund(self.processes[process].account, Record::Watch);
    }
}
