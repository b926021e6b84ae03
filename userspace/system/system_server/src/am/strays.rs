//! Kills what an app has forked, once the app is gone. Android: `killProcessGroup`.
//!
//! Differs from Android, where a control group holds each process of an app with its descendants.
//! We look for them in `/proc` by their uid, so they go with that uid's last process.

use alloc::collections::BTreeSet;
use sys::proc::{self, Process};
use sys::process::{self, Pid};
use sys::signal::Signal;

const INIT: Pid = 1;
/// As on Android.
const MAX_ROUNDS: usize = 40;

/// All are stopped before any is killed. Each then keeps its place under the uid's limit, so a
/// fork bomb runs out of room.
pub fn kill(uid: u32) {
    let mut stopped = BTreeSet::new();
    for _ in 0..MAX_ROUNDS {
        let before = stopped.len();
        for process @ Process(pid) in proc::processes() {
            if !stopped.contains(&pid) && process.owner() == Some(uid) && is_stray(process, uid) {
                let _ = process::kill(pid, Signal::STOP);
                stopped.insert(pid);
            }
        }
        if stopped.len() == before {
            break;
        }
    }
    for pid in stopped {
        let _ = process::kill(pid, Signal::KILL);
    }
}

/// False for what someone else runs with the app's uid, as `su` does.
fn is_stray(mut ancestor: Process, uid: u32) -> bool {
    let zygote = process::parent_id();
    while let Some(stat) = ancestor.stat()
        && ![INIT, zygote].contains(&stat.parent)
    {
        ancestor = Process(stat.parent);
        if ancestor.owner().is_some_and(|owner| owner != uid) {
            return false;
        }
    }
    true
}
