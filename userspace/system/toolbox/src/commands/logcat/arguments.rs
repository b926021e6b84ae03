//! What `logcat`'s options and environment ask for.

use super::file::FileSet;
use super::{pattern, time};
use crate::failure::{Failure, Outcome};
use crate::language::regex::Regex;
use crate::options::{Options, number};
use alloc::{string::String, vec, vec::Vec};
use liblog::reader::Request;
use liblog::{Buffer, Priority, filter::Filter, format::Format};
use sys::eprintln;

const KNOWN: &str = "b: B c d D e: f: g G: h L m: n: p P: r: s S t: T: v: id: pid: print wrap \
    binary buffer: buffer-size clear dividers file: format: grep: head: help last max-count: \
    prune regex: rotate-count: rotate-kbytes: statistics tail:";

/// The long names of the options that have a letter too.
#[rustfmt::skip]
const LETTERS: [(&str, &str); 18] = [
    ("binary", "B"), ("buffer", "b"), ("buffer-size", "g"), ("clear", "c"), ("dividers", "D"),
    ("file", "f"), ("format", "v"), ("grep", "e"), ("head", "m"), ("help", "h"), ("last", "L"),
    ("max-count", "m"), ("prune", "p"), ("regex", "e"), ("rotate-count", "n"),
    ("rotate-kbytes", "r"), ("statistics", "S"), ("tail", "t"),
];

const DEFAULT_BUFFERS: [Buffer; 3] = [Buffer::Main, Buffer::System, Buffer::Crash];

pub struct Arguments<'a> {
    pub request: Request,
    pub filter: Filter,
    pub format: Format,
    pub pattern: Option<Regex>,
    pub max_count: Option<u64>,
    /// The `pattern` only says which lines count.
    pub prints_all: bool,
    pub has_dividers: bool,
    pub is_binary: bool,
    pub file: Option<FileSet<'a>>,
    /// Each option by its letter, if it has one, and its value.
    given: Vec<(&'static str, &'a str)>,
}

/// Two long options get something without a value, and set it with one.
pub fn spell_out(words: &[String]) -> Vec<&str> {
    let mut spelt = Vec::new();
    for word in words {
        match word.split_once('=') {
            Some(("--buffer-size", size)) => spelt.extend(["-G", size]),
            Some(("--prune", list)) => spelt.extend(["-P", list]),
            _ => spelt.push(word.as_str()),
        }
    }
    spelt
}

/// The words of a list of buffers or formats.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let words = list.split([',', ':', ';', ' ', '\t', '\n']);
    words.filter(|word| !word.is_empty())
}

