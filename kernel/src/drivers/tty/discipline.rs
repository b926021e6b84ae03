//! What a terminal does with the bytes that pass through it. Linux: `n_tty.c`.
//!
//! In canonical mode it gathers a line, which can be edited until Enter. In either mode it may
//! echo, and may turn Ctrl-C into a signal. There is no flow control with Ctrl-S.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::Result;

/// How many unread bytes it holds.
const CAPACITY: usize = 4096;

/// `struct termios`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Termios {
    input: u32,
    output: u32,
    control: u32,
    local: u32,
    line: u8,
    keys: [u8; NCCS as usize],
}

/// How long a read waits: for this many bytes, and for this many tenths of a second.
pub struct Patience {
    pub least: usize,
    pub tenths: u8,
}

impl Termios {
    const DEFAULT: Self = Self {
        input: ICRNL | IXON | IUTF8,
        output: OPOST | ONLCR,
        control: B38400 | CS8 | CREAD | HUPCL,
        local: ISIG | ICANON | ECHO | ECHOE | ECHOK | ECHOCTL | ECHOKE | IEXTEN,
        line: 0,
        keys: *b"\x03\x1c\x7f\x15\x04\0\x01\0\x11\x13\x1a\0\x12\x0f\x17\x16\0\0\0",
    };

    fn has(&self, local_flag: u32) -> bool {
        self.local & local_flag != 0
    }

    fn is_key(&self, key: u32, byte: u8) -> bool {
        byte != 0 && self.keys[key as usize] == byte
    }

    /// `VMIN` and `VTIME`, which say how long a raw read waits. In canonical mode it waits for a
    /// line.
    pub fn patience(&self) -> Patience {
        let is_raw = !self.has(ICANON);
        let least = usize::from(if is_raw { self.keys[VMIN as usize] } else { 1 });
        let tenths = if is_raw { self.keys[VTIME as usize] } else { 0 };
        Patience { least, tenths }
    }

    /// Adds `bytes` to `screen`, as they are to be shown.
    pub fn show(&self, bytes: &[u8], screen: &mut Vec<u8>) {
        for &byte in bytes {
            if byte == b'\n' && self.output & (OPOST | ONLCR) == OPOST | ONLCR {
                screen.push(b'\r');
            }
            screen.push(byte);
        }
    }
}

pub struct Discipline {
    termios: Termios,
    /// What can be read. Ctrl-D is `None`.
    ready: VecDeque<Option<u8>>,
    /// The line being edited.
    line: Vec<u8>,
}

impl Discipline {
    pub fn new() -> Result<Self> {
        let mut ready = VecDeque::new();
        ready.try_reserve_exact(CAPACITY)?;
        Ok(Self {
            termios: Termios::DEFAULT,
            ready,
            line: Vec::new(),
        })
    }

    pub fn termios(&self) -> Termios {
        self.termios
    }

    pub fn set_termios(&mut self, termios: Termios) {
        self.termios = termios;
        if !termios.has(ICANON) {
            self.finish_line();
            self.ready.retain(Option::is_some);
        }
    }

    /// Whether another byte can be taken. A line that is too long loses its end instead.
    pub fn has_room(&self) -> bool {
        self.ready.is_empty() || self.ready.len() + self.line.len() < CAPACITY - 1
    }

    pub fn discard(&mut self) {
        self.ready.clear();
        self.line.clear();
    }

    pub fn is_readable(&self) -> bool {
        !self.ready.is_empty()
    }

    pub fn unread(&self) -> usize {
        self.ready.iter().flatten().count()
    }

    /// Takes a typed byte, adds its echo to `screen`, and returns the signal that it stands for.
    pub fn receive(&mut self, byte: u8, screen: &mut Vec<u8>) -> Option<u32> {
        let termios = self.termios;
        let signals = [(VINTR, SIGINT), (VQUIT, SIGQUIT), (VSUSP, SIGTSTP)];
        let signal = signals
            .iter()
            .find(|(key, _)| termios.has(ISIG) && termios.is_key(*key, byte));
        if let Some(&(_, signal)) = signal {
            if !termios.has(NOFLSH) {
                self.discard();
            }
            self.echo(byte, screen);
            return Some(signal);
        }
        let byte = match byte {
            b'\r' if termios.input & IGNCR != 0 => return None,
            b'\r' if termios.input & ICRNL != 0 => b'\n',
            b'\n' if termios.input & INLCR != 0 => b'\r',
            other => other,
        };
        if termios.has(ICANON) {
            self.edit(byte, screen);
        } else {
            self.ready.push_back(Some(byte));
            self.echo(byte, screen);
        }
        None
    }

    fn edit(&mut self, byte: u8, screen: &mut Vec<u8>) {
        let termios = self.termios;
        if termios.is_key(VERASE, byte) {
            self.erase(screen);
        } else if termios.is_key(VKILL, byte) {
            self.erase_while(|_| true, screen);
        } else if termios.is_key(VWERASE, byte) && termios.has(IEXTEN) {
            self.erase_while(|byte| !byte.is_ascii_alphanumeric(), screen);
            self.erase_while(u8::is_ascii_alphanumeric, screen);
        } else if termios.is_key(VEOF, byte) {
            self.finish_line();
            self.ready.push_back(None);
        } else if byte == b'\n' || self.line.len() < CAPACITY - 1 {
            self.line.push(byte);
            self.echo(byte, screen);
            if byte == b'\n' {
                self.finish_line();
            }
        }
    }

    fn finish_line(&mut self) {
        self.ready.extend(self.line.drain(..).map(Some));
    }

    fn erase_while(&mut self, condition: impl Fn(&u8) -> bool, screen: &mut Vec<u8>) {
        while self.line.last().is_some_and(&condition) {
            self.erase(screen);
        }
    }

    /// Takes back one character, which in UTF-8 may be several bytes.
    fn erase(&mut self, screen: &mut Vec<u8>) {
        let is_utf8 = self.termios.input & IUTF8 != 0;
        let is_continuation = |byte: &mut u8| is_utf8 && *byte & 0xc0 == 0x80;
        while self.line.pop_if(is_continuation).is_some() {}
        if let Some(byte) = self.line.pop()
            && self.termios.has(ECHO)
            && screen.len() < CAPACITY / 4
        {
            let width = if self.is_spelled_out(byte) { 2 } else { 1 };
            screen.extend(b"\x08 \x08".repeat(width));
        }
    }

    /// Whether it is echoed as `^C` is.
    fn is_spelled_out(&self, byte: u8) -> bool {
        self.termios.has(ECHOCTL) && byte.is_ascii_control() && !matches!(byte, b'\t' | b'\n')
    }

    fn echo(&self, byte: u8, screen: &mut Vec<u8>) {
        let is_shown = self.termios.has(ECHO) || (byte == b'\n' && self.termios.has(ECHONL));
        if is_shown && self.is_spelled_out(byte) {
            screen.extend([b'^', byte ^ 0x40]);
        } else if is_shown {
            self.termios.show(&[byte], screen);
        }
    }

    /// Takes what one read of up to `room` bytes gets: in canonical mode, at most a line.
    pub fn read(&mut self, room: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        while let Some(next) = self
            .ready
            .pop_front_if(|next| next.is_none() || bytes.len() < room)
        {
            bytes.extend(next);
            if next.is_none() || (next == Some(b'\n') && self.termios.has(ICANON)) {
                break;
            }
        }
        bytes
    }
}
