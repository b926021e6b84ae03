//! How much the user would miss one process. Android: `computeOomAdjLocked`.
//!
//! A process counts for as much as its most important component, or as its most important client.
//! Each rule but one can only raise it, and the last that did gives the reason that dumps show.

use alloc::collections::BTreeMap;
use core::time::Duration;
use sys::process::Pid;

use super::hosted::Hosted;
use super::{ProcessRecord, ProcessState, SchedGroup, adj};
use crate::am::model::activities::{ActivityRecord, State};
use crate::am::model::broadcasts::Queue;
use crate::am::model::services::{Connection, ServiceRecord};
use crate::am::model::{ActivityManager, am};

/// A started service that has been asked nothing for this long no longer protects its process.
const MAX_SERVICE_INACTIVITY: Duration = Duration::from_secs(30 * 60);
/// A provider that has just been used will most likely be used again.
const CONTENT_PROVIDER_RETAIN_TIME: Duration = Duration::from_secs(20);
/// What a visible activity's score may gain for the tasks above it.
const VISIBLE_LAYER_MAX: i32 = adj::PERCEPTIBLE - adj::VISIBLE - 1;

/// The verdict on a process. A cached one has the score UNKNOWN, until it is ranked among its like.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Standing {
    pub adj: i32,
    pub state: ProcessState,
    pub group: SchedGroup,
    pub why: &'static str,
    /// The client to which it owes that.
    pub source: Option<Pid>,
}

impl Standing {
    fn new(adj: i32, state: ProcessState, group: SchedGroup, why: &'static str) -> Self {
        Self {
            adj,
            state,
            group,
            why,
            source: None,
        }
    }

    /// Makes it at least this important.
    fn raise(&mut self, adj: i32, state: ProcessState, why: &'static str) {
        if adj < self.adj || state < self.state {
            self.why = why;
        }
        self.adj = self.adj.min(adj);
        self.state = self.state.min(state);
    }

    /// The state that a client passes on. Why it is cached is of no concern to its server.
    fn state_as_client(&self) -> ProcessState {
        match self.state {
            state if state >= ProcessState::CachedActivity => ProcessState::CachedEmpty,
            state => state,
        }
    }
}

/// What holds for all processes while they are judged.
pub(super) struct Round<'a> {
    pub now: Duration,
    pub top: Option<&'a ActivityRecord>,
    /// How each stands so far.
    pub standings: BTreeMap<Pid, Standing>,
}

fn is_inactive(service: &ServiceRecord, now: Duration) -> bool {
    service.info.application.follows_target_sdk
        && now >= service.last_activity + MAX_SERVICE_INACTIVITY
}

impl ActivityManager {
    /// Judges a process, given how its clients stand so far.
    pub(super) fn compute_oom_adj(
        &self,
        process: &ProcessRecord,
        hosted: &Hosted,
        round: &Round,
    ) -> Standing {
        let is_top = round.top.is_some_and(|top| process.hosts(&top.info));
        if process.persistent {
            return self.fixed_standing(process, is_top, hosted);
        }
        let mut standing = self.standing_of_present_work(process, is_top);
        if !is_top {
            self.raise_for_activities(&mut standing, hosted);
        }
        let state = ProcessState::ForegroundService;
        if hosted.has_foreground_services()
            && (standing.adj > adj::PERCEPTIBLE || standing.state > state)
        {
            // Android assigns this. So a process that is in a callback, or on top while the screen
            // is off, gets the better state together with a worse score than its 0.
            standing = Standing::new(adj::PERCEPTIBLE, state, SchedGroup::Default, "fg-service");
        }
        if self.processes.home == Some(process.pid) {
            standing.raise(adj::HOME, ProcessState::Home, "home");
        }
        if hosted.has_activities && self.processes.previous == Some(process.pid) {
            standing.raise(adj::PREVIOUS, ProcessState::LastActivity, "previous");
        }
        for service in hosted.services.iter().filter(|service| service.started) {
            self.raise_for_start(&mut standing, process, service, round.now);
        }
        self.raise_for_clients(&mut standing, process, hosted, round);
        if standing.state == ProcessState::CachedEmpty && process.has_client_activities {
            let state = ProcessState::CachedActivityClient;
            standing.raise(adj::UNKNOWN, state, "cch-client-act");
        }
        standing
    }

