//! POSIX regular expressions, for `grep`, `logcat -e` and `[[ … =~ … ]]`. No back-references.
//!
//! An expression becomes a small program, all of whose threads advance together, one character at
//! a time. So no search costs more than the program's length times that of the text.

use crate::language::MAX_NESTING;
use crate::language::pattern::CharSet;
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

const LONGEST_PROGRAM: usize = 20_000;

/// How an expression is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// `( ) { } | + ?` are special after a backslash.
    Basic,
    /// They are special without one.
    Extended,
    /// Nothing is special.
    Fixed,
}

#[derive(Clone)]
enum Step {
    Char(char),
    Any,
    Set(CharSet),
    /// Goes on if this holds of the characters before and after.
    Assert(fn(Option<char>, Option<char>) -> bool),
    /// Goes on, and also this far ahead.
    Fork(isize),
    Jump(isize),
}

type Program = Vec<Step>;

/// A compiled expression.
pub struct Regex {
    program: Program,
    /// Whether a letter stands for both of its cases.
    pub ignores_case: bool,
}

fn is_word(c: Option<char>) -> bool {
    c.is_some_and(|c| c.is_alphanumeric() || c == '_')
}

impl Regex {
    /// Compiles `text`, or says what is wrong with it.
    pub fn new(text: &str, dialect: Dialect) -> Result<Self, String> {
        let mut compiler = Compiler {
            rest: text,
            dialect,
        };
        let program = match dialect {
            Dialect::Fixed => Ok(text.chars().map(Step::Char).collect()),
            _ => compiler.alternatives(0),
        };
        Ok(Self {
            program: program.map_err(|why| format!("bad expression '{text}': {why}"))?,
            ignores_case: false,
        })
    }

    /// Lets it match only whole words.
    pub fn whole_words(&mut self) {
        self.program
            .insert(0, Step::Assert(|before, _| !is_word(before)));
        self.program.push(Step::Assert(|_, after| !is_word(after)));
    }

    /// Lets it match only the whole text.
    pub fn whole_text(&mut self) {
        self.program
            .insert(0, Step::Assert(|before, _| before.is_none()));
        self.program.push(Step::Assert(|_, after| after.is_none()));
    }

    /// Whether it matches anywhere in `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.find(text, 0).is_some()
    }

    /// The first match that begins at or after `from`, and of those the longest.
    pub fn find(&self, text: &str, from: usize) -> Option<Range<usize>> {
        // A thread is a place in the program and the start of its match, earliest start first.
        let (mut threads, mut next, mut pending) = (Vec::new(), Vec::new(), Vec::new());
        let mut visited_at = vec![usize::MAX; self.program.len() + 1];
        let (mut best, mut before) = (None::<Range<usize>>, text[..from].chars().next_back());
        let places = text[from..]
            .char_indices()
            .map(|(at, c)| (from + at, Some(c)));
        for (at, after) in places.chain([(text.len(), None)]) {
            match &best {
                None => threads.push((0, at)),
                Some(_) if threads.is_empty() => break,
                Some(_) => {}
            }
            for (place, start) in threads.drain(..) {
                pending.extend(
                    best.as_ref()
                        .is_none_or(|best| start <= best.start)
                        .then_some(place),
                );
                while let Some(place) = pending.pop() {
                    if core::mem::replace(&mut visited_at[place], at) == at {
                        continue;
                    }
                    let ahead = |distance: &isize| place.wrapping_add_signed(*distance);
                    match self.program.get(place) {
                        None => best = Some(start..at),
                        Some(Step::Jump(distance)) => pending.push(ahead(distance)),
                        Some(Step::Fork(distance)) => pending.extend([place + 1, ahead(distance)]),
                        Some(Step::Assert(holds)) if holds(before, after) => {
                            pending.push(place + 1)
                        }
                        Some(step) if after.is_some_and(|c| self.takes(step, c)) => {
                            next.push((place + 1, start));
                        }
                        Some(_) => {}
                    }
                }
            }
            core::mem::swap(&mut threads, &mut next);
            before = after;
        }
        best
    }

    fn takes(&self, step: &Step, c: char) -> bool {
        let spellings = if self.ignores_case {
            [c.to_lowercase().next(), c.to_uppercase().next()].map(|other| other.unwrap_or(c))
        } else {
            [c, c]
        };
        match step {
            Step::Char(wanted) => spellings.contains(wanted),
            Step::Set(set) => set.accepts(&spellings),
            step => matches!(step, Step::Any),
        }
    }
}

struct Compiler<'a> {
    rest: &'a str,
    dialect: Dialect,
}

type Compiled<T = Program> = Result<T, &'static str>;

