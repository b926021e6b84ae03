//! Scores all processes, and acts on that. Android: `updateOomAdjLocked` and `applyOomAdjLocked`.
//!
//! [`standing`](super::standing) judges each by what it runs and who uses it. What is left is to
//! rank the equals by how recently they were used, and to kill those that are too many.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::time::Duration;
use sys::process::Pid;

use super::hosted::{Hosted, hosted_components};
use super::standing::{Round, Standing};
use super::{ProcessList, ProcessState, SchedGroup, adj};
use crate::am::model::ActivityManager;
use crate::am::model::limits::{MAX_CACHED_PROCESSES, MAX_EMPTY_PROCESSES};

/// The scores of cached processes, from the most recently used on. The two kinds take turns.
const ACTIVITY_SLOTS: [i32; 5] = [900, 901, 903, 905, 906];
const EMPTY_SLOTS: [i32; 4] = [900, 902, 904, 906];
/// Each kind is spread over about this many of its slots.
const SPREAD: usize = 3;
/// Beyond this many empty processes, one that has been unused for [`MAX_EMPTY_TIME`] is killed.
pub(super) const TRIM_EMPTY_PROCESSES: usize = MAX_EMPTY_PROCESSES / 2;
const MAX_EMPTY_TIME: Duration = Duration::from_secs(30 * 60);

pub(super) fn has_cached_activity(state: ProcessState) -> bool {
    use ProcessState::{CachedActivity, CachedActivityClient};
    matches!(state, CachedActivity | CachedActivityClient)
}

/// Gives the scores of `slots` out in order, each to a share of `count` processes.
fn spread(slots: &[i32], count: usize) -> impl FnMut() -> i32 {
    let (each, mut given) = ((count / SPREAD).max(1), 0);
    move || {
        given += 1;
        slots[((given - 1) / each).min(slots.len() - 1)]
    }
}

/// A client with BIND_ABOVE_CLIENT steps back by one class. Android: `modifyRawOomAdj`.
fn modify_raw_oom_adj(raw: i32) -> i32 {
    match raw {
        adj::FOREGROUND..adj::VISIBLE => adj::VISIBLE,
        adj::VISIBLE..adj::PERCEPTIBLE => adj::PERCEPTIBLE,
        adj::PERCEPTIBLE..adj::CACHED_MIN => adj::CACHED_MIN,
        adj::CACHED_MIN..adj::CACHED_MAX => raw + 1,
        _ => raw,
    }
}

impl ActivityManager {
    /// AOSP: `ActivityManagerService.updateOomAdjLocked`.
    #[inline(never)]
    pub(crate) fn update_oom_adj(&mut self) {
        loop {
            let now = self.system.uptime();
            let homes = self.stack.tasks().filter(|task| task.is_home());
            self.processes.home = homes
                .flat_map(|task| &task.activities)
                .find_map(|it| it.pid);
            let hosted = hosted_components(&self.stack, self.services.values(), &self.providers);
            let misplaced = self.processes.note_hosted_components(&hosted);
            let standings = self.compute_standings(&hosted, now);
            for pid in misplaced {
                self.update_lru_process(pid, true, None);
            }
            self.apply_oom_adj(&standings);
            // A death changes what the others are needed for.
            let Some((pid, reason)) = self.find_unwanted_process(now) else {
                break;
            };
            self.kill_process(pid, &reason);
        }
        self.update_memory_level();
        self.update_uids();
    }

    /// Importance passes from clients to servers, along chains and around cycles, so those that
    /// have clients are judged again until nothing changes.
    fn compute_standings(
        &self,
        all: &BTreeMap<Pid, Hosted>,
        now: Duration,
    ) -> BTreeMap<Pid, Standing> {
        let mut round = Round {
            now,
            top: self.top_activity(),
            standings: BTreeMap::new(),
        };
        let (nothing, mut servers) = (Hosted::default(), Vec::new());
        for process in self.processes.iter() {
            let hosted = all.get(&process.pid).unwrap_or(&nothing);
            let standing = self.compute_oom_adj(process, hosted, &round);
            round.standings.insert(process.pid, standing);
            if hosted.has_clients() && !process.persistent {
                servers.push((process, hosted));
            }
        }
        // No chain is longer than their list.
        for _ in 0..servers.len() {
            let mut changed = false;
            for &(process, hosted) in &servers {
                let standing = self.compute_oom_adj(process, hosted, &round);
                changed |= round.standings.insert(process.pid, standing) != Some(standing);
            }
            if !changed {
                break;
            }
        }
        round.standings
    }