    fn fixed_standing(&self, process: &ProcessRecord, is_top: bool, hosted: &Hosted) -> Standing {
        let adj = if process.is_system_server() {
            adj::SYSTEM
        } else {
            adj::PERSISTENT
        };
        let why = if is_top { "pers-top-activity" } else { "fixed" };
        let (state, group) = if !is_top && hosted.visible_layer.is_none() {
            (ProcessState::Persistent, SchedGroup::Default)
        } else if self.supervisor.sleeping {
            (ProcessState::BoundForegroundService, SchedGroup::Default)
        } else {
            (ProcessState::PersistentUi, SchedGroup::TopApp)
        };
        Standing::new(adj, state, group, why)
    }

    /// A process that is in the middle of something is not killed, whatever it is.
    fn standing_of_present_work(&self, process: &ProcessRecord, is_top: bool) -> Standing {
        let busy = |state, group, why| Standing::new(adj::FOREGROUND, state, group, why);
        let group = |is_urgent| {
            if is_urgent {
                SchedGroup::Default
            } else {
                SchedGroup::Background
            }
        };
        if is_top && !self.supervisor.sleeping {
            busy(ProcessState::Top, SchedGroup::TopApp, "top-activity")
        } else if let Some(queue) = self.receiving_queue(process.pid) {
            let group = group(queue == Queue::Foreground);
            busy(ProcessState::Receiver, group, "broadcast")
        } else if !process.executing.is_empty() {
            let group = group(self.is_executing_for_foreground(process.pid));
            busy(ProcessState::Service, group, "exec-service")
        } else if is_top {
            busy(ProcessState::TopSleeping, group(false), "top-sleeping")
        } else if process.thread.is_none() {
            busy(ProcessState::CachedEmpty, group(false), "starting")
        } else {
            let state = ProcessState::CachedEmpty;
            Standing::new(adj::UNKNOWN, state, group(false), "cch-empty")
        }
    }

    fn raise_for_activities(&self, standing: &mut Standing, hosted: &Hosted) {
        let top = if self.supervisor.sleeping {
            ProcessState::TopSleeping
        } else {
            ProcessState::Top
        };
        if hosted.has_activities {
            standing.raise(adj::UNKNOWN, ProcessState::CachedActivity, "cch-act");
        }
        // Until an activity has stopped, its state is not saved, and a kill would lose that.
        if let Some(is_kept) = hosted.stopping {
            let state = if is_kept {
                ProcessState::LastActivity
            } else {
                ProcessState::CachedEmpty
            };
            standing.raise(adj::PERCEPTIBLE, state, "stop-activity");
        }
        if hosted.is_pausing {
            standing.raise(adj::PERCEPTIBLE, top, "pause-activity");
        }
        if let Some(layer) = hosted.visible_layer {
            let adj = adj::VISIBLE + layer.min(VISIBLE_LAYER_MAX);
            standing.raise(adj, top, "vis-activity");
        }
        if hosted.is_pausing || hosted.visible_layer.is_some() {
            standing.group = standing.group.max(SchedGroup::Default);
        }
    }

    /// A process that has shown activities is large, so work in the background does not save it.
    fn is_heavy_with_ui(&self, process: &ProcessRecord) -> bool {
        process.has_shown_ui && self.processes.home != Some(process.pid) && process.has_opted_in()
    }

    fn raise_for_start(
        &self,
        standing: &mut Standing,
        process: &ProcessRecord,
        service: &ServiceRecord,
        now: Duration,
    ) {
        let (adj, why) = if self.is_heavy_with_ui(process) {
            (adj::UNKNOWN, "cch-started-ui-services")
        } else if is_inactive(service, now) {
            (adj::UNKNOWN, "cch-started-services")
        } else {
            (adj::SERVICE, "started-services")
        };
        standing.raise(adj, ProcessState::Service, "started-services");
        if standing.adj > adj::SERVICE {
            standing.why = why;
        }
    }

