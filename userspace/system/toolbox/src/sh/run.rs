//! Walks the syntax tree.
//!
//! `is_last` says that this process has nothing to do afterwards, so a program can take it over
//! instead of running in a child.

use super::{Flow, Jump, Shell, builtins, redirect::Saved};
use crate::commands::test;
use crate::language::arithmetic::Variables;
use crate::language::expand::{self, Result};
use crate::language::pattern::Pattern;
use crate::language::syntax::{AndOr, Command, Kind, List, Part, Pipeline, When, Word};
use crate::language::syntax::{as_bare, is_parameter, quote};
use alloc::{string::String, vec::Vec};
use sys::signal::{self, Signal};
use sys::time::Instant;

/// How deeply commands may enclose one another while they run, through functions and `eval`.
const DEEPEST: usize = 1000;

impl Shell {
    pub(super) fn list(&mut self, list: &[AndOr], is_last: bool) -> Flow {
        let mut status = 0;
        for (index, item) in list.iter().enumerate() {
            status = if item.background {
                self.start_job(item)?
            } else {
                self.and_or(item, is_last && index + 1 == list.len())?
            };
            self.status = status;
        }
        Ok(status)
    }

    pub(super) fn and_or(&mut self, item: &AndOr, is_last: bool) -> Flow {
        for (index, (when, pipeline)) in item.pipelines.iter().enumerate() {
            if *when != When::Always && (*when == When::Succeeded) != (self.status == 0) {
                continue;
            }
            let is_tested = index + 1 < item.pipelines.len() || pipeline.negated;
            self.status = if is_tested {
                self.as_condition(|shell| shell.pipeline(pipeline, false))?
            } else {
                self.pipeline(pipeline, is_last && self.traps.is_empty())?
            };
            self.handle_signals()?;
            if self.status != 0 && self.has('e') && !is_tested && self.conditions == 0 {
                return Err(Jump::Exit(self.status));
            }
        }
        Ok(self.status)
    }

    fn handle_signals(&mut self) -> Flow {
        let status = self.status;
        for (trapped, commands) in self.traps.clone() {
            if trapped.0 != 0 && signal::take_noted(trapped) {
                self.run_lines(&mut commands.lines())?;
                self.status = status;
            }
        }
        if signal::take_noted(Signal::INT) {
            sys::eprintln!();
            return Err(Jump::Abort(128 + Signal::INT.0));
        }
        Ok(status)
    }

    /// A failure in here is an answer, which `set -e` leaves alone.
    fn as_condition(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.conditions += 1;
        let flow = run(self);
        self.conditions -= 1;
        flow
    }

    fn pipeline(&mut self, pipeline: &Pipeline, is_last: bool) -> Flow {
        let start = pipeline.timed.then(Instant::now);
        let status = match &pipeline.commands[..] {
            [command] => self.command(command, is_last && !pipeline.timed)?,
            commands => self
                .run_piped(commands)
                .map_err(|error| self.abort(error))?,
        };
        if let Some(seconds) = start.map(|start| start.elapsed().as_secs_f64()) {
            sys::eprintln!("{:5}m{:05.2}s real", seconds as u64 / 60, seconds % 60.0);
        }
        Ok(if pipeline.negated {
            (status == 0).into()
        } else {
            status
        })
    }

    pub(super) fn command(&mut self, command: &Command, is_last: bool) -> Flow {
        if self.depth == DEEPEST {
            return Err(self.abort(format_args!("commands are nested more than {DEEPEST} deep")));
        }
        self.place.1 = command.line;
        self.substitution_status = 0;
        if let Some(more) = self.added_arguments(command) {
            let more = self.expanded(|shell| shell.fields(more))?;
            let mut arguments = Vec::from_iter(core::mem::take(&mut self.arguments));
            arguments.extend(more);
            self.arguments = arguments.into_iter();
            return Ok(0);
        }
        let words = match &command.kind {
            Kind::Simple(_, words) => self.expanded(|shell| shell.command_words(words))?,
            _ => Vec::new(),
        };
        let mut saved = Saved::default();
        if let Err(message) = self.redirect(&command.redirects, &mut saved) {
            self.complain(message);
            return Ok(1);
        }
        if words == ["exec"] {
            saved.forget();
        }
        self.depth += 1;
        let flow = match &command.kind {
            Kind::Simple(assignments, _) => self.simple(assignments, &words, is_last),
            compound => self.compound(compound, is_last),
        };
        self.depth -= 1;
        flow
    }

