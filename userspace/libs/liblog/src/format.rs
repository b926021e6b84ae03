//! The forms in which `logcat -v` prints an entry. Android: `logprint.c`.

use crate::{Buffer, Entry, Priority, event_fields, events};
use alloc::{format, string::String};
use core::fmt::Write;
use sys::time::{self, DateTime, Duration};

/// What stands around each line of a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Layout {
    Brief,
    Long,
    Process,
    Raw,
    Tag,
    Thread,
    #[default]
    ThreadTime,
    Time,
}

/// A layout and its modifiers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Format {
    layout: Layout,
    color: bool,
    descriptive: bool,
    epoch: bool,
    /// For `monotonic`: when the machine started, since 1970.
    boot: Option<Duration>,
    nsec: bool,
    printable: bool,
    uid: bool,
    usec: bool,
    year: bool,
    zone: bool,
}

impl Format {
    /// Applies one word of `logcat -v`. False if there is no such word.
    pub fn choose(&mut self, word: &str) -> bool {
        match word {
            "brief" => self.layout = Layout::Brief,
            "long" => self.layout = Layout::Long,
            "process" => self.layout = Layout::Process,
            "raw" => self.layout = Layout::Raw,
            "tag" => self.layout = Layout::Tag,
            "thread" => self.layout = Layout::Thread,
            "threadtime" => self.layout = Layout::ThreadTime,
            "time" => self.layout = Layout::Time,
            "color" | "colour" => self.color = true,
            "descriptive" => self.descriptive = true,
            "monotonic" => self.boot = Some(boot_time()),
            "nsec" => self.nsec = true,
            "epoch" => self.epoch = true,
            "uid" => self.uid = true,
            "usec" => self.usec = true,
            "year" => self.year = true,
            "printable" => self.printable = true,
            // There are no other time zones.
            "zone" | "UTC" | "utc" | "GMT" | "gmt" => self.zone = true,
            _ => return false,
        }
        true
    }

    /// The entry as whole lines.
    pub fn render(&self, entry: &Entry) -> String {
        let (tag, mut message) = entry.text();
        if self.descriptive && entry.buffer == Buffer::Events {
            message = events::describe_with(&entry.payload, event_fields::names)
                .1
                .into();
        }
        let (tag, message) = (self.escape(&tag, &[]), self.escape(&message, &['\n', '\t']));
        let (prefix, suffix) = self.frame(entry, &tag);
        let (color, plain) = if self.color {
            let number = color_of(entry.priority());
            (format!("\x1b[38;5;{number}m"), "\x1b[0m")
        } else {
            (String::new(), "")
        };
        let mut text = String::new();
        let lines = message.strip_suffix('\n').unwrap_or(&message);
        for line in lines.split(|c| c == '\n' && self.layout != Layout::Long) {
            text.extend([&*color, &prefix, line, &suffix, plain, "\n"]);
        }
        text
    }

    /// What stands before and after a line.
    fn frame(&self, entry: &Entry, tag: &str) -> (String, String) {
        let (pid, tid, letter) = (entry.pid, entry.tid, entry.priority().letter());
        let uid = |end| {
            if self.uid {
                format!("{:>5}{end}", short_user(entry.uid))
            } else {
                String::new()
            }
        };
        let time = || self.time(entry);
        let prefix = match self.layout {
            Layout::Brief => format!("{letter}/{tag:8}({}{pid:5}): ", uid(':')),
            Layout::Long => format!(
                "[ {} {}{pid:5}:{tid:5} {letter}/{tag:8} ]\n",
                time(),
                uid(':')
            ),
            Layout::Process => format!("{letter}({}{pid:5}) ", uid(':')),
            Layout::Raw => String::new(),
            Layout::Tag => format!("{letter}/{tag:8}: "),
            Layout::Thread => format!("{letter}({}{pid:5}:{tid:5}) ", uid(':')),
            Layout::ThreadTime => {
                format!("{} {}{pid:5} {tid:5} {letter} {tag:8}: ", time(), uid(' '))
            }
            Layout::Time => format!("{} {letter}/{tag:8}({}{pid:5}): ", time(), uid(':')),
        };
        let suffix = match self.layout {
            Layout::Long => "\n".into(),
            Layout::Process => format!("  ({tag})"),
            _ => String::new(),
        };
        (prefix, suffix)
    }

