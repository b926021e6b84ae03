//! Finds the sections that are right, but that nothing sets off. Android is silent about them.
//!
//! A file from a phone often counts on an event or a class of some other file of that phone.

use super::{Keyword, Origin, Script};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, string::String, vec::Vec};

/// The events that init fires with no `trigger`.
const OWN_EVENTS: [&str; 6] = [
    "early-init",
    "init",
    "late-init",
    "charger",
    "nonencrypted",
    "shutdown",
];

/// Each such action and service: where it is, and what it lacks.
pub fn find(script: &Script, services: &BTreeMap<String, Origin>) -> Vec<(Origin, String)> {
    let events = Arguments::of(script, &[Keyword::Trigger]);
    let classes = Arguments::of(script, &[Keyword::ClassStart]);
    let started = Arguments::of(
        script,
        &[Keyword::Start, Keyword::ExecStart, Keyword::Restart],
    );
    let mut idle = Vec::new();
    for action in &script.actions {
        if let Some(event) = action.event.as_deref()
            && !OWN_EVENTS.contains(&event)
            && !events.include(event)
        {
            let message = format!("Nothing triggers '{event}', so this action never runs");
            idle.push((action.origin.clone(), message));
        }
    }
    // One that is `disabled` is meant to wait for its name.
    for service in script.services.iter().filter(|service| !service.disabled) {
        let name = &service.name;
        let has_class = service.classes.iter().any(|class| classes.include(class));
        if !has_class && !started.include(name) && service.keycodes.is_empty() {
            let class = service.classes.join("' or '");
            let message =
                format!("Nothing starts the class '{class}', so only 'start {name}' runs it");
            idle.push((services[name].clone(), message));
        }
    }
    idle
}

/// The first arguments of all commands with some keywords.
struct Arguments<'a> {
    names: BTreeSet<&'a str>,
    /// One is `${property}`, which may turn out to be anything.
    has_unknown: bool,
}

impl<'a> Arguments<'a> {
    fn of(script: &'a Script, keywords: &[Keyword]) -> Self {
        let of_actions = script.actions.iter().flat_map(|action| &action.commands);
        let of_services = script
            .services
            .iter()
            .flat_map(|service| &service.onrestart);
        let commands = of_actions.chain(of_services);
        let chosen = commands.filter(|command| keywords.contains(&command.keyword));
        let names = BTreeSet::from_iter(chosen.map(|command| command.words[1].as_str()));
        let has_unknown = names.iter().any(|name| name.contains('$'));
        Self { names, has_unknown }
    }

    fn include(&self, name: &str) -> bool {
        self.has_unknown || self.names.contains(name)
    }
}