    /// The last words of a plain `set -- "$@" WORD…`. That is how a script with no arrays builds a
    /// list, so it must not copy all that the list has already.
    fn added_arguments<'a>(&self, command: &'a Command) -> Option<&'a [Word]> {
        let Kind::Simple(assignments, words) = &command.kind else {
            return None;
        };
        let ([set, dashes, all], more) = words.split_first_chunk()?;
        let is_it = as_bare(set) == Some("set")
            && as_bare(dashes) == Some("--")
            && matches!(&all[..], [Part::DoubleQuoted(inner)] if is_parameter(inner, "@"));
        let is_plain = || {
            let is_bare = assignments.is_empty() && command.redirects.is_empty();
            is_bare && !self.has('x') && !self.functions.contains_key("set")
        };
        (is_it && is_plain()).then_some(more)
    }

    fn expanded<T>(
        &mut self,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> core::result::Result<T, Jump> {
        expand(self).map_err(|message| self.abort(message))
    }

    fn fields(&mut self, words: &[Word]) -> Result<Vec<String>> {
        let mut fields = Vec::new();
        for word in words {
            fields.append(&mut expand::fields(word, self)?);
        }
        Ok(fields)
    }

    /// `export A=$B` does not split its value, any more than `A=$B` does.
    fn command_words(&mut self, words: &[Word]) -> Result<Vec<String>> {
        match words.first().and_then(as_bare) {
            Some("export" | "local" | "readonly") => {
                words.iter().map(|word| expand::text(word, self)).collect()
            }
            _ => self.fields(words),
        }
    }

    fn simple(&mut self, assignments: &[(String, Word)], words: &[String], is_last: bool) -> Flow {
        if words.is_empty() {
            self.expanded(|shell| shell.assign(assignments, false))?;
            return Ok(self.substitution_status);
        }
        if self.has('x') {
            sys::eprintln!(
                "+ {}",
                Vec::from_iter(words.iter().map(|word| quote(word))).join(" ")
            );
        }
        if assignments.is_empty() {
            return self.call(words, is_last);
        }
        self.variables.begin_scope();
        let assigned = self.expanded(|shell| shell.assign(assignments, true));
        let flow = assigned.and_then(|()| self.call(words, is_last));
        self.variables.end_scope();
        flow
    }

    fn assign(&mut self, assignments: &[(String, Word)], for_one_command: bool) -> Result<()> {
        for (name, word) in assignments {
            // Copying a value each time that a loop adds to it would cost its length squared.
            if !for_one_command
                && !self.has('x')
                && let Some(old) = self.get(name)
                && let Some(more) = expand::text_after(name, word, self)?
            {
                self.variables.set_joined(name, old, &more)?;
                continue;
            }
            let value = expand::value(word, self)?;
            if self.has('x') {
                sys::eprintln!("+ {name}={}", quote(&value));
            }
            if for_one_command {
                self.variables.make_local(name);
                self.variables.entry(name).is_exported = true;
            }
            *self.variables.value_mut(name)? = Some(value);
        }
        Ok(())
    }

    fn call(&mut self, words: &[String], is_last: bool) -> Flow {
        let Some(body) = self.functions.get(&words[0]).cloned() else {
            return builtins::run(self, words).unwrap_or_else(|| self.run_program(words, is_last));
        };
        let callers = self.replace_arguments(&words[1..]);
        self.variables.begin_scope();
        let flow = self.command(&body, false);
        self.variables.end_scope();
        self.arguments = callers;
        match flow {
            Err(Jump::Return(status)) => Ok(status),
            flow => flow,
        }
    }

    fn compound(&mut self, kind: &Kind, is_last: bool) -> Flow {
        match kind {
            Kind::Simple(..) => unreachable!("a simple command is not compound"),
            Kind::Group(list) => self.list(list, is_last),
            Kind::Subshell(list) => self.in_subshell(|shell| shell.list(list, true)),
            Kind::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    if self.as_condition(|shell| shell.list(condition, false))? == 0 {
                        return self.list(branch, is_last);
                    }
                }
                self.list(otherwise, is_last)
            }
            Kind::Loop {
                until,
                condition,
                body,
            } => self.repeat(body, |shell| {
                let status = shell.as_condition(|shell| shell.list(condition, false))?;
                Ok((status == 0) != *until)
            }),
            Kind::For(name, words, body) => {
                let mut values = self.expanded(|shell| shell.fields(words))?.into_iter();
                self.repeat(body, |shell| {
                    let Some(value) = values.next() else {
                        return Ok(false);
                    };
                    shell.expanded(|shell| shell.variables.set(name, Some(value)))?;
                    Ok(true)
                })
            }
            Kind::Case(subject, arms) => {
                match self.expanded(|shell| shell.choose(subject, arms))? {
                    Some(list) => self.list(list, is_last),
                    None => Ok(0),
                }
            }
            Kind::Function(name, body) => {
                self.functions.insert(name.clone(), body.clone());
                Ok(0)
            }
            Kind::Arithmetic(word) => {
                Ok((self.expanded(|shell| expand::number(word, shell))? == 0).into())
            }
            Kind::Conditional(words) => {
                Ok((!self.expanded(|shell| shell.conditional(words))?).into())
            }
        }
    }

    fn repeat(
        &mut self,
        body: &List,
        mut again: impl FnMut(&mut Self) -> core::result::Result<bool, Jump>,
    ) -> Flow {
        let mut status = 0;
        self.loops += 1;
        let flow = loop {
            let round = again(self).and_then(|go| go.then(|| self.list(body, false)).transpose());
            match round {
                Ok(Some(last)) => status = last,
                Ok(None) => break Ok(status),
                Err(Jump::Continue(1)) => status = 0,
                Err(Jump::Break(1)) => break Ok(0),
                Err(Jump::Continue(loops)) => break Err(Jump::Continue(loops - 1)),
                Err(Jump::Break(loops)) => break Err(Jump::Break(loops - 1)),
                Err(jump) => break Err(jump),
            }
        };
        self.loops -= 1;
        flow
    }

    fn choose<'a>(
        &mut self,
        subject: &Word,
        arms: &'a [(Vec<Word>, List)],
    ) -> Result<Option<&'a List>> {
        let subject = expand::text(subject, self)?;
        for (patterns, list) in arms {
            for pattern in patterns {
                if Pattern::new(&expand::pattern(pattern, self)?).matches(&subject) {
                    return Ok(Some(list));
                }
            }
        }
        Ok(None)
    }

    /// `[[ … ]]`, where what follows `=`, `==` or `!=` is a pattern.
    fn conditional(&mut self, words: &[Word]) -> Result<bool> {
        let (mut texts, mut previous) = (Vec::new(), None);
        for word in words {
            texts.push(match previous {
                Some("=" | "==" | "!=") => expand::pattern(word, self)?,
                _ => expand::text(word, self)?,
            });
            previous = as_bare(word);
        }
        test::evaluate(&texts, true)
    }
}