    fn time(&self, entry: &Entry) -> String {
        let time = entry.time.saturating_sub(self.boot.unwrap_or_default());
        let seconds = time.as_secs();
        let fraction = match self {
            Self { nsec: true, .. } => format!("{:09}", time.subsec_nanos()),
            Self { usec: true, .. } => format!("{:06}", time.subsec_micros()),
            _ => format!("{:03}", time.subsec_millis()),
        };
        if self.boot.is_some() {
            return format!("{seconds:6}.{fraction}");
        } else if self.epoch {
            return format!("{seconds:19}.{fraction}");
        }
        let date = format!("{}", DateTime::from_epoch(seconds));
        let date = &date[if self.year { 0 } else { "YYYY-".len() }..];
        format!("{date}.{fraction}{}", if self.zone { " +0000" } else { "" })
    }

    /// Any process can log, so its text must not be able to command the reader's terminal. Android
    /// escapes only with `printable`, which here chooses Android's spelling of the escapes.
    fn escape(&self, text: &str, allowed: &[char]) -> String {
        let mut safe = String::with_capacity(text.len());
        for character in text.chars() {
            let is_harmful = character.is_control() && !allowed.contains(&character);
            let named = "\x07\x08\x0b\x0c\r\\".find(character);
            let _ = match (self.printable, named, is_harmful) {
                (true, Some(at), _) => write!(safe, "\\{}", &"abvfr\\"[at..=at]),
                (true, None, true) => write!(safe, "\\{:o}", character as u32),
                (false, _, true) => write!(safe, "\\x{:02x}", character as u32),
                _ => safe.write_char(character),
            };
        }
        safe
    }
}

/// When the machine started, since 1970. Nothing sets the clock, so this does not change.
pub fn boot_time() -> Duration {
    time::since_epoch().saturating_sub(time::uptime())
}

/// The user's name if it fits the column, or else the number.
fn short_user(uid: u32) -> String {
    let name = sys::users::name(uid);
    if name.len() <= 5 && uid < sys::users::FIRST_APP {
        name
    } else {
        format!("{uid}")
    }
}

/// A colour of the 256 that terminals have.
fn color_of(priority: Priority) -> u8 {
    match priority {
        Priority::Debug => 75,
        Priority::Info => 40,
        Priority::Warn => 166,
        Priority::Error | Priority::Fatal => 196,
        Priority::Verbose | Priority::Silent => 231,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(words: &str, message: &str) -> String {
        let mut entry = Entry::new(Buffer::Main, Priority::Info, "Lab", message);
        entry.pid = 12;
        entry.tid = 34;
        entry.uid = 0;
        entry.time = core::time::Duration::new(86_400 + 3_723, 45_678_000);
        let mut format = Format::default();
        assert!(words.split(',').all(|word| format.choose(word)));
        format.render(&entry)
    }

    #[test]
    fn each_format_has_androids_shape() {
        for (words, expected) in [
            (
                "threadtime",
                "01-02 01:02:03.045    12    34 I Lab     : hi\n",
            ),
            ("brief", "I/Lab     (   12): hi\n"),
            ("time", "01-02 01:02:03.045 I/Lab     (   12): hi\n"),
            ("tag", "I/Lab     : hi\n"),
            ("raw", "hi\n"),
            ("process", "I(   12) hi  (Lab)\n"),
            ("thread", "I(   12:   34) hi\n"),
            (
                "long",
                "[ 01-02 01:02:03.045    12:   34 I/Lab      ]\nhi\n\n",
            ),
            (
                "time,year,usec",
                "1970-01-02 01:02:03.045678 I/Lab     (   12): hi\n",
            ),
            ("brief,uid", "I/Lab     ( root:   12): hi\n"),
            (
                "time,UTC",
                "01-02 01:02:03.045 +0000 I/Lab     (   12): hi\n",
            ),
            (
                "time,epoch,nsec",
                "              90123.045678000 I/Lab     (   12): hi\n",
            ),
            ("raw,color", "\x1b[38;5;40mhi\x1b[0m\n"),
        ] {
            assert_eq!(render(words, "hi"), expected);
        }
    }

    #[test]
    fn every_line_of_a_message_gets_the_prefix() {
        assert_eq!(render("tag", "a\nb\n"), "I/Lab     : a\nI/Lab     : b\n");
        assert!(render("long", "a\nb").ends_with(" ]\na\nb\n\n"));
    }

    #[test]
    fn a_message_cannot_command_the_terminal() {
        assert_eq!(render("raw", "\x1b[2J\r\té"), "\\x1b[2J\\x0d\té\n");
        assert_eq!(render("raw,printable", "\x1b\r\\\té"), "\\33\\r\\\\\té\n");
    }
}
