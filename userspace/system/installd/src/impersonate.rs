//! Works with an app's rights instead of root's, in a child process.

use sys::process::{self, Fork};
use sys::signal::Signal;
use sys::{Errno, Result, users::NOBODY};

/// The child's real uid is not the app's, so the app cannot stop it and keep us waiting.
pub fn run_as(uid: u32, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let Fork::Parent(child) = process::fork()? else {
        let dropped = process::set_gid(uid).and_then(|()| process::set_uids(NOBODY, uid));
        let done = dropped.and_then(|()| work());
        process::exit(done.err().map_or(0, |error| error.0))
    };
    match process::wait(child)?.1.code() {
        0 => Ok(()),
        code => Err(Errno(code)),
    }
}

/// Kills every process of an app's uid. It takes one system call, which no fork can outrun.
pub fn kill_all(uid: u32) -> Result<()> {
    const ALL_THAT_WE_MAY: process::Pid = -1;
    run_as(uid, || match process::kill(ALL_THAT_WE_MAY, Signal::KILL) {
        Err(Errno::ESRCH | Errno::EPERM) => Ok(()),
        killed => killed,
    })
}
