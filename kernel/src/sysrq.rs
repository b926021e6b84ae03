//! Faults on purpose, for trying the debugger. Linux: `/proc/sysrq-trigger`, which only root can
//! use.

use machine::SpinLock;

/// `c` panics, as on Linux. `L` takes a lock twice, which leaves this CPU stuck. `W` is a wild
/// write: all seems well, until some other process needs what it has overwritten.
pub fn trigger(key: u8) {
    match key {
        b'c' => panic!("sysrq triggered crash"),
        b'L' => deadlock(),
        b'W' => crate::random::wipe(),
        _ => log::info!("sysrq: HELP : crash(c) deadlock(L) wild-write(W)"),
    }
}

#[inline(never)]
fn deadlock() {
    static LOCK: SpinLock<()> = SpinLock::new(());
    let _held = LOCK.lock();
    log::error!("sysrq: taking a lock twice");
    let _never = LOCK.lock();
}
