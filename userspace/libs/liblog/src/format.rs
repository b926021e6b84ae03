//! The forms in which `logcat -v` prints an entry. Android: `logprint.c`.

use crate::{Entry, Priority};
use alloc::{format, string::String};
use core::fmt::Write;
use sys::time::DateTime;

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
    epoch: bool,
    uid: bool,
    usec: bool,
    year: bool,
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
            "color" => self.color = true,
            "epoch" => self.epoch = true,
            "uid" => self.uid = true,
            "usec" => self.usec = true,
            "year" => self.year = true,
            // Control characters are always escaped.
            "printable" => {}
            _ => return false,
        }
        true
    }

    /// The entry as whole lines.
    pub fn render(&self, entry: &Entry) -> String {
        let (tag, message) = entry.text();
        let (tag, message) = (printable(&tag, &[]), printable(&message, &['\n', '\t']));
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
        let seconds = entry.time.as_secs();
        let whole = if self.epoch {
            format!("{seconds:19}")
        } else {
            format!("{}", DateTime::from_epoch(seconds))
        };
        let whole = if self.epoch || self.year {
            &whole
        } else {
            &whole["YYYY-".len()..]
        };
        if self.usec {
            format!("{whole}.{:06}", entry.time.subsec_micros())
        } else {
            format!("{whole}.{:03}", entry.time.subsec_millis())
        }
    }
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

/// Any process can log, so its text must not be able to command the reader's terminal.
fn printable(text: &str, allowed: &[char]) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && !allowed.contains(&character) {
            let _ = write!(safe, "\\x{:02x}", character as u32);
        } else {
            safe.push(character);
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Buffer;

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
    }
}
