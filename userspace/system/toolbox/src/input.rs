//! What a command does with each of its operands: files to read, or paths to change.

use crate::failure::{About, Failure, Outcome};
use crate::output;
use alloc::vec::Vec;
use sys::fd::{Fd, OwnedFd};
use sys::fs::File;

/// Does `work` for every item. A failure is reported at once, and the other items go on.
pub fn for_each<T>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Outcome,
) -> Outcome {
    let mut outcome = Ok(());
    for item in items {
        go_on(&mut outcome, work(item))?;
    }
    outcome
}

/// Reports the failure of one `item`, and makes it the `outcome` of all.
pub fn go_on(outcome: &mut Outcome, item: Outcome) -> Outcome {
    match item {
        Ok(()) => {}
        Err(Failure::Message(message)) => {
            output::flush()?;
            sys::eprintln!("{}: {message}", crate::commands::running());
            *outcome = Err(Failure::Status(1));
        }
        Err(failure) => *outcome = Err(failure),
    }
    Ok(())
}

/// Opens each file in turn. `-`, or no name at all, is standard input.
pub fn for_each_file(names: &[&str], mut work: impl FnMut(&mut Input) -> Outcome) -> Outcome {
    for_each(if names.is_empty() { &["-"] } else { names }, |name| {
        let file = match *name {
            "-" => Fd::STDIN.try_clone(),
            _ => File::open(name).map(OwnedFd::from),
        };
        work(&mut Input::new(name, file.about(name)?))
    })
}

/// A file that is being read.
pub struct Input<'a> {
    pub name: &'a str,
    file: OwnedFd,
    buffer: Vec<u8>,
    /// Where the part of `buffer` begins that has not been handed out.
    start: usize,
}

impl<'a> Input<'a> {
    pub fn new(name: &'a str, file: OwnedFd) -> Self {
        Self {
            name,
            file,
            buffer: Vec::new(),
            start: 0,
        }
    }

    /// Reads more. As that may wait, what the command has printed is sent first.
    fn fill(&mut self) -> Outcome<bool> {
        // Most inputs are short, and each page of the buffer costs a fault.
        let is_first = self.buffer.capacity() == 0;
        let chunk = if is_first { 4 * 1024 } else { 16 * 1024 };
        output::flush()?;
        self.buffer.drain(..core::mem::take(&mut self.start));
        let length = self.buffer.len();
        self.buffer.try_reserve(chunk).about(self.name)?;
        self.buffer.resize(length + chunk, 0);
        let count = self
            .file
            .read(&mut self.buffer[length..])
            .about(self.name)?;
        self.buffer.truncate(length + count);
        Ok(count > 0)
    }

    /// The next bytes, however many there are.
    pub fn chunk(&mut self) -> Outcome<Option<&[u8]>> {
        let has_more = self.start < self.buffer.len() || self.fill()?;
        let start = core::mem::replace(&mut self.start, self.buffer.len());
        Ok(has_more.then(|| &self.buffer[start..]))
    }

    /// The next line, with its newline if it has one.
    pub fn line(&mut self) -> Outcome<Option<&[u8]>> {
        let mut length = 0;
        loop {
            let unseen = &self.buffer[self.start + length..];
            let newline = unseen.iter().position(|&byte| byte == b'\n');
            length += newline.map_or(unseen.len(), |at| at + 1);
            if newline.is_some() || !self.fill()? {
                self.start += length;
                return Ok((length > 0).then(|| &self.buffer[self.start - length..self.start]));
            }
        }
    }

    /// The next line as text, without its newline.
    pub fn text_line(&mut self) -> Outcome<Option<alloc::string::String>> {
        let line = self.line()?;
        let line = line.map(|line| line.strip_suffix(b"\n").unwrap_or(line));
        Ok(line.map(|line| alloc::string::String::from_utf8_lossy(line).into_owned()))
    }
}
