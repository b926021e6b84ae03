//! `logcat`'s filters, such as `ActivityManager:I *:S`. Android: `logprint.c`.

use crate::{Entry, Priority};
use alloc::{string::String, vec::Vec};

/// The lowest priority to show, for some tags and for all others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter {
    tags: Vec<(String, Priority)>,
    others: Priority,
}

impl Filter {
    /// Shows every tag from `lowest` up.
    pub const fn new(lowest: Priority) -> Self {
        Self {
            tags: Vec::new(),
            others: lowest,
        }
    }

    /// Adds rules `TAG[:PRIORITY]`, separated by spaces or commas. The error is the bad rule.
    pub fn add<'a>(&mut self, rules: &'a str) -> Result<(), &'a str> {
        for rule in rules
            .split([' ', '\t', ','])
            .filter(|rule| !rule.is_empty())
        {
            let (tag, lowest) = match rule.split_once(':') {
                None if rule == "*" => (rule, Priority::Debug),
                None => (rule, Priority::Verbose),
                Some(("*", "*")) => ("*", Priority::Debug),
                Some((tag, "*" | "8" | "9")) => (tag, Priority::Verbose),
                Some((tag, name)) => {
                    let number = name.parse().ok().filter(|number| (1..8).contains(number));
                    let lowest = number.map(Priority::from_number);
                    (tag, lowest.or(Priority::from_name(name)).ok_or(rule)?)
                }
            };
            match tag {
                "" => return Err(rule),
                "*" => self.others = lowest,
                _ => self.tags.push((tag.into(), lowest)),
            }
        }
        Ok(())
    }

    /// Whether `entry` is to be shown. Of two rules for a tag, the later counts.
    pub fn allows(&self, entry: &Entry) -> bool {
        let rule = self.tags.iter().rfind(|(tag, _)| *tag == entry.text().0);
        entry.priority() >= rule.map_or(self.others, |rule| rule.1)
    }
}

#[test]
fn a_tags_own_rule_beats_the_rule_for_all() {
    let mut filter = Filter::new(Priority::Verbose);
    filter.add("Quiet:V Quiet:w,Loud *:S").unwrap();
    let shows = |priority, tag| filter.allows(&Entry::new(crate::Buffer::Main, priority, tag, ""));
    assert!(shows(Priority::Warn, "Quiet") && !shows(Priority::Info, "Quiet"));
    assert!(shows(Priority::Verbose, "Loud") && !shows(Priority::Fatal, "Other"));
    assert_eq!(filter.add("Good:I Bad:X"), Err("Bad:X"));
    assert_eq!(filter.add(":I"), Err(":I"));
}
