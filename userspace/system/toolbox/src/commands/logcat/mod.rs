//! `logcat`: asks logd for entries, and prints those that pass the filters. Android: `logcat.cpp`.

mod arguments;
mod control;
mod file;
mod pattern;
mod time;

use crate::failure::{About, Outcome};
use crate::output;
use alloc::{format, string::String, vec::Vec};
use arguments::Arguments;
use file::LogFile;
use liblog::reader::{Reader, Request, WRAP_TIMEOUT};
use liblog::{Buffer, Entry};
use sys::{fd::Fd, fs};

pub const USAGE: &str = "[OPTION...] [TAG[:PRIORITY]...]
  -b, --buffer=NAMES     main, system, crash (these three by default), events, radio or all
  -d                     print the log and end
  -t COUNT | TIME        the same, with only the last lines, or those since the time:
                         'MM-DD hh:mm:ss.mmm', 'YYYY-MM-DD hh:mm:ss.mmm' or SECONDS.mmm
  -T COUNT | TIME        like -t, and go on
  --wrap                 with a time: wait until those lines are about to be pushed out
  -s                     only the tags that are named
  --pid=PID              only this process
  -e, --regex=PATTERN    only messages that match
  -m, --max-count=N      end after N lines; with --print, -e only says which lines count
  -v, --format=WORDS     brief, long, process, raw, tag, thread, threadtime or time, and any of
                         color, descriptive, epoch, monotonic, printable, uid, usec, year, zone
  -D, --dividers         say when the next line is from another buffer
  -B, --binary           print entries as logd sends them
  -f, --file=FILE        add to this file what it lacks
  -r, --rotate-kbytes=N  begin another file at that size
  -n, --rotate-count=N   keep so many old ones (4)
  --id=ID                remove those files first, if they were written with another ID
  -c, --clear            clear the log, or else the files of -f
  -g, --buffer-size      print the buffers' sizes; -G SIZE or --buffer-size=SIZE sets them
  -S, --statistics       print who has logged how much
  -p, --prune            print whose lines go last or ~first; -P 'UID ~UID/PID ~!' sets that
A priority is one of V D I W E F S, and the tag * is all others: logcat init:D '*:W'
ANDROID_LOG_TAGS stands in for the filters, and ANDROID_PRINTF_LOG for -v.";

pub fn logcat(words: &[String]) -> Outcome {
    let words = arguments::spell_out(words);
    let Some(arguments) = Arguments::parse(&words)? else {
        outln!("usage: logcat {USAGE}");
        return Ok(());
    };
    if control::run(&arguments)? {
        return Ok(());
    }
    let file = arguments.file.as_ref().map(LogFile::open).transpose()?;
    let mut request = arguments.request.clone();
    match &file {
        Some(file) if request.tail.is_none() && request.start.is_none() => {
            request.start = file.end_time();
        }
        Some(_) => {}
        None => request.takes_console = is_console(),
    }
    let reader = open(&mut request)?;
    let mut printer = Printer {
        arguments: &arguments,
        file,
        begun: Vec::new(),
        latest: None,
        matches: 0,
    };
    while arguments
        .max_count
        .is_none_or(|most| printer.matches < most)
    {
        match reader.read().about("logd")? {
            Some(entry) => printer.take(&entry)?,
            None if request.follow => return Err("logd has ended".into()),
            None => break,
        }
        if request.follow {
            output::flush()?;
        }
    }
    Ok(())
}

fn open(request: &mut Request) -> Outcome<Reader> {
    let reader = Reader::open(request).about("logd")?;
    if !request.waits_for_wrap || reader.has_news_within(WRAP_TIMEOUT)? {
        return Ok(reader);
    }
    request.waits_for_wrap = false;
    open(request)
}

/// Whether the user reads us on the console, where logd would show each line too.
fn is_console() -> bool {
    let devices = Fd::STDOUT
        .metadata()
        .ok()
        .zip(fs::metadata("/dev/console").ok());
    devices.is_some_and(|(ours, console)| ours.rdev == console.rdev)
        && sys::terminal::is_terminal(Fd::STDIN)
}

struct Printer<'a> {
    arguments: &'a Arguments<'a>,
    file: Option<LogFile<'a>>,
    /// The buffers of which a line has been printed.
    begun: Vec<Buffer>,
    /// That of the last line.
    latest: Option<Buffer>,
    matches: u64,
}

impl Printer<'_> {
    fn take(&mut self, entry: &Entry) -> Outcome {
        let arguments = self.arguments;
        if arguments.is_binary {
            self.matches += 1;
            return self.write(&entry.to_packet());
        } else if !arguments.filter.allows(entry) {
            return Ok(());
        }
        let pattern = arguments.pattern.as_ref();
        let is_match = pattern.is_none_or(|pattern| pattern.is_match(&entry.text().1));
        self.matches += u64::from(is_match);
        if !is_match && !arguments.prints_all {
            return Ok(());
        }
        let (buffer, name) = (entry.buffer, entry.buffer.name());
        if self.latest.replace(buffer) != Some(buffer) && arguments.request.buffers.len() > 1 {
            if !self.begun.contains(&buffer) {
                self.begun.push(buffer);
                self.write(format!("--------- beginning of {name}\n").as_bytes())?;
            } else if arguments.has_dividers {
                self.write(format!("--------- switch to {name}\n").as_bytes())?;
            }
        }
        self.write(arguments.format.render(entry).as_bytes())
    }

    fn write(&mut self, bytes: &[u8]) -> Outcome {
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => Ok(output::write(bytes)?),
        }
    }
}
