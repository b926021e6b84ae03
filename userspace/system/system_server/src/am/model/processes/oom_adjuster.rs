//! Scores all processes, and acts on that. Android: `updateOomAdjLocked` and `applyOomAdjLocked`.
//!
//! [`standing`](super::standing) judges each by what it runs and who uses it. What is left is to
//! rank the equals by how recently they were used, and to kill those that are too many.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::time::Duration;
use sys::process::Pid;

use super::standing::{Hosted, Standing};
use super::{ProcessState, SchedGroup, adj};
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
            self.note_hosted_components();
            let standings = self.compute_standings();
            self.apply_oom_adj(&standings);
            // A death changes what the others are needed for.
            let Some((pid, reason)) = self.find_unwanted_process() else {
                break;
            };
            self.kill_process(pid, &reason);
        }
        self.update_memory_level();
        self.update_uids();
    }

    /// Brings up to date what each process's record says of its components.
    fn note_hosted_components(&mut self) {
        let homes = self.stack.tasks().filter(|task| task.is_home());
        self.processes.home = homes
            .flat_map(|task| &task.activities)
            .find_map(|it| it.pid);
        let all = self.hosted_components();
        let has_activities = |pid| all.get(&pid).is_some_and(|hosted| hosted.has_activities);
        let summarize = |(&pid, hosted): (&Pid, &Hosted)| {
            let mut clients = hosted.connections().map(|(_, client)| client.pid);
            let summary = Summary {
                has_activities: hosted.has_activities,
                is_visible: hosted.visible_layer.is_some(),
                is_leaving: hosted.is_pausing || hosted.stopping.is_some(),
                has_foreground_services: hosted.has_foreground_services(),
                has_client_activities: clients.any(|it| it != pid && has_activities(it)),
            };
            (pid, summary)
        };
        let summaries: BTreeMap<Pid, Summary> = all.iter().map(summarize).collect();
        let mut misplaced = Vec::new();
        for process in &mut self.processes.lru {
            let summary = summaries.get(&process.pid).copied().unwrap_or_default();
            process.has_activities = summary.has_activities;
            process.has_client_activities = summary.has_client_activities;
            process.foreground_activities = summary.is_visible || summary.is_leaving;
            process.foreground_services = summary.has_foreground_services;
            process.has_shown_ui |= summary.has_activities;
            process.pending_ui_clean |= summary.is_visible;
            let belongs_on_top = summary.has_activities || summary.has_client_activities;
            if belongs_on_top != process.is_among_activities && !process.persistent {
                misplaced.push(process.pid);
            }
        }
        for pid in misplaced {
            self.update_lru_process(pid, true, None);
        }
    }

    /// Importance passes from clients to servers, along chains and around cycles, so all are
    /// judged again until nothing changes.
    fn compute_standings(&self) -> BTreeMap<Pid, Standing> {
        let (hosted, nothing) = (self.hosted_components(), Hosted::default());
        let mut standings = BTreeMap::new();
        // No chain is longer than the list.
        for _ in 0..=self.processes.lru.len() {
            let mut changed = false;
            for process in self.processes.iter() {
                let hosted = hosted.get(&process.pid).unwrap_or(&nothing);
                let has_clients =
                    !hosted.services.is_empty() || !hosted.provider_clients.is_empty();
                if has_clients || !standings.contains_key(&process.pid) {
                    let standing = self.compute_oom_adj(process, hosted, &standings);
                    changed |= standings.insert(process.pid, standing) != Some(standing);
                }
            }
            if !changed {
                break;
            }
        }
        standings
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
    fn find_unwanted_process(&self) -> Option<(Pid, String)> {
        let now = self.system.uptime();
        let (mut cached, mut empty) = (0, 0);
        let attached = self.processes.iter().filter(|it| it.thread.is_some());
        for process in attached {
            let (pid, unused) = (process.pid, now - process.last_activity_time);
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

#[derive(Clone, Copy, Default)]
struct Summary {
    has_activities: bool,
    is_visible: bool,
    is_leaving: bool,
    has_foreground_services: bool,
    has_client_activities: bool,
}
