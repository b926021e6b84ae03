//! Where the lines of an interactive or a piped shell come from.
//!
//! Both read a byte at a time, so that what follows a command is left for that command to read.

use super::{Shell, builtins};
use crate::editor::{Completer, Editor, Outcome, Stem};
use crate::language::{expand, parser, syntax::Kind};
use alloc::{format, rc::Rc, string::String, vec, vec::Vec};
use core::cell::{Cell, RefCell};
use sys::signal::{self, Signal};
use sys::terminal::{self, Termios};
use sys::{fd::Fd, fs, poll, raw::retry, time::Duration};

const DEFAULT_COLUMNS: usize = 80;
/// Pasted text trickles through a serial line, but with shorter gaps than this. Typing has longer.
const PASTE_GAP: Duration = Duration::from_millis(40);

/// Reads a line of standard input, with its newline if it has one. A signal ends it early.
pub fn read_line() -> Vec<u8> {
    let (mut line, mut byte) = (Vec::new(), [0]);
    while byte != [b'\n'] && Fd::STDIN.read(&mut byte) == Ok(1) {
        line.push(byte[0]);
    }
    line
}

/// Standard input that is no terminal.
pub struct Piped;

impl parser::Lines for Piped {
    fn next_line(&mut self, _continued: bool) -> Option<String> {
        let line = Some(read_line()).filter(|line| !line.is_empty())?;
        Some(sys::io::decode_text(&line))
    }
}

/// The lines of one command, as a person types them.
pub struct Terminal {
    editor: Rc<RefCell<Editor>>,
    /// For the first line, and for the others.
    prompts: [String; 2],
    search_path: String,
    functions: Vec<String>,
    /// The last key came hard upon the one before it, and completes nothing.
    looks_pasted: Cell<bool>,
    /// Whether Ctrl-C has called the command off.
    pub was_cancelled: bool,
}

impl Terminal {
    pub(super) fn new(shell: &mut Shell) -> Self {
        let prompt = shell.prompt("PS1").unwrap_or_else(|| {
            let device = properties::get("ro.product.device");
            let host = shell.variables.get("HOSTNAME").or(device.as_deref());
            let folder = shell.variables.get("PWD").unwrap_or_default();
            let sign = if sys::process::uid() == 0 { '#' } else { '$' };
            format!("{}:{folder} {sign} ", host.unwrap_or_default())
        });
        Self {
            editor: shell.editor.clone(),
            prompts: [prompt, shell.prompt("PS2").unwrap_or("> ".into())],
            search_path: shell.variables.get("PATH").unwrap_or_default().into(),
            functions: shell.functions.keys().cloned().collect(),
            looks_pasted: Cell::new(false),
            was_cancelled: false,
        }
    }

    fn edit(&self, prompt: &str) -> Outcome {
        let mut editor = self.editor.borrow_mut();
        let columns = terminal::size(Fd::STDIN).map_or(0, |size| size.columns.into());
        editor.begin(
            prompt,
            if columns == 0 {
                DEFAULT_COLUMNS
            } else {
                columns
            },
        );
        let mut outcome = None;
        loop {
            if outcome.is_none() && !has_input(Duration::ZERO) {
                editor.refresh();
            }
            let _ = Fd::STDERR.write_all(editor.take_output().as_bytes());
            if let Some(outcome) = outcome {
                return outcome;
            }
            self.looks_pasted.set(has_input(PASTE_GAP));
            let mut byte = [0];
            outcome = match retry(|| Fd::STDIN.read(&mut byte)) {
                Ok(1) => editor.feed(byte[0], Some(self)),
                _ => Some(Outcome::EndOfInput),
            };
        }
    }
}

impl Shell {
    /// A prompt's variable, expanded as if it stood in double quotes.
    fn prompt(&mut self, name: &str) -> Option<String> {
        let text = self.variables.get(name)?.replace('"', "\\\"");
        let list = parser::parse(&format!("\"{text}\"")).ok()?;
        match &list.first()?.pipelines[0].1.commands[0].kind {
            Kind::Simple(_, words) => expand::text(words.first()?, self).ok(),
            _ => None,
        }
    }
}

impl parser::Lines for Terminal {
    fn next_line(&mut self, continued: bool) -> Option<String> {
        if self.was_cancelled {
            return None;
        }
        let modes = Termios::get(Fd::STDIN).ok()?;
        let _ = modes.raw().set(Fd::STDIN);
        let outcome = self.edit(&self.prompts[usize::from(continued)]);
        signal::take_noted(Signal::INT);
        let _ = modes.set(Fd::STDIN);
        self.was_cancelled = outcome == Outcome::Cancelled;
        match outcome {
            Outcome::Line(line) => Some(line),
            Outcome::Cancelled | Outcome::EndOfInput => None,
        }
    }
}

impl Completer for Terminal {
    fn candidates(&self, stem: &Stem) -> Vec<String> {
        let mut all = vec![];
        if stem.is_command && !stem.text.contains('/') {
            all.extend(
                builtins::names()
                    .map(String::from)
                    .chain(self.functions.clone()),
            );
            all.extend(self.search_path.split(':').flat_map(fs::read_dir).flatten());
        } else {
            let (folder, start) = stem
                .text
                .split_at(stem.text.rfind('/').map_or(0, |at| at + 1));
            let names = fs::read_dir(&format!("{folder}.")).unwrap_or_default();
            for name in names
                .iter()
                .filter(|name| !name.starts_with('.') || start.starts_with('.'))
            {
                let path = format!("{folder}{name}");
                let is_folder = fs::metadata(&path).is_ok_and(|file| file.is_dir());
                all.push(if is_folder { path + "/" } else { path });
            }
        }
        all.retain(|candidate| candidate.starts_with(&stem.text));
        self.looks_pasted.update(|pasted| pasted && all.is_empty());
        all
    }

    fn input_follows(&self) -> bool {
        self.looks_pasted.get() || has_input(PASTE_GAP)
    }
}

fn has_input(within: Duration) -> bool {
    Fd::STDIN.wait_for(poll::READABLE, Some(within)) == Ok(true)
}
