//! Picks one app's lines out of the system's log.

use std::collections::BTreeSet;
use std::io::{self, Write};

/// The width of `12-25 03:14:15.926`, with which a `threadtime` line begins.
const TIME_WIDTH: usize = 18;

/// Takes `logcat`'s output, and passes on what a package's processes say and what is said of it.
pub struct AppLog<W> {
    output: W,
    package: String,
    since: String,
    pids: BTreeSet<String>,
    unfinished: Vec<u8>,
}

impl<W: Write> AppLog<W> {
    /// Lines that are older than `last_line` are left out.
    pub fn new(output: W, package: &str, last_line: &str) -> Self {
        Self {
            output,
            package: package.into(),
            since: time(last_line).unwrap_or_default().into(),
            pids: BTreeSet::new(),
            unfinished: Vec::new(),
        }
    }

    fn is_wanted(&mut self, line: &str) -> bool {
        if time(line).is_none_or(|time| time < self.since.as_str()) {
            return false;
        }
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || "._".contains(c);
        let names_it = line
            .split(|c| !is_in_name(c))
            .any(|word| word == self.package);
        if names_it && let Some((_, started)) = line.split_once(": Start proc ") {
            self.pids
                .extend(started.split(':').next().map(String::from));
        }
        names_it
            || line
                .split_whitespace()
                .nth(2)
                .is_some_and(|pid| self.pids.contains(pid))
    }
}

fn time(line: &str) -> Option<&str> {
    line.get(..TIME_WIDTH)
        .filter(|time| time.starts_with(|c: char| c.is_ascii_digit()))
}

impl<W: Write> Write for AppLog<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.unfinished.extend(piece);
            if piece.ends_with(b"\n") {
                let line = std::mem::take(&mut self.unfinished);
                if self.is_wanted(&String::from_utf8_lossy(&line)) {
                    self.output.write_all(&line)?;
                }
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[test]
fn only_new_lines_by_the_app_or_about_it_pass() {
    let lines = [
        "--------- beginning of main\n",
        "12-25 03:00:00.000     9     9 I ActivityManager: Displayed org.a/.Main: +1ms\n",
        "12-25 03:00:02.000     9     9 I ActivityManager: Start proc 40:org.a/u0a1 for activity\n",
        "12-25 03:00:02.000     9     9 I ActivityManager: Start proc 41:org.ab/u0a2 for service\n",
        "12-25 03:00:03.000    40    44 I A       : Hello\n",
        "12-25 03:00:03.000    41    40 I Ab      : Hello\n",
    ];
    let mut log = AppLog::new(Vec::new(), "org.a", "12-25 03:00:01.000 the last line");
    lines
        .concat()
        .as_bytes()
        .chunks(7)
        .for_each(|piece| log.write_all(piece).unwrap());
    assert_eq!(
        String::from_utf8(log.output).unwrap(),
        [lines[2], lines[4]].concat()
    );
}
