//! init's own log. It is older than logd, outlives it, and must never wait for it.
//!
//! Lines go through a queue. While no logd takes them, init prints them on the console itself, and
//! the next logd still gets them for `logcat`.
//!
//! Differs from Android, whose init writes to the kernel's log.

use alloc::{collections::VecDeque, string::ToString};
use liblog::console::{self, ALREADY_SHOWN};
use liblog::{Buffer, Entry};
use sys::Errno;
use sys::net::Socket;
use sys::sync::Mutex;

/// Beyond this many, the oldest lines that logd has not taken are forgotten.
const LONGEST_QUEUE: usize = 512;

struct Outbox {
    logd: Option<Socket>,
    queue: VecDeque<Entry>,
}

struct Logger(Mutex<Outbox>);

static LOGGER: Logger = Logger(Mutex::new(Outbox::EMPTY));

/// Sends the `log` macros here.
pub fn install() {
    let _ = log::set_logger(&LOGGER);
    log::set_max_level(log::LevelFilter::Debug);
    liblog::crash::install();
    liblog::crash::also_print();
}

/// [`liblog::step!`], through this log.
pub fn step(name: &str) {
    if let Some(line) = liblog::step::line(name) {
        log::info!(target: "step", "{line}");
    }
    liblog::trace::step(name);
}

/// Hands logd what it will take. True if it is too busy for the rest.
pub fn flush() -> bool {
    LOGGER.0.lock().flush()
}

/// In a child: what is queued is the parent's to deliver.
pub fn forget_queue() {
    *LOGGER.0.lock() = Outbox::EMPTY;
}

impl Outbox {
    const EMPTY: Self = Self {
        logd: None,
        queue: VecDeque::new(),
    };

    fn flush(&mut self) -> bool {
        while let Some(datagram) = self.queue.front().map(Entry::to_datagram) {
            match self.send(&datagram) {
                Ok(()) => drop(self.queue.pop_front()),
                Err(Errno::EAGAIN) => return true,
                Err(_) => {
                    self.queue.iter_mut().for_each(show);
                    break;
                }
            }
        }
        false
    }

    fn send(&mut self, datagram: &[u8]) -> sys::Result<()> {
        match self.logd.as_ref().map(|logd| logd.send(datagram)) {
            Some(result @ (Ok(_) | Err(Errno::EAGAIN))) => result.map(drop),
            _ => {
                self.logd = None;
                self.logd
                    .insert(liblog::connect()?)
                    .send(datagram)
                    .map(drop)
            }
        }
    }
}

fn show(entry: &mut Entry) {
    if entry.tid == ALREADY_SHOWN {
        return;
    }
    if console::shows(entry)
        && let Ok(file) = console::open()
    {
        console::print(&file, entry);
    }
    entry.tid = ALREADY_SHOWN;
}

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let is_untagged = record.module_path() == Some(record.target());
        let tag = if is_untagged { "init" } else { record.target() };
        let message = record.args().to_string();
        let mut outbox = self.0.lock();
        if outbox.queue.len() == LONGEST_QUEUE {
            outbox.queue.pop_front().iter_mut().for_each(show);
        }
        let entry = Entry::new(Buffer::Main, record.level().into(), tag, &message);
        outbox.queue.push_back(entry);
        outbox.flush();
    }

    fn flush(&self) {}
}
