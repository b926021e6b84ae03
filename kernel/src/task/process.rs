//! A process. Linux: `signal_struct`, and all else that the threads of a group share.

use alloc::string::String;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicI32};

use machine::SpinLock;

use super::table::TABLE;
use super::thread_group::ThreadGroup;
use super::{ChildEvent, Credentials, Pid, Thread, Usage, WaitQueue};
use crate::abi::CAP_SYS_PTRACE;
use crate::fs::{FileRef, Files, Readiness};
use crate::memory::{AddressSpace, Memory};
use crate::signal::ProcessSignals;
use crate::time::Instant;

pub struct Process {
    pub pid: Pid,
    pub files: Files,
    pub started: Instant,
    pub oom_score_adj: AtomicI32,
    /// Whether somebody with privilege has given it that score. A child only inherits the number.
    pub was_scored: AtomicBool,
    pub state: SpinLock<ProcessState>,
    /// Woken when one of its threads exits, when it execs or goes on, and by news of its children.
    pub changed: WaitQueue,
    /// Those who poll a pidfd of it.
    pub ended: Readiness,
    /// Whether it has called `exec`, which a parent in `vfork` waits for.
    pub has_executed: AtomicBool,
    /// Whether `set_event_pid` has chosen it.
    pub is_traced: AtomicBool,
    pub(super) memory: SpinLock<Option<Memory>>,
    pub(super) executable: SpinLock<Option<FileRef>>,
    pub(super) zombie: AtomicBool,
    pub(super) parent: AtomicI32,
    pub(super) group: AtomicI32,
    pub(super) session: AtomicI32,
}

#[derive(Default)]
pub struct ProcessState {
    pub threads: ThreadGroup,
    pub signals: ProcessSignals,
    /// How it ends, once that is decided.
    pub ending: Option<ChildEvent>,
    /// A signal has stopped it.
    pub stopped: bool,
    /// What its threads have used that have gone.
    pub(super) spent: Usage,
    /// What the children have used that it has reaped.
    pub children_spent: Usage,
}

impl ProcessState {
    pub fn live_threads(&self) -> impl Iterator<Item = &Arc<Thread>> {
        self.threads.iter().filter(|thread| !thread.has_exited())
    }

    /// Has every thread exit. The first cause is the one that counts.
    pub fn end(&mut self, cause: ChildEvent) {
        self.ending.get_or_insert(cause);
        self.live_threads().for_each(Thread::doom);
    }
}

impl Process {
    /// A process with no memory and no relatives.
    pub(super) fn new(pid: Pid, files: Files) -> Self {
        Self {
            pid,
            files,
            started: Instant::now(),
            oom_score_adj: AtomicI32::new(0),
            was_scored: AtomicBool::new(false),
            state: SpinLock::default(),
            changed: WaitQueue::new(),
            ended: Readiness::new(),
            has_executed: AtomicBool::new(false),
            is_traced: AtomicBool::new(false),
            memory: SpinLock::new(None),
            executable: SpinLock::new(None),
            zombie: AtomicBool::new(false),
            parent: AtomicI32::new(0),
            group: AtomicI32::new(0),
            session: AtomicI32::new(0),
        }
    }

    #[inline]
    pub fn parent_pid(&self) -> Pid {
        self.parent.load(Relaxed)
    }

    pub fn group(&self) -> Pid {
        self.group.load(Relaxed)
    }

    pub fn set_group(&self, group: Pid) {
        TABLE.lock().move_to(self, group, self.session());
    }

    pub fn session(&self) -> Pid {
        self.session.load(Relaxed)
    }

    /// Makes it the leader of a new session and a new group.
    pub fn start_session(&self) {
        TABLE.lock().move_to(self, self.pid, self.pid);
    }

    /// `None` once it has exited.
    pub fn memory(&self) -> Option<Memory> {
        self.memory.lock().clone()
    }

    #[inline(always)]
    pub fn with_memory<T>(&self, action: impl FnOnce(&mut AddressSpace) -> T) -> Option<T> {
        Some(action(&mut self.memory.lock().as_ref()?.lock()))
    }

    pub fn executable(&self) -> Option<FileRef> {
        self.executable.lock().clone()
    }

    /// Its first thread. `None` once it has been reaped.
    pub fn leader(&self) -> Option<Arc<Thread>> {
        self.state.lock().threads.leader().cloned()
    }

    pub fn name(&self) -> String {
        self.leader().map_or(String::new(), |leader| leader.name())
    }

    /// Its first thread's. Once it has been reaped it counts as root's, which nobody else may
    /// touch.
    pub fn credentials(&self) -> Arc<Credentials> {
        self.leader()
            .map_or_else(|| Credentials::root().into(), |leader| leader.credentials())
    }

    pub fn usage(&self) -> Usage {
        let state = self.state.lock();
        state.spent + state.threads.iter().map(|thread| thread.usage()).sum()
    }

    /// Ends it as `SIGKILL` does. False if it was ending already.
    pub fn kill(&self) -> bool {
        let mut state = self.state.lock();
        let was_alive = state.ending.is_none();
        state.end(ChildEvent::Killed(crate::abi::SIGKILL));
        was_alive
    }

    pub fn is_ending(&self) -> bool {
        self.state.lock().ending.is_some()
    }

    /// Whether all that is left of it is its exit status.
    pub fn is_zombie(&self) -> bool {
        self.zombie.load(SeqCst)
    }

    /// Whether `viewer` may see its memory and its files. Linux: `ptrace_may_access`.
    pub fn may_be_inspected_by(&self, viewer: &Credentials) -> bool {
        let own = self.credentials();
        let is_same_user = own.uid.all() == [viewer.uid.effective; 3]
            && own.gid.all() == [viewer.gid.effective; 3];
        (is_same_user && own.permitted & !viewer.permitted == 0) || viewer.can(CAP_SYS_PTRACE)
    }
}
