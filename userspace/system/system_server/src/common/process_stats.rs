//! What `/proc` says of processes and memory. Android: `ProcessCpuTracker` and `MemInfoReader`.

use alloc::{format, string::String, vec::Vec};
use sys::process::Pid;
use sys::time::Duration;

/// `/proc` counts time in these, whatever the kernel's own clock.
const TICK: Duration = Duration::from_millis(10);
const PAGE_KB: u64 = 4;

/// One process.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProcessStats {
    /// Its id.
    pub pid: Pid,
    /// Whom it runs as.
    pub uid: u32,
    /// The last part of the first word of its command line.
    pub name: String,
    /// The CPU time of its own code.
    pub user_time: Duration,
    /// The CPU time of the kernel on its behalf.
    pub kernel_time: Duration,
    /// Its memory, shared pages included.
    pub resident_kb: u64,
}

/// Every process that has a command line, which leaves out the dead and the kernel's own.
pub fn all() -> Vec<ProcessStats> {
    let entries = sys::fs::read_dir("/proc").unwrap_or_default();
    (entries.iter().filter_map(|name| of(name.parse().ok()?))).collect()
}

/// One process, unless it is gone.
pub fn of(pid: Pid) -> Option<ProcessStats> {
    let read = |file| sys::fs::read_to_string(&format!("/proc/{pid}/{file}")).ok();
    parse(pid, &read("stat")?, &read("status")?, &read("cmdline")?)
}

fn parse(pid: Pid, stat: &str, status: &str, cmdline: &str) -> Option<ProcessStats> {
    // The second field is a name in brackets, which may hold anything.
    let fields: Vec<_> = stat.rsplit_once(')')?.1.split_whitespace().collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u32>().ok();
    let name = cmdline.split('\0').next()?.rsplit('/').next();
    Some(ProcessStats {
        pid,
        uid: value_of(status, "Uid")? as u32,
        name: name.filter(|name| !name.is_empty())?.into(),
        user_time: TICK * field(14)?,
        kernel_time: TICK * field(15)?,
        resident_kb: u64::from(field(24)?) * PAGE_KB,
    })
}

/// A line of `/proc/meminfo`, such as `MemTotal`.
pub fn meminfo_kb(name: &str) -> Option<u64> {
    value_of(&sys::fs::read_to_string("/proc/meminfo").ok()?, name)
}

fn value_of(text: &str, name: &str) -> Option<u64> {
    let mut lines = text.lines();
    let rest = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_with_brackets_does_not_shift_the_fields() {
        let stat = "7 (a) 1 (b) S 1 7 7 0 -1 0 0 0 0 0 25 3 0 0 20 0 1 0 99 4096 300 0";
        let stats = parse(7, stat, "Name:\ta\nUid:\t10002\t10002\n", "/bin/a\0-x\0").unwrap();
        assert_eq!(
            (stats.uid, &*stats.name, stats.resident_kb),
            (10002, "a", 1200)
        );
        assert_eq!((stats.user_time, stats.kernel_time), (TICK * 25, TICK * 3));
    }
}
