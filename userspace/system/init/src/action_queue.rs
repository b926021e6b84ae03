//! Decides which command runs next. Android: `ActionManager`.
//!
//! Events wait in one queue. When one is taken, all actions that match it are picked, and their
//! commands run in the order in which they were read. So `trigger x` is no call.
//!
//! ```text
//! at first:         early-init  init  late-init  QueuePropertyTriggers
//! after late-init:  QueuePropertyTriggers  fs … boot
//! one event later:  fs … boot  EnablePropertyTriggers
//! ```
//!
//! By that detour, no `on property:` action runs before the file systems and daemons are there.

use crate::rc::{Action, Command};
use alloc::{collections::VecDeque, string::String, vec::Vec};

/// More events than this can only come from actions that trigger each other without end.
const MOST_EVENTS: usize = 4096;

/// The event on which the framework starts.
pub const NONENCRYPTED: &str = "nonencrypted";

enum Event {
    /// `on NAME`, from init itself or from `trigger`.
    Named(String),
    /// A property was set. It may have another value by the time that this is taken.
    Property { name: String, value: String },
    /// Goes to the back once more, behind the events that `late-init` has queued.
    QueuePropertyTriggers,
    /// Tries each `on property:` action once, for all the sets that went unheard until now.
    EnablePropertyTriggers,
}

/// The actions, and the events that wait to run them.
pub struct ActionQueue {
    actions: Vec<Action>,
    events: VecDeque<Event>,
    /// The commands that the current event has picked, and that have not run yet.
    commands: VecDeque<Picked>,
    property_triggers_enabled: bool,
}

/// A command, by its action's place among all actions, and its own place in that.
struct Picked {
    action: usize,
    command: usize,
}

/// What is to run next.
pub struct Next<'a> {
    pub command: Command,
    /// The command's action, if this is its first command.
    pub begins: Option<&'a Action>,
}

/// Gives the value of a property.
type Properties<'a> = &'a dyn Fn(&str) -> Option<String>;

impl ActionQueue {
    pub fn new(actions: Vec<Action>) -> Self {
        Self {
            actions,
            events: VecDeque::new(),
            commands: VecDeque::new(),
            property_triggers_enabled: false,
        }
    }

    /// Queues the only events that init itself knows. `init.rc` triggers the rest.
    pub fn queue_boot(&mut self, is_charging: bool) {
        let last = if is_charging { "charger" } else { "late-init" };
        let events = ["early-init", "init", last].map(|name| Event::Named(name.into()));
        self.events.extend(events);
        self.events.push_back(Event::QueuePropertyTriggers);
    }

    /// AOSP: `ActionManager.QueueEventTrigger`, `action_for_each_trigger` (2.3).
    #[inline(never)]
    pub fn trigger(&mut self, name: &str) {
        // Each `mount_all` queues this one, and an `init.rc` from an overlay may trigger it too.
        let is_it = |event: &Event| matches!(event, Event::Named(own) if own == name);
        if name != NONENCRYPTED || !self.events.iter().any(is_it) {
            self.push(Event::Named(name.into()));
        }
    }

    pub fn property_changed(&mut self, name: &str, value: &str) {
        // Most properties have no action, and their sets need not fill the queue.
        let is_watched = |action| mentions(action, name);
        if self.property_triggers_enabled && self.actions.iter().any(is_watched) {
            let (name, value) = (name.into(), value.into());
            self.push(Event::Property { name, value });
        }
    }

    fn push(&mut self, event: Event) {
        if self.events.len() == MOST_EVENTS {
            log::error!("{MOST_EVENTS} events are waiting, and are dropped: is there a loop?");
            self.events.clear();
        }
        self.events.push_back(event);
    }

    /// Forgets all that was to run.
    pub fn clear(&mut self) {
        self.events.clear();
        self.commands.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.events.is_empty() && self.commands.is_empty()
    }

