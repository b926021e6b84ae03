//! Sorts statements into sections, and follows imports. Android: `parser.cpp`.
//!
//! Differs from Android: a line outside any section is reported, a file is read only once, and a
//! service whose `user`, `group` or `capabilities` is wrong is dropped rather than run as root.

use super::command::{Rejection, check_count};
use super::tokenizer::Statements;
use super::{Action, Command, Contents, Definition, Origin, Problem, Script, World};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use log::Level;

/// Collects a [`Script`] from files.
pub struct Parser<'a> {
    world: &'a dyn World,
    script: Script,
    read_files: BTreeSet<String>,
    warned_keywords: BTreeSet<String>,
    /// Where each service is defined, by its name.
    origins: BTreeMap<String, Origin>,
}

/// What the next line belongs to.
enum Section {
    None,
    /// Its header was wrong, which has been reported.
    Rejected,
    Action(Action),
    Service(Box<Definition>, Origin),
}

impl<'a> Parser<'a> {
    /// A parser that has read nothing.
    pub fn new(world: &'a dyn World) -> Self {
        Self {
            world,
            script: Script::default(),
            read_files: BTreeSet::new(),
            warned_keywords: BTreeSet::new(),
            origins: BTreeMap::new(),
        }
    }

    /// Reads a file or a folder's files, each followed by what it imports.
    pub fn import(&mut self, path: &str) {
        let mut pending = vec![(String::from(path), None)];
        while let Some((path, importer)) = pending.pop() {
            if !self.read_files.insert(path.clone()) {
                continue;
            }
            let next = match (self.world.read(&path), importer) {
                (Ok(Contents::File(bytes)), _) => self.file(&path, &sys::io::decode_text(&bytes)),
                (Ok(Contents::Folder(names)), _) => {
                    let files = names.iter().filter(|name| !name.starts_with('.'));
                    let folder = path.trim_end_matches('/');
                    Vec::from_iter(files.map(|name| (format!("{folder}/{name}"), None)))
                }
                (Err(error), Some(origin)) => {
                    let message = format!("Could not import file '{path}': {error}");
                    self.report(Level::Warn, &origin, message);
                    continue;
                }
                (Err(error), None) => {
                    let (file, message) = (path.into(), format!("Unable to read: {error}"));
                    self.report(Level::Error, &Origin { file, line: 0 }, message);
                    continue;
                }
            };
            pending.extend(next.into_iter().rev());
        }
    }

    /// Warns of a file that may be meant for init, unless it has been read.
    pub(super) fn warn_if_unread(&mut self, path: &str, why: &str) {
        if !self.read_files.contains(path) {
            let (file, message) = (path.into(), format!("This file is not read: {why}"));
            self.report(Level::Warn, &Origin { file, line: 0 }, message);
        }
    }

    /// Warns of what will never run. That shows only once all files are read.
    pub(super) fn warn_of_idle_sections(&mut self) {
        for (origin, message) in super::idle::find(&self.script, &self.origins) {
            self.report(Level::Warn, &origin, message);
        }
    }

    /// All that has been read.
    pub fn finish(self) -> Script {
        self.script
    }

    /// Reads one file, and returns its imports.
    fn file(&mut self, path: &str, text: &str) -> Vec<(String, Option<Origin>)> {
        let (mut section, mut imports) = (Section::None, Vec::new());
        let mut origin = Origin {
            file: path.into(),
            line: 0,
        };
        for (line, words) in Statements::new(text) {
            origin.line = line;
            let Ok(words) = words else {
                self.report(Level::Error, &origin, "Unclosed quote".into());
                continue;
            };
            if matches!(&*words[0], "on" | "service" | "import") {
                self.end(core::mem::replace(&mut section, Section::Rejected));
            }
            let result = match &*words[0] {
                "on" => action(&words[1..], &origin).map(|new| section = new),
                "service" => service(&words[1..], &origin).map(|new| section = new),
                "import" => {
                    section = Section::None;
                    let path = self.import_path(&words, &origin);
                    path.map(|path| imports.extend(path.map(|path| (path, Some(origin.clone())))))
                }
                _ => section.add(&words, &origin),
            };
            match result {
                Err(Rejection::Invalid(message)) => self.report(Level::Error, &origin, message),
                Err(Rejection::Unsupported(word)) if self.warned_keywords.insert(word.clone()) => {
                    let message = format!("'{word}' has no effect on Morula, and is ignored");
                    self.report(Level::Warn, &origin, message);
                }
                _ => {}
            }
        }
        self.end(section);
        imports
    }

