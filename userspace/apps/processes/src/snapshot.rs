//! One look at `/proc`. Sizes are in kilobytes.

use alloc::collections::{BTreeMap, BTreeSet};
use sdk::os::fs;
use sdk::prelude::*;

const PAGE_KILOBYTES: u64 = 4;

#[derive(Default)]
pub struct Snapshot {
    /// Each process is followed by its descendants.
    pub processes: Vec<Process>,
    pub total: u64,
    pub available: u64,
}

#[derive(Debug, Default)]
pub struct Process {
    pub pid: u64,
    pub parent: u64,
    pub uid: u64,
    pub name: String,
    /// How many ancestors it has.
    pub depth: usize,
    pub private: u64,
    pub shared: u64,
    /// What the activity manager takes it for, such as `top-activity`.
    pub state: Option<String>,
}

impl Snapshot {
    pub fn take(cx: &BaseContext) -> Self {
        let names = fs::read_dir("/proc").unwrap_or_default();
        // One that has ended since the folder was listed is left out.
        let mut processes =
            Vec::from_iter(names.iter().filter_map(|name| read(name.parse().ok()?)));
        let apps = cx
            .activity_manager()
            .get_running_app_processes()
            .unwrap_or_default();
        let mut states =
            BTreeMap::from_iter(apps.into_iter().map(|app| (app.pid as u64, app.adj_type)));
        processes
            .iter_mut()
            .for_each(|process| process.state = states.remove(&process.pid));
        let memory = fs::read_to_string("/proc/meminfo").unwrap_or_default();
        let [total, available] =
            ["MemTotal", "MemAvailable"].map(|key| field(&memory, key).unwrap_or(0));
        Self {
            processes: as_tree(processes),
            total,
            available,
        }
    }
}

/// A kernel thread has no command line, and gives `None` too.
fn read(pid: u64) -> Option<Process> {
    let file = |name| fs::read_to_string(&format!("/proc/{pid}/{name}")).ok();
    let (status, command, pages) = (file("status")?, file("cmdline")?, file("statm")?);
    let mut pages = pages
        .split(' ')
        .skip(1)
        .map(|count| count.parse::<u64>().ok());
    let (resident, shared) = (pages.next()??, pages.next()??);
    Some(Process {
        pid,
        parent: field(&status, "PPid")?,
        uid: field(&status, "Uid")?,
        name: command
            .split('\0')
            .next()?
            .rsplit('/')
            .next()
            .filter(|program| !program.is_empty())?
            .into(),
        private: resident.saturating_sub(shared) * PAGE_KILOBYTES,
        shared: shared * PAGE_KILOBYTES,
        ..Process::default()
    })
}

/// The first number on the line that begins `name:`.
fn field(text: &str, name: &str) -> Option<u64> {
    let rest = text
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// A process whose parent cannot be seen becomes a root.
fn as_tree(mut processes: Vec<Process>) -> Vec<Process> {
    let pids = BTreeSet::from_iter(processes.iter().map(|process| process.pid));
    let mut children = BTreeMap::<_, Vec<_>>::new();
    processes.sort_by_key(|process| core::cmp::Reverse(process.pid));
    for process in processes {
        children
            .entry(pids.get(&process.parent))
            .or_default()
            .push(process);
    }
    let (mut tree, mut waiting) = (Vec::new(), children.remove(&None).unwrap_or_default());
    while let Some(process) = waiting.pop() {
        let (own, depth) = (children.remove(&pids.get(&process.pid)), process.depth + 1);
        waiting.extend(
            own.into_iter()
                .flatten()
                .map(|child| Process { depth, ..child }),
        );
        tree.push(process);
    }
    tree
}

#[test]
fn children_follow_their_parent_and_an_orphan_is_a_root() {
    let found = [(30, 5), (1, 0), (9, 1), (5, 1), (20, 5), (77, 60)];
    let process = |(pid, parent)| Process {
        pid,
        parent,
        ..Process::default()
    };
    let tree = as_tree(found.map(process).into());
    let places = Vec::from_iter(tree.iter().map(|process| (process.pid, process.depth)));
    assert_eq!(places, [(1, 0), (5, 1), (20, 2), (30, 2), (9, 1), (77, 0)]);
}
