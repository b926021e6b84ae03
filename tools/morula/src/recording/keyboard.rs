//! The user's keys, on their way to a guest that is being recorded.
//!
//! QEMU cannot have the terminal, as it does under `make qemu`: it would not record what is typed
//! there, and a pasted line would overrun the serial port's 16 bytes.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::script::ACK;

const CTRL_A: u8 = 0x01;
/// How many bytes may be on their way.
const WINDOW: usize = 12;
/// A reboot forgets the bytes that were in the port, and nothing ever answers those.
const PATIENCE: Duration = Duration::from_secs(10);

/// Holds keys back until the guest has room for them.
pub struct Pacer {
    waiting: VecDeque<u8>,
    unanswered: usize,
    last_sent: Instant,
    is_after_ctrl_a: bool,
    /// Ctrl-A X has been typed.
    pub wants_to_quit: bool,
}

impl Pacer {
    pub fn new() -> Self {
        Self {
            waiting: VecDeque::new(),
            unanswered: 0,
            last_sent: Instant::now(),
            is_after_ctrl_a: false,
            wants_to_quit: false,
        }
    }

    /// As in QEMU, Ctrl-A X quits, and Ctrl-A twice is one.
    pub fn type_key(&mut self, key: u8) {
        match (std::mem::take(&mut self.is_after_ctrl_a), key) {
            (false, CTRL_A) => self.is_after_ctrl_a = true,
            (true, b'x' | b'X') => self.wants_to_quit = true,
            _ => self.waiting.push_back(key),
        }
    }

    /// Takes the kernel's answers out of what the console has sent.
    pub fn hear(&mut self, bytes: &mut Vec<u8>) {
        let with_answers = bytes.len();
        bytes.retain(|&byte| byte != ACK);
        self.unanswered = self.unanswered.saturating_sub(with_answers - bytes.len());
    }

    /// The keys that can be sent now.
    pub fn next_keys(&mut self) -> Vec<u8> {
        if self.last_sent.elapsed() > PATIENCE {
            self.unanswered = self.unanswered.min(WINDOW - 1);
        }
        let count = self.waiting.len().min(WINDOW - self.unanswered);
        if count > 0 {
            self.unanswered += count;
            self.last_sent = Instant::now();
        }
        self.waiting.drain(..count).collect()
    }
}

/// Our standard input, key by key.
pub struct Keyboard {
    pub keys: Receiver<u8>,
    /// The terminal's settings from before, if it is one.
    settings: Option<String>,
}

impl Keyboard {
    pub fn take_over() -> Result<Self> {
        let mut settings = None;
        if io::stdin().is_terminal() {
            settings = Some(stty(&["-g"])?);
            stty(&["raw", "-echo", "opost"])?;
        }
        let (sender, keys) = channel();
        std::thread::spawn(move || {
            let mut typed = io::stdin().lock().bytes().map_while(Result::ok);
            typed.try_for_each(|key| sender.send(key))
        });
        Ok(Self { keys, settings })
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        if let Some(settings) = &self.settings {
            let _ = stty(&[settings.trim()]);
        }
    }
}

fn stty(arguments: &[&str]) -> Result<String> {
    let mut stty = Command::new("stty");
    let output = stty.args(arguments).stdin(Stdio::inherit()).output();
    let output = output.context("cannot run stty")?;
    ensure!(output.status.success(), "cannot set the terminal up");
    Ok(String::from_utf8(output.stdout)?)
}

#[test]
fn a_pasted_line_goes_no_faster_than_the_kernel_takes_it() {
    let mut pacer = Pacer::new();
    let line = b"echo \x01\x01 a line that is longer than the port\n";
    line.iter().for_each(|&key| pacer.type_key(key));
    assert_eq!(pacer.next_keys(), b"echo \x01 a lin");
    assert_eq!(pacer.next_keys(), b"");
    let mut shown = b"log\x06e\x06c\x06".to_vec();
    pacer.hear(&mut shown);
    assert_eq!(shown, b"logec");
    assert_eq!(pacer.next_keys(), b"e t");

    assert!(!pacer.wants_to_quit);
    b"\x01x".iter().for_each(|&key| pacer.type_key(key));
    assert!(pacer.wants_to_quit);
}
