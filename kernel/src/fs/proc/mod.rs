//! `/proc`. Linux: `fs/proc`, whose formats `ps`, `free` and `top` rely on.
//!
//! Android mounts it with `hidepid=2,gid=3009`, so that an app sees only its own processes.

mod counters;
mod memory;
mod process;
mod status;
mod system;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::ToString;
use alloc::sync::Arc;

use super::generated::{Generator, Target, parse_number};
use super::mount::{self, Options};
use super::{Inode, Kind, Volume};
use crate::task;
use crate::time::Duration;

pub fn root(volume: &Arc<Volume>, options: &Options) -> Arc<Inode> {
    let processes = Processes {
        only_for_group: options.hide_processes.then_some(options.gid),
    };
    let root = Arc::new(Inode::new(
        volume,
        Kind::generated_directory(processes),
        0o555,
    ));
    let add = |path, kind, permissions| root.add_below(path, Inode::new(volume, kind, permissions));
    for &(name, show) in system::FILES {
        add(name, Kind::text(show), 0o444);
    }
    for &(name, show) in system::GUARDED_FILES {
        let file = Inode::new(volume, Kind::text(show), 0o440);
        root.add_below(name, file.owned_by(0, options.gid));
    }
    let trigger = |words: &str| {
        words.bytes().take(1).for_each(crate::sysrq::trigger);
        Ok(())
    };
    add(
        "sysrq-trigger",
        Kind::setting(|_| Err(crate::errno::Errno::EIO), trigger),
        0o200,
    );
    if crate::drivers::disk::exists() {
        let drop_caches = |_: &str| super::disk::drop_caches();
        let kind = Kind::setting(|_| Err(crate::errno::Errno::EIO), drop_caches);
        add("sys/vm/drop_caches", kind, 0o200);
    }
    add("mounts", Kind::text(mount::show), 0o444);
    let own = || Ok(Target::Path(task::current().process.pid.to_string().into()));
    add("self", Kind::GeneratedLink(Box::new(own)), 0o777);
    let own_thread = || {
        let thread = task::current();
        Ok(Target::Path(
            format!("{}/task/{}", thread.process.pid, thread.tid).into(),
        ))
    };
    add(
        "thread-self",
        Kind::GeneratedLink(Box::new(own_thread)),
        0o777,
    );
    root
}

struct Processes {
    /// With `hidepid`, the group that still sees everything.
    only_for_group: Option<u32>,
}

impl Generator for Processes {
    fn find(&self, directory: &Inode, name: &[u8]) -> Option<Inode> {
        let id = parse_number(name)?;
        let leader = task::find_process(id).and_then(|process| process.leader());
        let thread = leader.or_else(|| task::find_thread(id))?;
        let who = task::current().credentials();
        let visible = self.only_for_group.is_none_or(|gid| who.in_group(gid))
            || process::may_inspect(&thread.process);
        process::directory(&directory.volume, &thread, true).filter(|_| visible)
    }

    fn number_from(&self, lowest: u32) -> Option<u32> {
        Some(task::processes_from(lowest as task::Pid).next()?.pid as u32)
    }
}

/// A time in the hundredths of a second that `/proc` counts in.
fn ticks(time: Duration) -> u64 {
    time.as_millis() as u64 / 10
}