    /// Takes the next command. Android: the first half of `ExecuteOneCommand`.
    pub fn next(&mut self, properties: Properties) -> Option<Next<'_>> {
        // An event is taken only when the last one's commands have all run. It may pick none.
        while self.commands.is_empty() {
            let event = self.events.pop_front()?;
            match event {
                Event::QueuePropertyTriggers => self.push(Event::EnablePropertyTriggers),
                Event::EnablePropertyTriggers => self.property_triggers_enabled = true,
                Event::Named(_) | Event::Property { .. } => {}
            }
            self.pick_commands(&event, properties);
        }
        let picked = self.commands.pop_front()?;
        let action = &self.actions[picked.action];
        Some(Next {
            command: action.commands[picked.command].clone(),
            begins: (picked.command == 0).then_some(action),
        })
    }

    /// All conditions are judged here, so one action cannot switch off a later one of this event.
    fn pick_commands(&mut self, event: &Event, properties: Properties) {
        for (action, candidate) in self.actions.iter().enumerate() {
            if event.runs(candidate, properties) {
                let commands = 0..candidate.commands.len();
                let picked = commands.map(|command| Picked { action, command });
                self.commands.extend(picked);
            }
        }
    }
}

impl Event {
    /// Android: `Action::CheckEvent`.
    fn runs(&self, action: &Action, properties: Properties) -> bool {
        let is_trigger = match self {
            Self::Named(name) => action.event.as_ref() == Some(name),
            // In `on boot && property:a=1`, the property is only a condition, and fires nothing.
            Self::Property { name, .. } => action.event.is_none() && mentions(action, name),
            Self::QueuePropertyTriggers => false,
            Self::EnablePropertyTriggers => action.event.is_none(),
        };
        let holds = |(property, wanted): &(String, String)| match self {
            // The one that was set is judged by the value that it got then, so no set is missed.
            Self::Property { name, value } if name == property => wanted == "*" || wanted == value,
            // The others are judged as they are now, and even `*` needs a value.
            _ => properties(property).is_some_and(|value| wanted == "*" || *wanted == value),
        };
        is_trigger && action.properties.iter().all(holds)
    }
}

fn mentions(action: &Action, property: &str) -> bool {
    action.properties.iter().any(|(name, _)| name == property)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rc::{Contents, Keyword, Parser, World};
    use std::collections::BTreeMap;

    impl World for &str {
        fn read(&self, _: &str) -> sys::Result<Contents> {
            Ok(Contents::File(self.as_bytes().into()))
        }

        fn property(&self, _: &str) -> Option<String> {
            None
        }
    }

    /// Boots a script whose lines end in `;`, and returns the names that it `start`s.
    fn started(script: &str) -> String {
        let text = script.replace(';', "\n");
        let world = text.as_str();
        let mut parser = Parser::new(&world);
        parser.import("/init.rc");
        let mut queue = ActionQueue::new(parser.finish().actions);
        queue.queue_boot(false);
        let (mut properties, mut started) = (BTreeMap::new(), Vec::new());
        while let Some(Next { command, .. }) = queue.next(&|name| properties.get(name).cloned()) {
            let words = command.words;
            match command.keyword {
                Keyword::Trigger => queue.trigger(&words[1]),
                Keyword::Setprop => {
                    properties.insert(words[1].clone(), words[2].clone());
                    queue.property_changed(&words[1], &words[2]);
                }
                _ => started.push(words[1].clone()),
            }
        }
        started.join(" ")
    }

    #[test]
    fn a_trigger_joins_the_queue_and_is_no_call() {
        let script = "on boot; start e; on late-init; trigger boot; start c; on late-init; start d;
            on init; start b; on early-init; start a";
        assert_eq!(started(script), "a b c d e");
    }

    #[test]
    fn property_triggers_wait_for_the_boot_and_are_then_all_tried_once() {
        let script = "on init; setprop p 1; setprop p 2; on late-init; trigger boot;
            on property:p=1; start never; on property:p=*; start b; on boot; start a";
        assert_eq!(started(script), "a b");
    }

    #[test]
    fn every_set_fires_if_the_other_conditions_hold() {
        let script = "on init; setprop go 1;
            on property:go=1; setprop p 1; setprop p 1; setprop p 2; trigger x;
            on property:p=1 && property:go=*; start set;
            on property:p=1 && property:unset=*; start never;
            on x && property:p=2; start event; on x && property:p=1; start never";
        assert_eq!(started(script), "set set event");
    }
}