    fn import_path(&mut self, words: &[String], at: &Origin) -> Result<Option<String>, Rejection> {
        check_count(words, &(1..=1))?;
        let path = super::expand(&words[1], |name| self.world.property(name));
        let path = path.map_err(|why| self.report(Level::Warn, at, format!("No import: {why}")));
        Ok(path.ok())
    }

    fn end(&mut self, section: Section) {
        match section {
            Section::Action(action) if !action.commands.is_empty() => {
                self.script.actions.push(action);
            }
            Section::Service(new, origin) => {
                if new.overrides || !self.origins.contains_key(&new.name) {
                    self.origins.insert(new.name.clone(), origin.clone());
                }
                let services = &mut self.script.services;
                match services.iter_mut().find(|old| old.name == new.name) {
                    None => services.push(*new),
                    Some(old) if new.overrides => *old = *new,
                    Some(_) => {
                        let message =
                            format!("ignored duplicate definition of service '{}'", new.name);
                        self.report(Level::Error, &origin, message);
                    }
                }
            }
            _ => {}
        }
    }

    fn report(&mut self, level: Level, origin: &Origin, message: String) {
        self.script.problems.push(Problem {
            level,
            origin: origin.clone(),
            message,
        });
    }
}

impl Section {
    fn add(&mut self, words: &[String], origin: &Origin) -> Result<(), Rejection> {
        match self {
            Self::None => return Err(format!("'{}' is outside any section", words[0]).into()),
            Self::Rejected => {}
            Self::Action(action) => action.commands.push(Command::parse(words, origin)?),
            Self::Service(service, _) => match service.add_option(words, origin) {
                Err(Rejection::Invalid(why))
                    if matches!(&*words[0], "user" | "group" | "capabilities") =>
                {
                    let message = format!("{why}; service '{}' is ignored", service.name);
                    *self = Self::Rejected;
                    return Err(message.into());
                }
                result => result?,
            },
        }
        Ok(())
    }
}

fn invalid<T>(message: &str) -> Result<T, Rejection> {
    Err(Rejection::Invalid(message.into()))
}

fn action(words: &[String], origin: &Origin) -> Result<Section, Rejection> {
    let mut action = Action {
        event: None,
        properties: Vec::new(),
        commands: Vec::new(),
        origin: origin.clone(),
    };
    for triggers in words.split(|word| word == "&&") {
        let trigger = match triggers {
            [trigger] if !trigger.is_empty() => trigger,
            [] | [_] => return invalid("Actions must have a trigger"),
            _ => return invalid("&& is the only symbol allowed to concatenate actions"),
        };
        match trigger
            .strip_prefix("property:")
            .map(|condition| condition.split_once('='))
        {
            None if action.event.is_some() => {
                return invalid("multiple event triggers are not allowed");
            }
            None => action.event = Some(trigger.clone()),
            Some(None) => return invalid("property trigger found without matching '='"),
            Some(Some((name, _))) if action.properties.iter().any(|old| old.0 == name) => {
                return invalid("multiple property triggers found for same property");
            }
            Some(Some((name, value))) => action.properties.push((name.into(), value.into())),
        }
    }
    Ok(Section::Action(action))
}

fn service(words: &[String], origin: &Origin) -> Result<Section, Rejection> {
    let [name, _program, ..] = words else {
        return invalid("services must have a name and a program");
    };
    if properties::check(&format!("init.svc.{name}"), name).is_err() {
        return Err(format!("invalid service name '{name}'").into());
    }
    let definition = Definition::new(name, &words[1..]);
    Ok(Section::Service(definition.into(), origin.clone()))
}