    fn raise_for_clients(
        &self,
        standing: &mut Standing,
        process: &ProcessRecord,
        hosted: &Hosted,
        round: &Round,
    ) {
        let now = round.now;
        let client_of = |pid| round.standings.get(&pid).filter(|_| pid != process.pid);
        // What serving the top process is worth is decided last, when all else is known.
        let mut top_client = None;
        for (service, connection) in hosted.connections() {
            let Some(client) = client_of(connection.pid) else {
                continue;
            };
            let before = *standing;
            if !connection.has(am::BIND_WAIVE_PRIORITY)
                && self.raise_for_binding(standing, process, (service, connection), client, now)
            {
                top_client = Some((connection.pid, "service"));
            }
            self.raise_with_activity(standing, connection);
            if *standing != before {
                standing.source = Some(connection.pid);
            }
        }
        for &pid in &hosted.provider_clients {
            let Some(client) = client_of(pid) else {
                continue;
            };
            let before = *standing;
            if self.raise_for_provider(standing, process, client) {
                top_client = Some((pid, "provider-top"));
            }
            if *standing != before {
                standing.source = Some(pid);
            }
        }
        if hosted.has_external_client {
            let state = ProcessState::ImportantForeground;
            standing.raise(adj::FOREGROUND, state, "ext-provider");
            standing.group = standing.group.max(SchedGroup::Default);
        }
        if (process.last_provider_time)
            .is_some_and(|then| now < then + CONTENT_PROVIDER_RETAIN_TIME)
        {
            standing.raise(adj::PREVIOUS, ProcessState::LastActivity, "recent-provider");
        }
        if let Some((pid, why)) = top_client
            && standing.state > ProcessState::BoundForegroundService
        {
            // One with long-running work of its own would stay large after the client has left.
            standing.state = match standing.state {
                state if state <= ProcessState::Service => ProcessState::BoundForegroundService,
                _ => ProcessState::Top,
            };
            (standing.why, standing.source) = (why, Some(pid));
        }
    }

    /// Returns whether the client is the top process, and lets that count.
    fn raise_for_binding(
        &self,
        standing: &mut Standing,
        process: &ProcessRecord,
        (service, connection): (&ServiceRecord, &Connection),
        client: &Standing,
        now: Duration,
    ) -> bool {
        let (mut offered, mut state) = (client.adj, client.state_as_client());
        let is_heavy = self.is_heavy_with_ui(process);
        if connection.has(am::BIND_ALLOW_OOM_MANAGEMENT) && is_heavy {
            (offered, state) = (standing.adj, standing.state);
        } else if connection.has(am::BIND_ALLOW_OOM_MANAGEMENT) && is_inactive(service, now) {
            offered = standing.adj;
        }
        let is_important = connection.has(am::BIND_ABOVE_CLIENT | am::BIND_IMPORTANT);
        if is_heavy && offered > adj::PERCEPTIBLE {
            if offered < standing.adj && standing.adj >= adj::CACHED_MIN {
                standing.why = "cch-bound-ui-services";
            }
        } else if is_important && offered < adj::PERSISTENT_SERVICE {
            standing.raise(adj::PERSISTENT_SERVICE, ProcessState::Persistent, "service");
        } else if is_important {
            standing.raise(offered, standing.state, "service");
        } else {
            standing.raise(offered.max(adj::VISIBLE), standing.state, "service");
        }

        if connection.has(am::BIND_NOT_FOREGROUND) {
            let state = state.max(ProcessState::TransientBackground);
            standing.raise(standing.adj, state, "service");
            return false;
        }
        let group = if connection.has(am::BIND_IMPORTANT) {
            client.group
        } else {
            client.group.min(SchedGroup::Default)
        };
        standing.group = standing.group.max(group);
        match state {
            ProcessState::Top => return true,
            ProcessState::Persistent | ProcessState::PersistentUi => {
                standing.raise(standing.adj, ProcessState::ImportantForeground, "service");
            }
            state => standing.raise(standing.adj, state, "service"),
        }
        false
    }

    /// BIND_ADJUST_WITH_ACTIVITY.
    fn raise_with_activity(&self, standing: &mut Standing, connection: &Connection) {
        if !connection.has(am::BIND_ADJUST_WITH_ACTIVITY) {
            return;
        }
        let activity = connection.activity.and_then(|id| self.stack.get(id));
        let is_in_use = activity.is_some_and(|record| {
            record.visible || matches!(record.state(), State::Resumed | State::Pausing)
        });
        if is_in_use {
            standing.raise(adj::FOREGROUND, standing.state, "service");
            if !connection.has(am::BIND_NOT_FOREGROUND) {
                standing.group = standing.group.max(SchedGroup::Default);
            }
        }
    }

    /// Returns whether the client is the top process.
    fn raise_for_provider(
        &self,
        standing: &mut Standing,
        process: &ProcessRecord,
        client: &Standing,
    ) -> bool {
        // A client waits for its provider, so unlike a service that gets the client's whole score.
        if !self.is_heavy_with_ui(process) || client.adj <= adj::PERCEPTIBLE {
            standing.raise(client.adj.max(adj::FOREGROUND), standing.state, "provider");
        } else if client.adj < standing.adj {
            standing.why = "cch-ui-provider";
        }
        standing.group = standing.group.max(client.group.min(SchedGroup::Default));
        let state = match client.state_as_client() {
            ProcessState::Top => return true,
            state if state < ProcessState::Top => ProcessState::BoundForegroundService,
            state => state,
        };
        standing.raise(standing.adj, state, "provider");
        false
    }
}
