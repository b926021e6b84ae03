//! Kills what an app has forked, once the app is gone. Android: `killProcessGroup`.
//!
//! Differs from Android, where a control group holds each process of an app with its descendants.
//! We look for them in `/proc` by their uid, so they go with that uid's last process.

use alloc::collections::BTreeSet;
use alloc::format;
use sys::process::{self, Pid};
use sys::{fs, signal::Signal};

const INIT: Pid = 1;
/// As on Android.
const MAX_ROUNDS: usize = 40;

/// All are stopped before any is killed. Each then keeps its place under the uid's limit, so a
/// fork bomb runs out of room.
pub fn kill(uid: u32) {
    let mut stopped = BTreeSet::new();
    for _ in 0..MAX_ROUNDS {
        let (before, names) = (stopped.len(), fs::read_dir("/proc").unwrap_or_default());
        for pid in names.iter().filter_map(|name| name.parse().ok()) {
            if !stopped.contains(&pid) && owner(pid) == Some(uid) && is_stray(pid, uid) {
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
fn is_stray(mut pid: Pid, uid: u32) -> bool {
    let zygote = process::parent_id();
    while let Some(parent) = parent(pid).filter(|&parent| parent != INIT && parent != zygote) {
        if owner(parent).is_some_and(|owner| owner != uid) {
            return false;
        }
        pid = parent;
    }
    true
}

fn owner(pid: Pid) -> Option<u32> {
    Some(fs::metadata(&format!("/proc/{pid}")).ok()?.uid)
}

fn parent(pid: Pid) -> Option<Pid> {
    let stat = fs::read(&format!("/proc/{pid}/stat")).ok()?;
    // The state and the parent follow a name in brackets, which may hold any bytes.
    let fields = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
    fields.split_whitespace().nth(1)?.parse().ok()
}
