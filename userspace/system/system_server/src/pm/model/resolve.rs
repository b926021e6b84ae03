//! Who takes an intent. Android: `IntentResolver`, and `chooseBestActivity`.
//!
//! Differs from Android: every filter is tried in turn, where Android keeps indexes.

use super::{Packages, Preference, View};
use alloc::{format, string::String, vec::Vec};
use apk::{Component, Declared, Filter, Kind};
use content::pm::*;
use content::{ComponentName, Intent, IntentFilter};
use core::cmp::Reverse;

/// What comes of an implicit start.
#[derive(Debug, PartialEq)]
pub enum Choice {
    /// There is one candidate, or one that outranks the others.
    Best(ResolveInfo),
    /// The user has said "Always" to this one.
    Preferred(ResolveInfo),
    /// The user must choose.
    Open,
    /// Nothing takes the intent.
    Nobody,
}

impl Packages {
    /// The components of one kind that take an intent, the best first.
    pub fn query(&self, kind: Kind, intent: &Intent, flags: i32, user_id: i32) -> Vec<ResolveInfo> {
        let intent = deciding(intent);
        if let Some(name) = &intent.component {
            let found = self.component(kind, name, flags, user_id);
            return Vec::from_iter(found.map(|record| resolve_info(record, None)));
        }
        let is_named = |view: &View| {
            let wanted = intent.package.as_ref();
            wanted.is_none_or(|package| package == view.package.name())
        };
        let mut found = Vec::new();
        for view in self.views(user_id).filter(is_named) {
            for component in view.components(kind, flags) {
                if let Some(best) = best_filter(component, intent, flags) {
                    let mut info = resolve_info(view.record(component), Some(best));
                    info.filter = (flags & GET_RESOLVED_FILTER != 0).then(|| best.0.filter.clone());
                    found.push(info);
                }
            }
        }
        // The sort is stable, so equals stay in the order of package names and of the manifest.
        found.sort_by_key(|candidate| {
            let is_system = candidate
                .component_info()
                .is_some_and(|info| info.application.system);
            Reverse((
                candidate.priority,
                candidate.is_default,
                candidate.match_quality,
                is_system,
            ))
        });
        found
    }

    /// Picks among the activities that take an intent. A better match alone does not win.
    ///
    /// AOSP: `PackageManagerService.chooseBestActivity`.
    #[inline(never)]
    pub fn choose(&self, intent: &Intent, flags: i32, user_id: i32) -> Choice {
        let mut found = self.query(Kind::Activity, intent, flags, user_id);
        let rank = |info: &ResolveInfo| (info.priority, info.is_default);
        match &found[..] {
            [] => Choice::Nobody,
            [first, second, ..] if rank(first) == rank(second) => {
                let preferred = self.preferred(intent, &found, user_id);
                preferred.map_or(Choice::Open, |candidate| {
                    Choice::Preferred(candidate.clone())
                })
            }
            _ => Choice::Best(found.swap_remove(0)),
        }
    }

    /// The activity that would start, which is the chooser if the choice is open.
    pub fn resolve(&self, intent: &Intent, flags: i32, user_id: i32) -> Option<ResolveInfo> {
        match self.choose(intent, flags, user_id) {
            Choice::Best(info) | Choice::Preferred(info) => Some(info),
            Choice::Nobody => None,
            Choice::Open => {
                let chooser = ComponentName::new(PLATFORM_PACKAGE, RESOLVER_ACTIVITY);
                let record = self.component(Kind::Activity, &chooser, 0, user_id)?;
                Some(resolve_info(record, None))
            }
        }
    }

