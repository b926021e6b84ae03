//! The order in which processes were last used. Android: `updateLruProcessLocked`.
//!
//! ```text
//! killed first | those without activities | those with activities, and what they bind | last
//! ```
//!
//! A broadcast or a service moves a process only to the top of the lower part. So no amount of work
//! in the background pushes out an app that the user may come back to.

use alloc::vec::Vec;
use sys::process::Pid;

use super::{ProcessList, ProcessRecord};
use crate::am::model::ActivityManager;
use crate::am::model::activities::ActivityId;

impl ProcessList {
    fn position(&self, pid: Pid) -> Option<usize> {
        self.lru.iter().position(|process| process.pid == pid)
    }

    /// Where the upper part begins. Android: `mLruProcessActivityStart`.
    pub fn activity_start(&self) -> usize {
        let lower = self.lru.iter().take_while(|it| !it.is_among_activities);
        lower.count()
    }

    /// Takes in a new process, at the top of the lower part.
    pub(super) fn add(&mut self, process: ProcessRecord) {
        self.lru.insert(self.activity_start(), process);
    }
}

impl ActivityManager {
    /// Notes that a process has been used. If that was for `client`, it rises no higher than that.
    pub(crate) fn update_lru_process(&mut self, pid: Pid, for_activity: bool, client: Option<Pid>) {
        let list = &mut self.processes;
        let Some(old) = list.position(pid) else {
            return;
        };
        let process = &list.lru[old];
        let is_among_activities = process.has_activities || process.has_client_activities;
        if process.persistent || (is_among_activities && !for_activity) {
            return;
        }
        let mut process = list.lru.remove(old);
        process.is_among_activities = is_among_activities;
        process.last_activity_time = self.system.uptime();
        let (start, end) = (list.activity_start(), list.lru.len());
        let index = if process.has_activities {
            end
        } else if is_among_activities {
            // It has no activity of its own, so the one that the user is in stays above it.
            end.saturating_sub(1).max(start)
        } else {
            let client = client.and_then(|client| list.position(client));
            client.map_or(start, |client| client.max(old).min(start))
        };
        list.lru.insert(index, process);
        self.lift_servers_of(pid, index.min(start));
    }

    /// What a process depends on follows it up, to just below `ceiling`.
    fn lift_servers_of(&mut self, client: Pid, mut ceiling: usize) {
        let services = self.services.values();
        let services = services.filter(|it| it.connections().any(|known| known.pid == client));
        let providers = self.providers.iter();
        let providers = providers.filter(|provider| provider.clients.contains_key(&client));
        let servers = services.filter_map(|service| service.pid());
        let servers = Vec::from_iter(servers.chain(providers.map(|provider| provider.pid)));
        let list = &mut self.processes;
        for server in servers {
            if let Some(index) = list.position(server).filter(|&index| index < ceiling)
                && !list.lru[index].persistent
            {
                list.lru[index].last_activity_time = self.system.uptime();
                list.lru[index..ceiling].rotate_left(1);
                ceiling -= 1;
            }
        }
    }

    /// An activity of this process is being resumed.
    pub(crate) fn note_resumed_in(&mut self, pid: Pid) {
        let turns = self.processes.iter().map(|process| process.last_visible);
        let turn = turns.fold(self.processes.previous_visible, u32::max) + 1;
        if let Some(process) = self.processes.get_mut(pid) {
            process.has_activities = true;
            process.last_visible = turn;
            process.waiting_to_kill = None;
        }
        self.update_lru_process(pid, true, None);
    }

    /// An activity has stopped. If the user has left its app for another, that is the one they are
    /// most likely to go back to.
    pub(crate) fn update_previous_process(&mut self, id: ActivityId) {
        let record = self.stack.get(id).filter(|record| !record.finishing);
        let process = record.and_then(|record| self.processes.get(record.pid?));
        let front = self.top_activity().filter(|_| !self.supervisor.sleeping);
        if let Some((process, front)) = process.zip(front.and_then(|front| front.pid))
            && process.pid != front
            && Some(process.pid) != self.processes.home
            && process.last_visible >= self.processes.previous_visible
        {
            let (pid, last_visible) = (process.pid, process.last_visible);
            self.processes.previous = Some(pid);
            self.processes.previous_visible = last_visible;
        }
    }
}
