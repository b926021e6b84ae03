//! Shows lines on the serial console, but never so many that the shell drowns.

use alloc::collections::BTreeMap;
use liblog::{Entry, Priority, console};
use sys::fs::File;
use sys::time::{Duration, Instant};

/// A uid may print this many lines at once, and then one for each [`LINE_TIME`].
const BURST: u32 = 1000;
const LINE_TIME: Duration = Duration::from_millis(5);
/// A long message counts as a line for each time that it has this many bytes.
const LINE_LENGTH: usize = 200;

const NOTICE: &str = "logs too fast for the console; logcat has the lines that are left out";

pub struct Console {
    file: Option<File>,
    allowances: BTreeMap<u32, Allowance>,
}

#[derive(Default)]
struct Allowance {
    /// When all that has been printed will have been paid for.
    paid_at: Instant,
    has_been_told: bool,
}

impl Allowance {
    fn spend(&mut self, lines: u32, now: Instant) -> bool {
        if self.paid_at <= now {
            self.paid_at = now;
            self.has_been_told = false;
        }
        let is_allowed = self.paid_at - now < LINE_TIME * BURST;
        if is_allowed {
            self.paid_at += LINE_TIME * lines;
        }
        is_allowed
    }
}

impl Console {
    pub fn open() -> Self {
        Self {
            file: console::open().ok(),
            allowances: BTreeMap::new(),
        }
    }

    pub fn show(&mut self, entry: &Entry) {
        let Some(file) = self.file.as_ref().filter(|_| console::shows(entry)) else {
            return;
        };
        let breaks = entry.payload.iter().filter(|&&byte| byte == b'\n').count();
        let lines = 1 + breaks + entry.payload.len() / LINE_LENGTH;
        let allowance = self.allowances.entry(entry.uid).or_default();
        if allowance.spend(lines as u32, Instant::now()) {
            console::print(file, entry);
        } else if !core::mem::replace(&mut allowance.has_been_told, true) {
            let text = alloc::format!("uid={} {NOTICE}", entry.uid);
            console::print(
                file,
                &Entry::new(entry.buffer, Priority::Warn, "chatty", &text),
            );
        }
    }
}

#[test]
fn a_flood_gets_its_burst_and_then_a_steady_rate() {
    let mut allowance = Allowance::default();
    let mut shown_at = |seconds| {
        let now = Instant(Duration::from_secs(seconds));
        (0..5000).filter(|_| allowance.spend(1, now)).count()
    };
    assert_eq!([10, 11, 60].map(&mut shown_at), [1000, 200, 1000]);
}