    fn apply_oom_adj(&mut self, standings: &BTreeMap<Pid, Standing>) {
        let count = |test: fn(&Standing) -> bool| standings.values().filter(|it| test(it)).count();
        let cached = count(|standing| has_cached_activity(standing.state));
        let empty = count(|standing| standing.state == ProcessState::CachedEmpty);
        let mut next_activity_slot = spread(&ACTIVITY_SLOTS, cached);
        let mut next_empty_slot = spread(&EMPTY_SLOTS, empty.min(MAX_EMPTY_PROCESSES));
        let mut room_in_first_class = count(|standing| standing.adj == adj::SERVICE) / 3 + 1;
        let stepping_back = self.clients_below_their_services();

        for process in self.processes.lru.iter_mut().rev() {
            let standing = standings[&process.pid];
            let mut score = match standing.adj {
                adj::UNKNOWN if has_cached_activity(standing.state) => next_activity_slot(),
                adj::UNKNOWN => next_empty_slot(),
                adj::SERVICE if room_in_first_class == 0 => adj::SERVICE_B,
                adj::SERVICE => {
                    room_in_first_class -= 1;
                    adj::SERVICE
                }
                score => score,
            };
            if stepping_back.contains(&process.pid) {
                score = modify_raw_oom_adj(score);
            }
            process.state = standing.state;
            process.sched_group = standing.group;
            process.adj_type = standing.why;
            process.adj_source = standing.source;
            if core::mem::replace(&mut process.adj, score) != score {
                self.system.set_oom_adj(process.pid, process.uid(), score);
            }
        }
    }

    /// The first process that is one too many or has no more use, and why.
    fn find_unwanted_process(&self, now: Duration) -> Option<(Pid, String)> {
        let (mut cached, mut empty) = (0, 0);
        let attached = self.processes.iter().filter(|it| it.thread.is_some());
        for process in attached {
            let (pid, unused) = (process.pid, now.saturating_sub(process.last_activity_time));
            let is_empty = process.state == ProcessState::CachedEmpty;
            cached += usize::from(has_cached_activity(process.state));
            empty += usize::from(is_empty);
            let reason = if let Some(reason) = process.waiting_to_kill
                && process.sched_group == SchedGroup::Background
                && self.receiving_queue(pid).is_none()
            {
                reason.into()
            } else if cached > MAX_CACHED_PROCESSES {
                format!("cached #{cached}")
            } else if is_empty && empty > TRIM_EMPTY_PROCESSES + 1 && unused > MAX_EMPTY_TIME {
                format!("empty for {}s", unused.as_secs())
            } else if empty > MAX_EMPTY_PROCESSES {
                format!("empty #{empty}")
            } else if process.is_isolated() && process.executing.is_empty() && !self.isolates(pid) {
                "isolated not needed".into()
            } else {
                continue;
            };
            return Some((pid, reason));
        }
        None
    }

    /// Has a process killed as soon as the user no longer waits for anything that it does.
    pub(crate) fn kill_when_in_background(&mut self, pid: Pid, reason: &'static str) {
        if let Some(process) = self.processes.get_mut(pid) {
            process.waiting_to_kill = Some(reason);
        }
    }
}

impl ProcessList {
    /// Brings up to date what each process's record says of its components. Returns those that are
    /// now in the wrong part of the list.
    fn note_hosted_components(&mut self, all: &BTreeMap<Pid, Hosted>) -> Vec<Pid> {
        let has_activities = |pid| all.get(&pid).is_some_and(|hosted| hosted.has_activities);
        let (nothing, mut misplaced) = (Hosted::default(), Vec::new());
        for process in &mut self.lru {
            let (pid, hosted) = (process.pid, all.get(&process.pid).unwrap_or(&nothing));
            let mut clients = hosted.connections().map(|(_, client)| client.pid);
            let is_visible = hosted.visible_layer.is_some();
            let is_leaving = hosted.is_pausing || hosted.stopping.is_some();
            process.has_activities = hosted.has_activities;
            process.has_client_activities = clients.any(|it| it != pid && has_activities(it));
            process.foreground_activities = is_visible || is_leaving;
            process.foreground_services = hosted.has_foreground_services();
            process.has_shown_ui |= hosted.has_activities;
            process.pending_ui_clean |= is_visible;
            // Code that has not opted in may count on a started service to outlast its task.
            if hosted.services.iter().any(|it| it.started) && !process.has_opted_in() {
                process.waiting_to_kill = None;
            }
            let belongs_on_top = process.has_activities || process.has_client_activities;
            if belongs_on_top != process.is_among_activities && !process.persistent {
                misplaced.push(pid);
            }
        }
        misplaced
    }
}