impl<'a> Compiler<'a> {
    /// The text after `operator`, if that comes next.
    fn after(&self, operator: char) -> Option<&'a str> {
        match self.dialect {
            Dialect::Basic if operator != '*' => self.rest.strip_prefix('\\')?,
            _ => self.rest,
        }
        .strip_prefix(operator)
    }

    fn eat(&mut self, operator: char) -> bool {
        self.after(operator).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn is_at_end(&self, depth: usize) -> bool {
        self.rest.is_empty() || self.after('|').is_some() || depth > 0 && self.after(')').is_some()
    }

    fn alternatives(&mut self, depth: usize) -> Compiled {
        let (mut program, mut exits) = (Program::new(), Vec::new());
        loop {
            let start = program.len();
            while !self.is_at_end(depth) {
                let atom = self.atom(depth, program.len() == start)?;
                program.extend(self.repeated(atom)?);
                if program.len() > LONGEST_PROGRAM {
                    return Err("too large");
                }
            }
            if !self.eat('|') {
                break;
            }
            program.insert(start, Step::Fork((program.len() - start + 2) as isize));
            exits.push(program.len());
            program.push(Step::Jump(0));
        }
        for exit in exits {
            program[exit] = Step::Jump((program.len() - exit) as isize);
        }
        Ok(program)
    }

    fn atom(&mut self, depth: usize, is_first: bool) -> Compiled {
        if self.eat('(') {
            if depth == MAX_NESTING {
                return Err("nested too deeply");
            }
            let inner = self.alternatives(depth + 1)?;
            return self.eat(')').then_some(inner).ok_or("unmatched (");
        }
        let is_extended = self.dialect == Dialect::Extended;
        Ok(vec![match self.take().ok_or("unexpected end")? {
            '.' => Step::Any,
            '^' if is_extended || is_first => Step::Assert(|before, _| before.is_none()),
            '$' if is_extended || self.is_at_end(depth) => Step::Assert(|_, next| next.is_none()),
            '[' => {
                let (set, rest) = CharSet::parse(self.rest, false).ok_or("unmatched [")?;
                self.rest = rest;
                Step::Set(set)
            }
            '\\' => escape(self.take().ok_or("trailing backslash")?)?,
            other => Step::Char(other),
        }])
    }

    fn repeated(&mut self, mut atom: Program) -> Compiled {
        while let Some(Repeats { least, most }) = self.count()? {
            if most.unwrap_or(least).saturating_mul(atom.len() + 1) > LONGEST_PROGRAM {
                return Err("too large");
            }
            let length = atom.len() as isize;
            let mut program = Vec::from_iter((0..least).flat_map(|_| atom.clone()));
            for _ in least..most.unwrap_or(least + 1) {
                program.push(Step::Fork(length + 1 + isize::from(most.is_none())));
                program.extend(atom.clone());
                program.extend(most.is_none().then_some(Step::Jump(-length - 1)));
            }
            if program.len() > LONGEST_PROGRAM {
                return Err("too large");
            }
            atom = program;
        }
        Ok(atom)
    }

    /// What the next operator allows, if one follows.
    fn count(&mut self) -> Compiled<Option<Repeats>> {
        for (operator, least, most) in [('*', 0, None), ('+', 1, None), ('?', 0, Some(1))] {
            if self.eat(operator) {
                return Ok(Some(Repeats { least, most }));
            }
        }
        let is_count = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || c == ',');
        let Some(rest) = self.after('{').filter(is_count) else {
            return Ok(None);
        };
        let (inside, rest) = rest.split_once('}').ok_or("unmatched {")?;
        self.rest = rest;
        let inside = inside.trim_end_matches('\\');
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |text: &str| (!text.is_empty()).then(|| text.parse()).transpose();
        match (number(least).map(Option::unwrap_or_default), number(most)) {
            (Ok(least), Ok(most)) if most.is_none_or(|most| most >= least) => {
                Ok(Some(Repeats { least, most }))
            }
            _ => Err("bad count"),
        }
    }
}

/// How often an atom may come.
struct Repeats {
    least: usize,
    most: Option<usize>,
}

fn escape(letter: char) -> Compiled<Step> {
    let class = match letter.to_ascii_lowercase() {
        'b' if letter == 'b' => return Ok(Step::Assert(|a, b| is_word(a) != is_word(b))),
        '<' => return Ok(Step::Assert(|a, b| !is_word(a) && is_word(b))),
        '>' => return Ok(Step::Assert(|a, b| is_word(a) && !is_word(b))),
        '1'..='9' => return Err("back-references are not supported"),
        'd' => "[:digit:]]",
        's' => "[:space:]]",
        'w' => "[:alnum:]_]",
        _ => return Ok(Step::Char(letter)),
    };
    let negation = if letter.is_uppercase() { "^" } else { "" };
    let set = CharSet::parse(&format!("{negation}{class}"), false).map(|(set, _)| set);
    set.map(Step::Set).ok_or("bad class")
}