impl<'a> Arguments<'a> {
    /// `None` if they ask for help.
    pub fn parse(words: &'a [&'a str]) -> Outcome<Option<Self>> {
        let options = Options::parse(words, KNOWN)?;
        let by_letter = |(name, value)| {
            let letter = LETTERS.iter().find(|(long, _)| *long == name);
            (letter.map_or(name, |pair| pair.1), value)
        };
        let mut arguments = Self {
            request: Request::default(),
            filter: Filter::new(Priority::Verbose),
            format: Format::default(),
            pattern: None,
            max_count: None,
            prints_all: false,
            has_dividers: false,
            is_binary: false,
            file: None,
            given: options.in_order().map(by_letter).collect(),
        };
        if arguments.has("h") || arguments.values("v").any(|word| word.ends_with("help")) {
            return Ok(None);
        }
        arguments.request = arguments.read_request()?;
        arguments.filter = arguments.read_filter(&options.operands)?;
        arguments.format = arguments.read_format()?;
        arguments.file = arguments.read_file()?;
        arguments.pattern = arguments.value("e").map(pattern::compile).transpose()?;
        let most = arguments.value("m").map(number).transpose()?;
        arguments.max_count = most.filter(|&most| most > 0);
        arguments.prints_all = arguments.has("print");
        if arguments.prints_all && (arguments.pattern.is_none() || arguments.max_count.is_none()) {
            eprintln!("WARNING: --print ignored, since it needs --regex and --max-count");
            arguments.prints_all = false;
        }
        (arguments.has_dividers, arguments.is_binary) = (arguments.has("D"), arguments.has("B"));
        Ok(Some(arguments))
    }

    fn values(&self, letter: &str) -> impl Iterator<Item = &'a str> {
        let given = self.given.iter().filter(move |given| given.0 == letter);
        given.map(|given| given.1)
    }

    pub fn value(&self, letter: &str) -> Option<&'a str> {
        self.values(letter).last()
    }

    pub fn has(&self, letter: &str) -> bool {
        self.value(letter).is_some()
    }

    fn read_request(&self) -> Outcome<Request> {
        if self.has("L") {
            return Err("-L: the log of the last boot is not kept".into());
        }
        let mut request = Request {
            follow: !["d", "t", "wrap"].iter().any(|letter| self.has(letter)),
            buffers: self.read_buffers()?,
            pid: self.value("pid").map(number).transpose()?,
            ..Request::default()
        };
        for &(letter, value) in self.given.iter().filter(|it| ["t", "T"].contains(&it.0)) {
            if !value.bytes().all(|byte| byte.is_ascii_digit()) {
                let wrong =
                    Failure::usage(format_args!("-{letter} \"{value}\" not in time format"));
                let moment = time::parse(value, time::this_year());
                request.start = Some(moment.filter(|it| it.rest.is_empty()).ok_or(wrong)?.time);
            } else if number::<usize>(value)? == 0 {
                eprintln!("WARNING: -{letter} {value} invalid, setting to 1");
                request.tail = Some(1);
            } else {
                request.tail = Some(number(value)?);
            }
        }
        // As on Android, there is nothing to wait for without a time.
        request.waits_for_wrap = self.has("wrap") && request.start.is_some();
        Ok(request)
    }

    fn read_buffers(&self) -> Outcome<Vec<Buffer>> {
        let mut named = Vec::new();
        for name in self.values("b").flat_map(items) {
            let buffer = Buffer::ALL.into_iter().find(|buffer| buffer.name() == name);
            match (name, buffer) {
                ("all", _) => named.extend(Buffer::ALL),
                ("default", _) => named.extend(DEFAULT_BUFFERS),
                (_, Some(buffer)) => named.push(buffer),
                _ => return Err(Failure::usage(format_args!("unknown buffer {name}"))),
            }
        }
        if named.is_empty() {
            named.extend(DEFAULT_BUFFERS);
        }
        Ok(Buffer::ALL
            .into_iter()
            .filter(|it| named.contains(it))
            .collect())
    }

    fn read_filter(&self, operands: &[&str]) -> Outcome<Filter> {
        let lowest = if self.has("s") {
            Priority::Silent
        } else {
            Priority::Verbose
        };
        let mut filter = Filter::new(lowest);
        let inherited = sys::env::var("ANDROID_LOG_TAGS").unwrap_or_default();
        let (lists, source) = match operands {
            // Many versions of `adb logcat` quote the host's value once too often.
            [] => (vec![inherited.trim_matches('\'')], " in ANDROID_LOG_TAGS"),
            given => (given.into(), ""),
        };
        match lists.iter().try_for_each(|rules| filter.add(rules)) {
            Ok(()) => Ok(filter),
            Err(rule) => Err(Failure::usage(format_args!(
                "Invalid filter expression '{rule}'{source}"
            ))),
        }
    }

    fn read_format(&self) -> Outcome<Format> {
        let mut format = Format::default();
        // This comes first, so that a layout of -v replaces its own.
        let inherited = sys::env::var("ANDROID_PRINTF_LOG").unwrap_or_default();
        for word in items(&inherited).filter(|word| !format.choose(word)) {
            eprintln!("invalid format in ANDROID_PRINTF_LOG '{word}'");
        }
        match self
            .values("v")
            .flat_map(items)
            .find(|word| !format.choose(word))
        {
            Some(word) => Err(Failure::usage(format_args!(
                "Invalid parameter '{word}' to -v"
            ))),
            None => Ok(format),
        }
    }

    fn read_file(&self) -> Outcome<Option<FileSet<'a>>> {
        let positive = |letter| match self.value(letter).map(number::<u16>).transpose()? {
            Some(0) => Err(Failure::usage(format_args!(
                "Invalid parameter '0' to -{letter}"
            ))),
            value => Ok(value),
        };
        let (most_kb, kept) = (
            self.value("r").map(number::<u32>).transpose()?,
            positive("n")?,
        );
        match (self.value("f"), most_kb) {
            (_, Some(0)) => Err(Failure::usage("Invalid parameter '0' to -r")),
            (None, Some(_)) => Err(Failure::usage("-r requires -f as well")),
            (None, _) if self.has("id") => Err(Failure::usage("--id requires -f as well")),
            (path, _) => Ok(path.map(|path| FileSet {
                path,
                most_bytes: most_kb.map(|kb| u64::from(kb) << 10),
                kept: kept.unwrap_or(4),
                id: self.value("id"),
            })),
        }
    }
}
