//! Parents and children. Linux: `do_notify_parent`, `forget_original_parent` and `do_wait`.
//!
//! A process that ends stays as a zombie until its parent has asked how. That is why init waits for
//! children all its life: it inherits every orphan.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;
use core::{fmt, mem};

use super::table::{Entry, TABLE, Table};
use super::{Pid, Process, current};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::signal::{self, SignalInfo};

/// What a parent can learn of its child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChildEvent {
    Exited(u8),
    Killed(u32),
    Stopped(u32),
    Continued,
}

impl ChildEvent {
    fn is_final(self) -> bool {
        matches!(self, Self::Exited(_) | Self::Killed(_))
    }

    /// As `wait4` packs it.
    pub fn status(self) -> i32 {
        match self {
            Self::Exited(code) => i32::from(code) << 8,
            Self::Killed(signal) => signal as i32,
            Self::Stopped(signal) => (signal as i32) << 8 | 0x7f,
            Self::Continued => 0xffff,
        }
    }

    /// As `SIGCHLD` and `waitid` tell it.
    pub fn signal_info(self, pid: Pid, uid: u32) -> SignalInfo {
        let (code, status) = match self {
            Self::Exited(code) => (CLD_EXITED, code.into()),
            Self::Killed(signal) => (CLD_KILLED, signal),
            Self::Stopped(signal) => (CLD_STOPPED, signal),
            Self::Continued => (CLD_CONTINUED, SIGCONT),
        };
        let (code, status) = (code as i32, status as i32);
        SignalInfo {
            code,
            pid,
            uid,
            status,
            ..SignalInfo::from_kernel(SIGCHLD)
        }
    }
}

impl fmt::Display for ChildEvent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exited(code) => write!(f, "exited with status {code}"),
            Self::Killed(signal) => write!(f, "was killed by signal {signal}"),
            Self::Stopped(signal) => write!(f, "was stopped by signal {signal}"),
            Self::Continued => write!(f, "went on"),
        }
    }
}

/// Leaves the news for `wait`, and sends the parent `SIGCHLD`.
pub fn report_to_parent(child: &Process, event: ChildEvent) {
    let info = event.signal_info(child.pid, child.credentials().uid.real);
    let mut table = TABLE.lock();
    let Some(entry) = table.processes.get_mut(&child.parent_pid()) else {
        return;
    };
    // News of a stop may arrive late, and must not cover that of the end.
    if !event.is_final() && child.is_zombie() {
        return;
    }
    entry.news.insert(child.pid, event);
    let parent = entry.process.clone();
    let interest = parent.state.lock().signals.interest_in(event.is_final());
    let reaped = (event.is_final() && !interest.wants_zombies).then(|| table.reap(child.pid));
    // Under the lock, so that the signal is there by the time that `wait` returns.
    if interest.wants_signal {
        signal::send(&parent, info);
    }
    drop(table);
    drop(reaped);
    parent.files.signal_arrived();
    parent.changed.wake_all_here();
}

pub(super) fn give_children_to_init(process: &Process) {
    let mut table = TABLE.lock();
    let entry = table.processes.get_mut(&process.pid).expect("it is listed");
    let (children, news) = (mem::take(&mut entry.children), mem::take(&mut entry.news));
    for child in &children {
        table.processes[child].process.parent.store(1, Relaxed);
    }
    let init = table.processes.get_mut(&1).expect("init never ends");
    init.children.extend(children);
    // init can reap these as soon as they are its news, so only the last one is signalled.
    let mut last = None;
    for (pid, event) in news.into_iter().filter(|(_, event)| event.is_final()) {
        init.news.insert(pid, event);
        last = Some((pid, event));
    }
    let init = init.process.clone();
    drop(table);
    if let Some((pid, event)) = last {
        signal::send(&init, event.signal_info(pid, 0));
        init.files.signal_arrived();
        init.changed.wake_all();
    }
}

impl Table {
    /// Removes a zombie. Its last parts go when the result is dropped.
    fn reap(&mut self, pid: Pid) -> impl Sized + use<> {
        let child = self.remove_process(pid);
        let own = child.usage();
        let mut state = child.state.lock();
        let (threads, spent) = (mem::take(&mut state.threads), own + state.children_spent);
        state.spent = spent;
        drop(state);
        if let Some(parent) = self.processes.get_mut(&child.parent_pid()) {
            parent.children.remove(&pid);
            parent.news.remove(&pid);
            parent.process.state.lock().children_spent += spent;
        }
        (self.remove_thread(pid), threads, child)
    }
}

/// Which children a `wait` is for.
#[derive(Clone, Copy)]
pub enum Children {
    Any,
    One(Pid),
    InGroup(Pid),
}

/// What `wait` has found.
pub struct Report {
    pub child: Arc<Process>,
    pub uid: u32,
    pub event: ChildEvent,
}

/// Waits for news of a child. `options` are those of `waitid`.
pub fn wait_for_child(which: Children, options: u32) -> Result<Option<Report>> {
    let me = current();
    let look = || match take_news(me.process.pid, which, options) {
        Ok(None) if options & WNOHANG == 0 => None,
        result => Some(result),
    };
    me.process.changed.wait_until("do_wait", None, look)?
}

impl Table {
    /// The first wanted news of the children that are meant. `ECHILD` if there are none.
    fn find_news(
        &self,
        parent: Pid,
        which: Children,
        is_wanted: impl Fn(ChildEvent) -> bool,
    ) -> Result<Option<(Pid, ChildEvent)>> {
        let Entry { children, news, .. } = &self.processes[&parent];
        let news_of = |pid| Some((pid, *news.get(&pid).filter(|&&event| is_wanted(event))?));
        let all_news = || news.keys().filter_map(|&pid| news_of(pid));
        let (found, exists) = match which {
            Children::Any => (all_news().next(), !children.is_empty()),
            Children::One(pid) => (news_of(pid), children.contains(&pid)),
            Children::InGroup(group) => {
                let is_member = |pid: Pid| self.processes[&pid].process.group() == group;
                // Either list may be long, so both are searched in step until the shorter ends.
                let mut pairs = self.group(group).zip(news.keys());
                let found = pairs.find_map(|(member, &teller)| {
                    news_of(member).or_else(|| news_of(teller).filter(|_| is_member(teller)))
                });
                let mut both = self.group(group).zip(children);
                let exists =
                    both.any(|(member, &child)| children.contains(&member) || is_member(child));
                (found, exists)
            }
        };
        exists.then_some(found).ok_or(Errno::ECHILD)
    }
}

fn take_news(parent: Pid, which: Children, options: u32) -> Result<Option<Report>> {
    let mut table = TABLE.lock();
    let is_wanted = |event: ChildEvent| match event {
        ChildEvent::Stopped(_) => options & WSTOPPED != 0,
        ChildEvent::Continued => options & WCONTINUED != 0,
        _ => options & WEXITED != 0,
    };
    let Some((pid, event)) = table.find_news(parent, which, is_wanted)? else {
        return Ok(None);
    };

    let child = table.processes[&pid].process.clone();
    let uid = child.credentials().uid.real;
    if options & WNOWAIT == 0 {
        let entry = table.processes.get_mut(&parent).expect("it is listed");
        entry.news.remove(&pid);
        let reaped = event.is_final().then(|| table.reap(pid));
        drop(table);
        drop(reaped);
    }
    Ok(Some(Report { child, uid, event }))
}
