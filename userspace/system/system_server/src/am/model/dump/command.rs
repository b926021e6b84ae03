//! The words of `dumpsys activity`. Android: `ActivityManagerService.doDump`.
//!
//! Differs from Android: no app is asked to add its own state, and `top` is only the activity in
//! front, where Android 9 gives the top of each stack.

use alloc::{format, string::String};
use core::fmt::Write;
use parcel::{Error, Result};

use super::{DumpOptions, Section};
use crate::am::model::ActivityManager;

const HELP: &str = "\
Activity manager dump options:
  [-a] [-c] [-p PACKAGE] [-h] [WHAT] ...
  WHAT may be one of:
    a[ctivities]: the tasks and their activities
    r[ecents]: the tasks that Recents shows
    b[roadcasts] [PACKAGE]: receivers, queues and sticky broadcasts
    i[ntents] [PACKAGE]: pending intents
    p[rocesses] [PACKAGE]: processes
    lru, o[om]: processes by their last use, and by their scores
    perm[issions]: URI grants
    prov[iders] [COMP_SPEC ...]: content providers
    s[ervices] [COMP_SPEC ...]: services
    service | provider COMP_SPEC [ARGS]: the same, with what its app has to say
    starter: the last start of an activity, and why it went where it did
    lastanr: the last ANR
    package PACKAGE: all that concerns a package
    all: each activity
    top: the activity in front
  WHAT may also be a COMP_SPEC, for the activities that it matches: a component's
    name (org.example/.Main), a part of one, or a record's number in hexadecimal.
  -a: include every detail.
  -c: no effect, since apps do not dump their own state. `ui` prints their views.
  -p: only what concerns that package.
";

/// What is printed when no section is named, in Android's order.
#[rustfmt::skip]
const WHOLE: [&str; 10] = [
    "intents", "broadcasts", "providers", "permissions", "services", "recents", "lastanr",
    "starter", "activities", "processes",
];

fn refuse(why: &str) -> Result<()> {
    Err(Error::IllegalArgument(format!("{why}; use -h for help")))
}

fn find(word: &str) -> Option<&'static Section> {
    let named = |name: &str| {
        let mut sections = Section::ALL.iter();
        sections.find(|section| section.name == name || section.short_name == name)
    };
    // These two come here only after `-p`. Otherwise the service asks the app too.
    named(word).or_else(|| match word {
        "service" => named("services"),
        "provider" => named("providers"),
        _ => None,
    })
}

impl ActivityManager {
    /// Prints what the words after `dumpsys activity` ask for.
    pub fn dump(&self, out: &mut String, mut words: &[String]) -> Result<()> {
        let mut options = DumpOptions::default();
        while let [option, rest @ ..] = words
            && option.starts_with('-')
        {
            words = rest;
            match (option.as_str(), rest) {
                ("-a", _) => options.all = true,
                ("-c", _) => {}
                ("-h" | "--help", _) => return Ok(out.write_str(HELP)?),
                ("-p", [package, rest @ ..]) => {
                    (options.package, words) = (Some(package.clone()), rest)
                }
                ("-p", []) => return refuse("-p option requires package argument"),
                _ => return refuse(&format!("Unknown argument: {option}")),
            }
        }
        let [what, rest @ ..] = words else {
            return self.dump_whole(out, &options);
        };
        options.names = rest.into();
        if what == "package" {
            let Some(package) = options.names.drain(..).next() else {
                return refuse("package: no package name specified");
            };
            options.package = Some(package);
            return self.dump_whole(out, &options);
        }
        if let Some(section) = find(what) {
            if matches!(section.name, "broadcasts" | "intents" | "processes") {
                options.package = rest.first().cloned().or(options.package);
            }
            return Ok(section.dump(self, out, &options)?);
        }
        if !self.dump_named_activities(out, what, &options)? {
            return refuse(&format!(
                "Bad activity command, or no activities match: {what}"
            ));
        }
        Ok(())
    }

    fn dump_whole(&self, out: &mut String, options: &DumpOptions) -> Result<()> {
        for (index, section) in WHOLE.into_iter().filter_map(find).enumerate() {
            if index > 0 {
                writeln!(out, "\n{:-<79}", "")?;
            }
            section.dump(self, out, options)?;
        }
        Ok(())
    }
}
