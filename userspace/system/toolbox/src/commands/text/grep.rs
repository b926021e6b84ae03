//! `grep`

use crate::commands::files::walk;
use crate::failure::{About, Failure, Outcome};
use crate::input::{Input, for_each, for_each_file};
use crate::language::regex::{Dialect, Regex};
use crate::options::{Options, at_least};
use alloc::collections::VecDeque;
use alloc::{format, string::String, vec::Vec};
use core::{cmp::Reverse, ops::Range};
use sys::abi::O_RDONLY;

pub const USAGE: &str = "[-EFivwx] [-clnoqHh] [-r] [-m MAX] [-ABC LINES] [-e] PATTERN [FILE...]";

struct Search<'a> {
    options: &'a Options<'a>,
    patterns: Vec<Regex>,
    shows_names: bool,
    has_found: bool,
}

pub fn grep(words: &[String]) -> Outcome {
    let options = Options::parse(words, "E F i v w x c l n o q H h r a s m: A: B: C: e:")?;
    let (texts, files) = if options.has("e") {
        (Vec::from_iter(options.values("e")), &options.operands[..])
    } else {
        let (first, files) = at_least(1, &options.operands)?.split_at(1);
        (first.into(), files)
    };
    let patterns = texts.iter().flat_map(|text| text.split('\n'));
    let mut search = Search {
        patterns: patterns
            .map(|pattern| compile(pattern, &options))
            .collect::<Outcome<_>>()?,
        shows_names: !options.has("h") && (files.len() > 1 || options.has("r") || options.has("H")),
        has_found: false,
        options: &options,
    };
    let outcome = if options.has("r") {
        for_each(if files.is_empty() { &["."] } else { files }, |top| {
            walk(top, |at, found| {
                if found.is_file() {
                    let file = at.place().open_with(O_RDONLY, 0).about(at.path())?;
                    search.file(&mut Input::new(at.path(), file.into()))?;
                }
                Ok(true)
            })
        })
    } else {
        for_each_file(files, |input| search.file(input))
    };
    match outcome {
        Err(Failure::Status(_)) => Err(Failure::Status(2)),
        Ok(()) if !search.has_found => Err(Failure::Status(1)),
        outcome => outcome,
    }
}

fn compile(text: &str, options: &Options) -> Outcome<Regex> {
    let dialect = match (options.has("F"), options.has("E")) {
        (true, _) => Dialect::Fixed,
        (_, true) => Dialect::Extended,
        _ => Dialect::Basic,
    };
    let mut regex = Regex::new(text, dialect).map_err(Failure::Usage)?;
    regex.ignores_case = options.has("i");
    if options.has("x") {
        regex.whole_text();
    } else if options.has("w") {
        regex.whole_words();
    }
    Ok(regex)
}

impl Search<'_> {
    fn file(&mut self, input: &mut Input) -> Outcome {
        let options = self.options;
        let context =
            |flag| Outcome::Ok(options.number(flag)?.or(options.number("C")?).unwrap_or(0));
        let (before, after): (usize, usize) = (context("B")?, context("A")?);
        let needs_one = options.has("q") || options.has("l");
        let most = if needs_one {
            1
        } else {
            options.number("m")?.unwrap_or(usize::MAX)
        };
        let prints_lines = !needs_one && !options.has("c");
        let (mut count, mut number, mut last_printed, mut print_until) = (0, 0_usize, None, 0);
        let mut recent = VecDeque::new();
        while (count < most || prints_lines && number < print_until)
            && let Some(line) = input.text_line()?
        {
            number += 1;
            let is_match = self.patterns.iter().any(|pattern| pattern.is_match(&line));
            let is_selected = count < most && is_match != options.has("v");
            if is_selected {
                count += 1;
                print_until = number.saturating_add(after);
            }
            recent.push_back((number, if is_selected { ':' } else { '-' }, line));
            if !prints_lines || number > print_until {
                recent.drain(..recent.len().saturating_sub(before));
                continue;
            }
            for (number, mark, line) in recent.drain(..) {
                let has_gap = last_printed
                    .replace(number)
                    .is_some_and(|printed| printed + 1 < number);
                if has_gap && before.max(after) > 0 {
                    outln!("--");
                }
                self.print(input.name, number, mark, &line)?;
            }
        }
        self.has_found |= count > 0;
        match (options.has("l"), options.has("c")) {
            (true, _) if count > 0 => outln!("{}", input.name),
            (false, true) if self.shows_names => outln!("{}:{count}", input.name),
            (false, true) => outln!("{count}"),
            _ => {}
        }
        Ok(())
    }

    fn print(&self, name: &str, number: usize, mark: char, line: &str) -> Outcome {
        let name = self.shows_names.then(|| format!("{name}{mark}"));
        let number = self.options.has("n").then(|| format!("{number}{mark}"));
        let prefix = String::from_iter(name.into_iter().chain(number));
        if !self.options.has("o") {
            outln!("{prefix}{line}");
            return Ok(());
        }
        // Each pattern's next match. It is looked for again only once we are past its start.
        let mut ahead = Vec::from_iter(self.patterns.iter().map(|pattern| pattern.find(line, 0)));
        let first_then_longest = |found: &Range<usize>| (found.start, Reverse(found.end));
        while let Some(found) = ahead
            .iter()
            .flatten()
            .cloned()
            .min_by_key(first_then_longest)
            && found.start < line.len()
        {
            let from = found.end.max(line.ceil_char_boundary(found.start + 1));
            if !found.is_empty() {
                outln!("{prefix}{}", &line[found]);
            }
            for (next, pattern) in ahead.iter_mut().zip(&self.patterns) {
                if next.as_ref().is_some_and(|next| next.start < from) {
                    *next = pattern.find(line, from);
                }
            }
        }
        Ok(())
    }
}
