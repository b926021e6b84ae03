//! The low memory killer. Android: `system/core/lmkd`.
//!
//! The activity manager scores each process and sends the scores here. This daemon hands them to
//! the kernel, and when memory is short kills before the kernel has to: of the apps that can be
//! spared the greedy one, or else the one with the highest score.
//!
//! Differs from Android: the kernel gives no word of pressure, so memory is looked at whenever a
//! score changes, as it does with every launch. A hog in between meets the kernel's own killer,
//! which goes by the same scores.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::string::String;
use sys::net::Socket;
use sys::poll::READABLE;
use sys::proc::{self, Process};
use sys::process::Pid;
use sys::signal::Signal;
use sys::time::Duration;

/// The command that sets a score. A packet is four big-endian int32: this, pid, uid and score.
const LMK_PROCPRIO: i32 = 1;

/// Cached processes go when less than an eighth of memory is available. The previous app and
/// second-class services go at half of that.
const MINFREE_DIVISOR: u64 = 8;
const CACHED_APP_MIN_ADJ: i32 = 900;
const PREVIOUS_APP_ADJ: i32 = 700;

/// An app that holds this many thousandths of memory is greedy.
const GREEDY_SHARE: i32 = 125;

/// How long a victim is given to return its memory.
const KILL_TIMEOUT: Duration = Duration::from_millis(100);

sys::main!(main);

fn main() -> ! {
    liblog::init("lowmemorykiller");
    let listener = Socket::from_init("lmkd").expect("init has made the socket");
    loop {
        if let Err(error) = listener.accept().and_then(|socket| serve(&socket)) {
            log::debug!("The activity manager is gone: {error}");
        }
    }
}

fn serve(socket: &Socket) -> sys::Result<()> {
    let mut timeout = None;
    loop {
        // One launch changes several scores: a victim is chosen only when all have been read.
        if socket.wait_for(READABLE, timeout)? {
            let mut packet = [0; 16];
            socket.read_exact(&mut packet)?;
            set_score(&packet);
            timeout = timeout.or(Some(Duration::ZERO));
        } else {
            timeout = find_and_kill_process().map(|()| KILL_TIMEOUT);
        }
    }
}

fn set_score(packet: &[u8; 16]) {
    let words = packet.as_chunks().0;
    let [command, pid, _uid, adj] = core::array::from_fn(|index| i32::from_be_bytes(words[index]));
    if command != LMK_PROCPRIO {
        return log::error!("Received unknown command code {command}");
    }
    if let Err(error) = Process(pid).set_oom_score_adj(adj) {
        log::debug!("Cannot set the score of {pid}, which may have died: {error}");
    }
}

/// Kills one process, if memory is short and one scores high enough.
#[inline(never)]
fn find_and_kill_process() -> Option<()> {
    let memory = proc::meminfo().ok()?;
    let available = memory.available_kb;
    let chosen = properties::get("sys.lmk.minfree_kb").and_then(|value| value.parse().ok());
    let minfree = chosen.unwrap_or(memory.total_kb / MINFREE_DIVISOR);
    let (limit, min_adj) = [
        (minfree / 2, PREVIOUS_APP_ADJ),
        (minfree, CACHED_APP_MIN_ADJ),
    ]
    .into_iter()
    .find(|&(limit, _)| available < limit)?;

    let candidates = proc::processes().filter_map(|process| Victim::of(process, min_adj));
    let Victim { adj, pid, name, .. } = candidates.max()?;
    log::info!("Killing '{name}' ({pid}), adj {adj}: {available}kB is below the limit {limit}kB");
    sys::signal::kill(pid, Signal::KILL).ok()
}

/// A process that can be spared. The fields are compared in their order, and the greatest dies.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Victim {
    greed: Option<i32>,
    adj: i32,
    pid: Pid,
    name: String,
}

impl Victim {
    fn of(process: Process, min_adj: i32) -> Option<Self> {
        let adj = process.oom_score_adj().filter(|&adj| adj >= min_adj)?;
        // A process that has died, and awaits its parent, has no command line.
        let name = process
            .arguments()
            .into_iter()
            .next()
            .filter(|name| !name.is_empty())?;
        Some(Self {
            greed: greed(process, adj),
            adj,
            pid: process.0,
            name,
        })
    }
}

/// The thousandths of memory that the kernel charges a process with, if that makes it greedy.
fn greed(process: Process, adj: i32) -> Option<i32> {
    // The score is two thirds of the sum of 1000, that share and the adjustment.
    Some(process.oom_score()? * 3 / 2 - 1000 - adj).filter(|&share| share >= GREEDY_SHARE)
}
