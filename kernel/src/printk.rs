//! The kernel's log. Linux: `kernel/printk`.
//!
//! Each line goes to the console and to a ring, which `dmesg` reads.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use log::{Level, LevelFilter, Log, Metadata, Record};
use machine::console::Timestamp;
use machine::{SpinLock, timer};

use crate::drivers::tty::console::write_above;
use crate::errno::Result;

pub const RING_SIZE: usize = 32 * 1024;
const MAX_LINE: usize = 1024;
/// Priorities are syslog's: 3 is an error, 6 is information.
const ERROR: u8 = 3;
const DEBUG: u8 = 7;

static RING: SpinLock<VecDeque<u8>> = SpinLock::new(VecDeque::new());
static QUIET: AtomicBool = AtomicBool::new(false);

struct Printk;

/// With `quiet`, only errors reach the console.
pub fn init(quiet: bool) {
    QUIET.store(quiet, Relaxed);
    RING.lock().reserve_exact(RING_SIZE);
    log::set_logger(&Printk).expect("there is one logger");
    log::set_max_level(LevelFilter::Info);
}

impl Log for Printk {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("kernel") || metadata.level() == Level::Error
    }

    fn log(&self, record: &Record) {
        let priority = match record.level() {
            Level::Error => ERROR,
            Level::Warn => 4,
            _ => 6,
        };
        if self.enabled(record.metadata()) {
            print(priority, *record.args());
        }
    }

    fn flush(&self) {}
}

fn print(priority: u8, text: fmt::Arguments) {
    let mut line = format!("<{priority}>{} {text}", Timestamp(timer::now()));
    line.truncate(line.floor_char_boundary(MAX_LINE));
    // Names come from programs, which must not be able to forge a line or steer the terminal.
    let line = line.replace(char::is_control, "?");

    let mut ring = RING.lock();
    while ring.len() + line.len() >= RING_SIZE {
        while ring.pop_front().is_some_and(|byte| byte != b'\n') {}
    }
    ring.extend(line.bytes().chain(*b"\n"));
    if priority <= ERROR || (priority < DEBUG && !QUIET.load(Relaxed)) {
        write_above(format!("{}\r\n", &line["<6>".len()..]).as_bytes());
    }
}

/// Logs what a program wrote to `/dev/kmsg`. It may begin with a priority, as in `<3>`.
pub fn write_from_user(bytes: &[u8]) {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_LINE)]);
    let marked = text.strip_prefix('<').and_then(|rest| {
        let (number, text) = rest.split_once('>')?;
        Some((number.parse::<u8>().ok()? & 7, text))
    });
    let (priority, text) = marked.unwrap_or((4, &text));
    for line in text.lines() {
        print(priority, format_args!("{line}"));
    }
}

/// The ring's lines, as `<6>[    0.012345] text`.
pub fn read_all() -> Result<String> {
    let (mut ring, mut text) = (RING.lock(), String::new());
    text.try_reserve_exact(ring.len())?;
    text.push_str(str::from_utf8(ring.make_contiguous()).unwrap_or_default());
    Ok(text)
}

pub fn clear() {
    RING.lock().clear();
}
