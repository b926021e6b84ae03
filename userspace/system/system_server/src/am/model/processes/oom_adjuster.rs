//! Scores each process by how much the user would miss it. Android: `computeOomAdjLocked`.
//!
//! A process counts for as much as its most important component, or as the most important client
//! of one of its services or providers.

use alloc::{collections::BTreeMap, format, vec::Vec};
use sys::process::Pid;

use super::{ProcessRecord, adj};
use crate::am::model::ActivityManager;
use crate::am::model::activities::State;
use crate::am::model::limits::MAX_CACHED_PROCESSES;

/// A score, and why.
type Score = (i32, &'static str);

/// What holds for at least one of the activities in a process.
#[derive(Clone, Copy, Default)]
struct HostedActivities {
    visible: bool,
    leaving: bool,
    stopping: bool,
    home: bool,
}

impl ActivityManager {
    pub(crate) fn update_oom_adj(&mut self) {
        let hosted = self.hosted_activities();
        let score_of = |process: &ProcessRecord| self.own_score(process, hosted.get(&process.pid));
        let mut scores: BTreeMap<Pid, Score> = self
            .processes
            .iter()
            .map(|process| (process.pid, score_of(process)))
            .collect();
        self.raise_for_clients(&mut scores);

        // Among equals, the least recently used goes first.
        let with_service = scores.values().filter(|score| score.0 == adj::SERVICE);
        let first_class = with_service.count().div_ceil(3);
        let (mut services, mut cached) = (0, Vec::new());
        for process in self.processes.lru.iter_mut().rev() {
            let (mut score, why) = scores[&process.pid];
            if score == adj::SERVICE {
                services += 1;
                if services > first_class {
                    score = adj::SERVICE_B;
                }
            } else if score == adj::CACHED_MIN {
                score = adj::CACHED_MAX.min(score + cached.len() as i32);
                cached.push(process.pid);
            }
            process.adj_type = why;
            if core::mem::replace(&mut process.adj, score) != score {
                self.system.set_oom_adj(process.pid, process.uid(), score);
            }
        }
        for (index, &pid) in cached.iter().enumerate().skip(MAX_CACHED_PROCESSES) {
            self.kill_process(pid, &format!("cached #{}", index + 1));
        }
    }

    /// One pass over the activities serves all processes.
    fn hosted_activities(&self) -> BTreeMap<Pid, HostedActivities> {
        let mut by_process = BTreeMap::<Pid, HostedActivities>::new();
        for task in self.stack.tasks() {
            let is_home = task.is_home();
            for record in &task.activities {
                let Some(pid) = record.pid else { continue };
                let (hosted, state) = (by_process.entry(pid).or_default(), record.state());
                hosted.visible |= record.visible;
                hosted.leaving |= matches!(state, State::Resumed | State::Pausing | State::Paused);
                hosted.stopping |= state == State::Stopping;
                hosted.home |= is_home;
            }
        }
        by_process
    }

    fn own_score(&self, process: &ProcessRecord, hosted: Option<&HostedActivities>) -> Score {
        let pid = process.pid;
        if process.is_system_server() {
            return (adj::SYSTEM, "fixed");
        } else if process.persistent {
            return (adj::PERSISTENT, "fixed");
        }
        let top = self.top_activity().filter(|top| process.hosts(&top.info));
        let has_activities = hosted.is_some();
        let hosted = hosted.copied().unwrap_or_default();
        let is_previous = has_activities && self.processes.previous == Some(pid);
        let reasons = [
            (top.is_some(), adj::FOREGROUND, "top-activity"),
            (self.is_receiving(pid), adj::FOREGROUND, "broadcast"),
            (
                !process.executing.is_empty(),
                adj::FOREGROUND,
                "exec-service",
            ),
            (process.thread.is_none(), adj::FOREGROUND, "starting"),
            (hosted.visible, adj::VISIBLE, "vis-activity"),
            (hosted.leaving, adj::PERCEPTIBLE, "pause-activity"),
            (hosted.stopping, adj::PERCEPTIBLE, "stop-activity"),
            (
                self.has_started_service(pid),
                adj::SERVICE,
                "started-services",
            ),
            (hosted.home, adj::HOME, "home"),
            (is_previous, adj::PREVIOUS, "previous"),
            (has_activities, adj::CACHED_MIN, "cch-act"),
        ];
        let first = reasons.into_iter().find(|reason| reason.0);
        first.map_or((adj::CACHED_MIN, "cch-empty"), |(_, adj, why)| (adj, why))
    }

    /// Passes importance from clients to servers, along chains and around cycles.
    fn raise_for_clients(&self, scores: &mut BTreeMap<Pid, Score>) {
        let bindings = self
            .service_clients()
            .map(|link| (link, adj::VISIBLE, "service"));
        let providers = self
            .provider_clients()
            .map(|link| (link, adj::FOREGROUND, "provider"));
        let links: Vec<_> = bindings.chain(providers).collect();
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for &((client, server), best, why) in &links {
                let offered = match scores.get(&client).map(|score| score.0) {
                    Some(..=adj::PERSISTENT) if why == "service" => adj::PERSISTENT_SERVICE,
                    Some(score) => score.max(best),
                    None => continue,
                };
                if let Some(score) = scores.get_mut(&server).filter(|score| offered < score.0) {
                    *score = (offered, why);
                    changed = true;
                }
            }
        }
    }
}
