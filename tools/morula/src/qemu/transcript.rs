//! The console's text as a person would have seen it.
//!
//! The line editor and the kernel redraw the last line with carriage returns and escape codes, so
//! this is a terminal of one line: what stands on it at a line feed is what counts.

/// How a kernel's last words begin, after their time stamp. Linux's are the same.
const PANIC: &str = "Kernel panic - not syncing";

/// Finished lines, and the one being written.
#[derive(Debug, Default)]
pub struct Transcript {
    lines: Vec<String>,
    current: Vec<char>,
    column: usize,
    /// The start of a character or an escape code whose end has not arrived.
    pending: Vec<u8>,
    panic: Option<String>,
}

impl Transcript {
    /// Takes the next bytes from the serial port.
    pub fn feed(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.pending.push(byte);
            match self.pending[..] {
                [0x1b] | [0x1b, b'['] | [0x1b, b'[', .., 0x20..0x40] => continue,
                [0x1b, b'[', ref digits @ .., code] => {
                    let number = String::from_utf8_lossy(digits).parse::<u16>().ok();
                    self.escape(code, number.map(Into::into));
                }
                [0x1b, _] => {}
                _ => match str::from_utf8(&self.pending) {
                    Err(error) if error.error_len().is_none() => continue,
                    _ => String::from_utf8_lossy(&self.pending.clone())
                        .chars()
                        .for_each(|character| self.put(character)),
                },
            }
            self.pending.clear();
        }
    }

    /// The finished lines.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The line that has no line feed yet, such as the prompt.
    pub fn unfinished(&self) -> String {
        self.current.iter().collect()
    }

    /// The line with which the kernel panicked, if it did.
    pub fn panic(&self) -> Option<&str> {
        self.panic.as_deref()
    }

    /// Drops all but the last lines, so that a long run needs no more memory than a short one.
    pub fn keep_lines(&mut self, count: usize) {
        self.lines.drain(..self.lines.len().saturating_sub(count));
    }

    fn put(&mut self, character: char) {
        match character {
            '\n' => self.finish_line(),
            '\r' => self.column = 0,
            '\x08' => self.column = self.column.saturating_sub(1),
            _ if character.is_control() && character != '\t' => {}
            _ => {
                self.column += 1;
                if self.current.len() < self.column {
                    self.current.resize(self.column, ' ');
                }
                self.current[self.column - 1] = character;
            }
        }
    }

    fn escape(&mut self, code: u8, number: Option<usize>) {
        match (code, number) {
            (b'K' | b'J', None | Some(0)) => self.current.truncate(self.column),
            (b'K' | b'J', Some(2)) => self.current.clear(),
            (b'C', _) => self.column += number.unwrap_or(1),
            (b'D', _) => self.column = self.column.saturating_sub(number.unwrap_or(1)),
            (b'G' | b'H', _) => self.column = number.unwrap_or(1).saturating_sub(1),
            _ => {}
        }
    }

    fn finish_line(&mut self) {
        let line: String = self.current.drain(..).collect();
        self.column = 0;
        if self.panic.is_none() && is_panic(&line) {
            self.panic = Some(line.clone());
        }
        self.lines.push(line);
    }
}

/// Only the kernel's own line counts, not one that merely quotes its words.
fn is_panic(line: &str) -> bool {
    let before = line.split_once(&format!("] {PANIC}")).unzip().0;
    let stamp = before.and_then(|text| text.strip_prefix('['));
    stamp.is_some_and(|seconds| seconds.trim().parse::<f64>().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(bytes: &[u8]) -> Transcript {
        let mut transcript = Transcript::default();
        bytes.chunks(1).for_each(|byte| transcript.feed(byte));
        transcript
    }

    #[test]
    fn a_log_line_does_not_mix_with_what_is_being_typed() {
        let transcript = seen(b"# ec\r\x1b[K\x1b[32mlog\x1b[0m\r\n# echp\x08o");
        assert_eq!(transcript.lines(), ["log"]);
        assert_eq!(transcript.unfinished(), "# echo");
    }

    #[test]
    fn characters_may_arrive_in_pieces_or_broken() {
        assert_eq!(seen("你好\n".as_bytes()).lines(), ["你好"]);
        assert_eq!(seen(b"a\xe4\nb\n").lines(), ["a\u{fffd}", "b"]);
    }

    #[test]
    fn only_the_kernel_can_panic() {
        let quoted = b"# echo Kernel panic - not syncing\nKernel panic - not syncing\n";
        assert_eq!(seen(quoted).panic(), None);
        let line = "[    0.012345] Kernel panic - not syncing: no init";
        for before in ["# log '", "[    2.000000] log: "] {
            assert_eq!(seen(format!("{before}{line}\r\n").as_bytes()).panic(), None);
        }
        assert_eq!(seen(format!("{line}\r\n").as_bytes()).panic(), Some(line));
    }
}
