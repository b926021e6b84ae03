//! What each process runs, gathered anew for each scoring. Android keeps such lists up to date in
//! each `ProcessRecord`.

use alloc::{collections::BTreeMap, vec::Vec};
use sys::process::Pid;

use crate::am::model::activities::{Stack, State};
use crate::am::model::providers::ProviderRecord;
use crate::am::model::services::{Connection, ServiceRecord};

/// What runs in a process, and who uses it.
#[derive(Default)]
pub(super) struct Hosted<'a> {
    pub has_activities: bool,
    /// How many visible tasks lie above its topmost visible activity.
    pub visible_layer: Option<i32>,
    pub is_pausing: bool,
    /// An activity has yet to stop, and whether one of those is to be kept.
    pub stopping: Option<bool>,
    pub services: Vec<&'a ServiceRecord>,
    pub provider_clients: Vec<Pid>,
    pub has_external_client: bool,
}

impl Hosted<'_> {
    pub fn has_foreground_services(&self) -> bool {
        self.services.iter().any(|it| it.counts_as_foreground())
    }

    pub fn has_clients(&self) -> bool {
        !self.provider_clients.is_empty() || self.connections().next().is_some()
    }

    pub fn connections(&self) -> impl Iterator<Item = (&ServiceRecord, &Connection)> {
        self.services.iter().flat_map(|&service| {
            let connections = service.connections();
            connections.map(move |connection| (service, connection))
        })
    }
}

/// One pass over all components serves all processes.
pub(super) fn hosted_components<'a>(
    stack: &Stack,
    services: impl Iterator<Item = &'a ServiceRecord>,
    providers: &[ProviderRecord],
) -> BTreeMap<Pid, Hosted<'a>> {
    let mut all = BTreeMap::<Pid, Hosted>::new();
    let mut layer = 0;
    for task in stack.tasks() {
        for record in &task.activities {
            let Some(pid) = record.pid else { continue };
            let hosted = all.entry(pid).or_default();
            hosted.has_activities = true;
            match record.state() {
                _ if record.visible => _ = hosted.visible_layer.get_or_insert(layer),
                State::Resumed | State::Pausing | State::Paused => hosted.is_pausing = true,
                State::Stopping => *hosted.stopping.get_or_insert(false) |= !record.finishing,
                _ => {}
            }
        }
        layer += i32::from(task.running().any(|record| record.visible));
    }
    for service in services {
        if let Some(pid) = service.pid() {
            all.entry(pid).or_default().services.push(service);
        }
    }
    for provider in providers {
        let hosted = all.entry(provider.pid).or_default();
        hosted.provider_clients.extend(provider.clients.keys());
        hosted.has_external_client |= !provider.external_handles.is_empty();
    }
    all
}
