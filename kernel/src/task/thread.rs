//! A thread. Linux: `task_struct`, less what a process's threads share.

use alloc::string::String;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicUsize};

use machine::{Context, Registers, SpinLock};

use super::scheduler::Scheduling;
use super::usage::Counters;
use super::{Credentials, Pid, Process, Usage};
use crate::memory::Absent;
use crate::signal::ThreadSignals;
use crate::time::Instant;

/// A thread's name, padded with NULs.
pub type Name = [u8; 16];

pub struct Thread {
    pub tid: Pid,
    pub process: Arc<Process>,
    pub context: Context,
    pub signals: SpinLock<ThreadSignals>,
    /// It must not sleep or return to user mode before it has looked at its signals.
    pub attention: AtomicBool,
    /// The word that is cleared when it exits, which is how `pthread_join` learns of that.
    pub clear_on_exit: AtomicUsize,
    /// When the wait that is about to be made again was to end.
    pub interrupted_deadline: SpinLock<Option<Instant>>,
    /// The page of the disk that its last copy or fault has missed.
    pub absent: SpinLock<Option<Absent>>,
    pub counters: Counters,
    /// It is listed in a wait queue or at a futex. Whoever takes it off the list clears this, so
    /// that it need not search there for itself.
    pub(super) is_listed: AtomicBool,
    pub(super) doomed: AtomicBool,
    pub(super) exited: AtomicBool,
    pub(super) scheduling: Scheduling,
    /// What it runs in the kernel before it first enters user mode.
    pub(super) start: fn(&mut Registers),
    /// The user whose limit of threads it counts against.
    pub(super) payer: u32,
    pub(super) name: SpinLock<Name>,
    pub(super) nice: AtomicI32,
    credentials: SpinLock<Arc<Credentials>>,
    /// A copy, since every binder call needs it.
    euid: AtomicU32,
}

impl Thread {
    /// A thread that takes after `parent`, or without one is root's.
    pub(super) fn new(
        tid: Pid,
        process: Arc<Process>,
        context: Context,
        parent: Option<&Thread>,
    ) -> Self {
        let credentials = parent.map_or_else(|| Credentials::root().into(), Thread::credentials);
        let signals = parent.map(|parent| parent.signals.lock().for_child());
        Self {
            tid,
            process,
            context,
            signals: SpinLock::new(signals.unwrap_or_default()),
            attention: AtomicBool::new(false),
            clear_on_exit: AtomicUsize::new(0),
            interrupted_deadline: SpinLock::new(None),
            absent: SpinLock::new(None),
            counters: Counters::default(),
            is_listed: AtomicBool::new(false),
            doomed: AtomicBool::new(false),
            exited: AtomicBool::new(false),
            scheduling: Scheduling::like(parent),
            start: |_| {},
            payer: credentials.uid.real,
            name: SpinLock::new(parent.map_or(*b"swapper\0\0\0\0\0\0\0\0\0", Thread::raw_name)),
            nice: AtomicI32::new(parent.map_or(0, Thread::nice)),
            euid: AtomicU32::new(credentials.uid.effective),
            credentials: SpinLock::new(credentials),
        }
    }

    pub(super) fn starting_with(self, start: fn(&mut Registers)) -> Self {
        Self { start, ..self }
    }

    /// Whether this is what a CPU runs when there is nothing to run.
    pub fn is_idle(&self) -> bool {
        self.tid == 0
    }

    pub fn credentials(&self) -> Arc<Credentials> {
        self.credentials.lock().clone()
    }

    pub fn set_credentials(&self, credentials: Credentials) {
        self.euid.store(credentials.uid.effective, Relaxed);
        *self.credentials.lock() = Arc::new(credentials);
    }

    #[inline]
    pub fn euid(&self) -> u32 {
        self.euid.load(Relaxed)
    }

    pub fn raw_name(&self) -> Name {
        *self.name.lock()
    }

    pub fn name(&self) -> String {
        let name = self.raw_name();
        String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or(&[])).into()
    }

    /// Takes the first 15 bytes.
    pub fn set_name(&self, name: &[u8]) {
        let mut padded = Name::default();
        let len = name.len().min(padded.len() - 1);
        padded[..len].copy_from_slice(&name[..len]);
        *self.name.lock() = padded;
    }

    #[inline]
    pub fn nice(&self) -> i32 {
        self.nice.load(Relaxed)
    }

    pub fn set_nice(&self, nice: i32) {
        self.nice.store(nice, Relaxed);
    }

    /// The letter that `ps` shows.
    pub fn state(&self) -> char {
        if self.has_exited() {
            'Z'
        } else if !self.scheduling.is_asleep() {
            'R'
        } else if self.process.state.lock().stopped {
            'T'
        } else {
            'S'
        }
    }

    /// What it sleeps in, or "".
    pub fn waiting_for(&self) -> &'static str {
        if self.scheduling.is_asleep() {
            *self.scheduling.waiting_for.lock()
        } else {
            ""
        }
    }

    pub fn usage(&self) -> Usage {
        self.counters.usage()
    }

    pub fn last_cpu(&self) -> usize {
        self.scheduling.cpu.load(Relaxed)
    }

    pub fn has_exited(&self) -> bool {
        self.exited.load(Relaxed)
    }

    /// Whether it is to exit as soon as it can.
    pub fn must_exit(&self) -> bool {
        self.doomed.load(SeqCst)
    }

    /// Makes it look at its signals soon, whether it sleeps or runs on another CPU.
    pub fn interrupt(self: &Arc<Self>) {
        self.attention.store(true, SeqCst);
        if !self.scheduling.is_asleep() && self.last_cpu() != machine::cpu_id() {
            machine::gic::kick(self.last_cpu());
        }
        self.wake();
    }

    pub(super) fn doom(self: &Arc<Self>) {
        self.doomed.store(true, SeqCst);
        self.interrupt();
    }
}