    /// A saved choice holds for as long as the user has seen all of the present candidates.
    pub fn preferred<'a>(
        &self,
        intent: &Intent,
        found: &'a [ResolveInfo],
        user_id: i32,
    ) -> Option<&'a ResolveInfo> {
        let topic = topic(intent, found);
        let mut saved = self.settings.preferences.iter();
        let saved =
            saved.find(|preference| preference.user_id == user_id && preference.topic == topic)?;
        let chosen = found
            .iter()
            .find(|candidate| name_of(candidate) == Some(&saved.activity));
        chosen.filter(|_| {
            let mut names = found.iter().filter_map(name_of);
            names.all(|name| saved.seen.contains(name))
        })
    }

    /// Saves an "Always". False if `activity` does not take the intent.
    pub fn prefer(&mut self, intent: &Intent, activity: &ComponentName, user_id: i32) -> bool {
        let mut implicit = intent.clone();
        implicit.component = None;
        implicit.package = None;
        let found = self.query(Kind::Activity, &implicit, MATCH_DEFAULT_ONLY, user_id);
        let new = Preference {
            user_id,
            topic: topic(&implicit, &found),
            activity: activity.clone(),
            seen: found.iter().filter_map(name_of).cloned().collect(),
        };
        if !new.seen.contains(activity) {
            return false;
        }
        let preferences = &mut self.settings.preferences;
        preferences.retain(|old| (old.user_id, &old.topic) != (user_id, &new.topic));
        preferences.push(new);
        true
    }

    /// Forgets each "Always" that was chosen for one of a package's activities.
    pub fn clear_preferences(&mut self, package: &str, user_id: i32) {
        self.settings.preferences.retain(|preference| {
            preference.user_id != user_id || preference.activity.package != package
        });
    }
}

/// The intent that finds the target. Android lets none have both a package and a selector. One
/// that comes with both has passed as explicit, so it must not reach beyond its package.
fn deciding(intent: &Intent) -> &Intent {
    let is_implicit = intent.component.is_none() && intent.package.is_none();
    let selector = intent.selector.as_deref().filter(|_| is_implicit);
    selector.unwrap_or(intent)
}

fn name_of(info: &ResolveInfo) -> Option<&ComponentName> {
    info.component_info().map(|component| &component.name)
}

/// What intents must share for one "Always" to cover them. Android builds a filter of the same.
/// The text is saved on users' disks, so its form must not change.
fn topic(intent: &Intent, found: &[ResolveInfo]) -> String {
    let intent = deciding(intent);
    let qualities = found.iter().map(|candidate| candidate.match_quality);
    let best = qualities.max().unwrap_or(0);
    let mut categories = intent.categories.clone();
    categories.retain(|category| category != Intent::CATEGORY_DEFAULT);
    categories.sort();
    let is_local =
        intent.mime_type.is_some() && matches!(intent.scheme(), Some("content" | "file"));
    let host = intent.data.as_ref().and_then(|uri| uri.host());
    let host = host.filter(|_| best >= IntentFilter::MATCH_CATEGORY_HOST);
    let host = host.unwrap_or_default().to_lowercase();
    let scheme = intent.scheme().filter(|_| !is_local);
    let parts = [
        intent.action.as_ref().map(|action| format!("act={action}")),
        (!categories.is_empty()).then(|| format!("cat=[{}]", categories.join(","))),
        scheme.map(|scheme| format!("dat={scheme}://{host}")),
        intent.mime_type.as_ref().map(|kind| format!("typ={kind}")),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" ")
}

/// A component appears once, by the first of its filters that matches, as on Android.
fn best_filter<'a>(
    component: &'a Component,
    intent: &Intent,
    flags: i32,
) -> Option<(&'a Filter, i32)> {
    let needs_default =
        flags & MATCH_DEFAULT_ONLY != 0 && component.declared.kind() == Kind::Activity;
    component.filters.iter().find_map(|entry| {
        let filter = &entry.filter;
        let is_tried = (intent.package.is_some() || filter.is_candidate_for(intent))
            && (!needs_default || filter.has_category(Intent::CATEGORY_DEFAULT));
        Some((entry, is_tried.then(|| filter.matches(intent))?.ok()?))
    })
}

fn resolve_info(record: Declared, matched: Option<(&Filter, i32)>) -> ResolveInfo {
    let mut info = ResolveInfo::default();
    let label = matched.and_then(|(entry, _)| entry.label.as_ref());
    info.label = label.unwrap_or(&record.info().label).clone();
    if let Some((Filter { filter, .. }, quality)) = matched {
        info.priority = filter.priority;
        info.match_quality = quality;
        info.is_default = filter.has_category(Intent::CATEGORY_DEFAULT);
    }
    match record {
        Declared::Activity(activity) | Declared::Receiver(activity) => {
            info.activity_info = Some(activity)
        }
        Declared::Service(service) => info.service_info = Some(service),
        Declared::Provider(_) => {}
    }
    info
}
