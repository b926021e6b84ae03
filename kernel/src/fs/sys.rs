//! `/sys`: the few of Linux's files that a C library or Android's userspace reads.

use alloc::{format, sync::Arc};

use machine::injection;

use super::directory::Directory;
use super::generated::Text;
use super::mount::Options;
use super::{Inode, Kind, Volume};
use crate::errno::{Errno, Result};

pub fn root(volume: &Arc<Volume>, _: &Options) -> Arc<Inode> {
    let directory = || Inode::new(volume, Kind::Directory(Directory::default()), 0o555);
    let root = Arc::new(directory());
    let add = |path, kind, permissions| root.add_below(path, Inode::new(volume, kind, permissions));
    add("devices/system/cpu/online", Kind::text(cpus), 0o444);
    add("devices/system/cpu/possible", Kind::text(cpus), 0o444);
    add("devices/system/cpu/present", Kind::text(cpus), 0o444);
    // A CPU cannot be taken offline, so these are only read.
    for cpu in 0..machine::cpu_count() {
        let online = Inode::new(volume, Kind::text(|text| writeln!(text, "1")), 0o444);
        root.add_below(&format!("devices/system/cpu/cpu{cpu}/online"), online);
    }
    // The list of sleep states, which is empty: this kernel idles, but does not suspend.
    add(
        "power/state",
        Kind::setting(|text| writeln!(text), |_| Err(Errno::EINVAL)),
        0o644,
    );
    let binder = |text: &mut Text| write!(text, "{}", crate::binder::statistics());
    add("kernel/debug/binder/stats", Kind::text(binder), 0o400);
    let show = |text: &mut Text| writeln!(text, "{}", injection::interval());
    let store = |word: &str| {
        word.parse()
            .map(injection::fail_every)
            .or(Err(Errno::EINVAL))
    };
    add(
        "kernel/debug/fail_page_alloc/interval",
        Kind::setting(show, store),
        0o600,
    );
    root.add_below("kernel/tracing", directory());
    root
}

fn cpus(text: &mut Text) -> Result<()> {
    match machine::cpu_count() {
        1 => writeln!(text, "0"),
        count => writeln!(text, "0-{}", count - 1),
    }
}
