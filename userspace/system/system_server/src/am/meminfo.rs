//! The service `meminfo`: who uses the memory. Android: `MemBinder`, and
//! `dumpApplicationMemoryUsage`.
//!
//! The figures are PSS, from `/proc/PID/smaps`: each page is divided among the processes that map
//! it. So what zygote shares is counted once, and the processes add up to what they use together.
//!
//! Differs from Android: the app is not asked, so "Heap Alloc" is the heap's resident part. The
//! kernel does not tell clean pages from dirty ones, and there is no swap.

use crate::am::ActivityManagerService;
use crate::am::model::{ActivityManager, Caller, adj};
use crate::common::process_stats;
use crate::common::{SystemService, local, stub};
use alloc::{format, string::String, vec::Vec};
use content::user_handle::USER_SYSTEM;
use core::{cmp::Reverse, fmt::Write};
use interfaces::{IDumpable, RunningAppProcessInfo};
use parcel::{Binder, Error, Interface, Result};
use sys::{process::Pid, sync::Arc};

const HELP: &str = "\
meminfo dump options: [-a] [-s] [--oom] [--package] [PROCESS | PID]
  -a         give the details of each process.
  -s         give only the summary of each.
  --oom      only show the processes by their oom_score_adj.
  --package  take the name as a package's, and show all processes that have loaded it.";

/// What the dump calls each of [`adj::CLASSES`].
const CLASS_LABELS: [&str; adj::CLASSES.len()] = [
    "System",
    "Persistent",
    "Persistent Service",
    "Foreground",
    "Visible",
    "Perceptible",
    "A Services",
    "Home",
    "Previous",
    "B Services",
    "Cached",
];

/// What a mapping holds, by Android's names and in its order.
const CATEGORIES: [&str; 10] = [
    "Native Heap",
    "Stack",
    "Ashmem",
    "Other dev",
    ".so mmap",
    ".jar mmap",
    ".apk mmap",
    ".ttf mmap",
    "Other mmap",
    "Unknown",
];

/// Android: `load_maps` in `android_os_Debug.cpp`.
fn category_of(name: &str) -> &'static str {
    let is_file = |ending| name.ends_with(ending);
    match name {
        "" => "Unknown",
        "[heap]" => "Native Heap",
        "[stack]" => "Stack",
        _ if name.starts_with("/memfd:") => "Ashmem",
        _ if name.starts_with("/dev/") => "Other dev",
        _ if is_file(".so") => ".so mmap",
        _ if is_file(".jar") => ".jar mmap",
        _ if is_file(".apk") => ".apk mmap",
        _ if is_file(".ttf") || is_file(".otf") => ".ttf mmap",
        _ => "Other mmap",
    }
}

/// The PSS, the private dirty and the private clean KiB of each category, and the size of the heap with
/// how much of that is in memory.
#[derive(Default)]
struct Usage([[u64; 3]; CATEGORIES.len()], [u64; 2]);

impl Usage {
    fn parse(smaps: &str) -> Self {
        let (mut usage, mut category) = (Self::default(), 0);
        for line in smaps.lines() {
            let mut words = line.split_ascii_whitespace();
            let column = match words.next() {
                Some(title @ ("Size:" | "Rss:")) if CATEGORIES[category] == "Native Heap" => {
                    let amount = words.next().and_then(|it| it.parse().ok()).unwrap_or(0);
                    usage.1[usize::from(title == "Rss:")] += amount;
                    continue;
                }
                Some("Pss:") => 0,
                Some("Private_Dirty:") => 1,
                Some("Private_Clean:") => 2,
                Some(first) if !first.ends_with(':') => {
                    // A mapping begins: its range, protection, offset, device, inode and name.
                    let name = category_of(words.nth(4).unwrap_or_default());
                    category = CATEGORIES.iter().position(|it| *it == name).unwrap_or(0);
                    continue;
                }
                _ => continue,
            };
            usage.0[category][column] += words.next().and_then(|it| it.parse().ok()).unwrap_or(0);
        }
        usage
    }

    fn total(&self, column: usize) -> u64 {
        self.0.iter().map(|row| row[column]).sum()
    }

    /// What only this process has, in the categories that pass `test`.
    fn private(&self, test: impl Fn(&str) -> bool) -> u64 {
        let rows = CATEGORIES.iter().zip(&self.0).filter(|row| test(row.0));
        rows.map(|(_, [_, dirty, clean])| dirty + clean).sum()
    }
}

struct Measured {
    pid: Pid,
    name: String,
    app: Option<RunningAppProcessInfo>,
    activities: usize,
    usage: Usage,
}

impl Measured {
    fn pss(&self) -> u64 {
        self.usage.total(0)
    }

    fn class(&self) -> &'static str {
        let app = self.app.as_ref();
        app.map_or("Native", |app| CLASS_LABELS[adj::class_of(app.adj)])
    }

    fn line(&self) -> String {
        let note = if self.activities > 0 {
            " / activities"
        } else {
            ""
        };
        format!(
            "{}: {} (pid {}{note})",
            kilobytes(self.pss()),
            self.name,
            self.pid
        )
    }
}

/// `     12,345K`.
fn kilobytes(amount: u64) -> String {
    let mut text = format!("{amount}");
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    format!("{text:>10}K")
}

pub struct MemInfo(&'static ActivityManagerService);

impl IDumpable for MemInfo {}

impl Interface for MemInfo {}

impl SystemService for MemInfo {
    const NAME: &str = "meminfo";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self(local::get())
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IDumpable>(self)
    }

    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        let (options, wanted): (Vec<_>, Vec<_>) = args.iter().partition(|it| it.starts_with('-'));
        let has = |option: &str| options.iter().any(|given| *given == option);
        let known = ["-a", "-d", "-s", "-h", "--oom", "--local", "--package"];
        if let Some(option) = options.iter().find(|it| !known.contains(&it.as_str())) {
            let why = format!("Unknown argument: {option}; use -h for help");
            return Err(Error::IllegalArgument(why));
        } else if has("-h") {
            return Ok(writeln!(out, "{HELP}")?);
        }
        let wanted = wanted.first().map(|name| name.as_str());
        let processes = self.measure(wanted, has("--package"));
        if let Some(name) = wanted.filter(|_| processes.is_empty()) {
            return Err(Error::IllegalArgument(format!(
                "No process found for: {name}"
            )));
        }
        let now = sys::time::uptime_millis();
        writeln!(out, "Applications Memory Usage (in Kilobytes):")?;
        writeln!(out, "Uptime: {now} Realtime: {now}")?;
        if wanted.is_some() || has("-a") || has("-s") {
            for process in &processes {
                dump_process(out, process, has("-s"))?;
            }
        }
        if wanted.is_none() {
            dump_lists(out, &processes, has("--oom"))?;
            dump_totals(out, &processes, self.0.read(ActivityManager::memory_status))?;
        }
        Ok(())
    }
}

impl MemInfo {
    /// The processes that `wanted` names, or all, the largest first.
    fn measure(&self, wanted: Option<&str>, as_package: bool) -> Vec<Measured> {
        let system = Caller::system(USER_SYSTEM);
        let apps = self.0.read(|manager| manager.running_app_processes(system));
        let mut measured = Vec::new();
        for process in process_stats::all() {
            let pid = process.pid;
            let app = apps.iter().find(|app| app.pid == pid).cloned();
            let name = app
                .as_ref()
                .map_or(&process.name, |app| &app.process_name)
                .clone();
            let is_wanted = |wanted: &str| {
                let packages = app
                    .iter()
                    .filter(|_| as_package)
                    .flat_map(|app| &app.packages);
                let mut names = packages.chain([&name, &process.name]);
                wanted.parse() == Ok(pid) || names.any(|name| name == wanted)
            };
            // A process may end at any moment.
            if wanted.is_none_or(is_wanted)
                && let Ok(smaps) = sys::fs::read(&format!("/proc/{pid}/smaps"))
            {
                measured.push(Measured {
                    pid,
                    name,
                    app,
                    activities: self.0.read(|manager| manager.activity_count(pid)),
                    usage: Usage::parse(&String::from_utf8_lossy(&smaps)),
                });
            }
        }
        measured.sort_by_key(|process| Reverse(process.pss()));
        measured
    }
}

fn dump_process(out: &mut String, process: &Measured, summary_only: bool) -> Result<()> {
    let Measured {
        pid, name, usage, ..
    } = process;
    writeln!(out, "\n** MEMINFO in pid {pid} [{name}] **")?;
    if !summary_only {
        let headings = [
            ["Pss", "Private", "Private", "Swap", "Heap", "Heap", "Heap"],
            ["Total", "Dirty", "Clean", "Dirty", "Size", "Alloc", "Free"],
            ["------"; 7],
        ];
        for line in headings {
            let cells = line.map(|cell| format!(" {cell:>8}"));
            writeln!(out, "{:13}{}", "", cells.concat())?;
        }
        let rows = CATEGORIES
            .into_iter()
            .zip(usage.0)
            .filter(|row| row.1[0] > 0);
        let total = ("TOTAL", [0, 1, 2].map(|column| usage.total(column)));
        for (label, [pss, dirty, clean]) in rows.chain([total]) {
            write!(out, "{label:>13} {pss:8} {dirty:8} {clean:8} {:8}", 0)?;
            if ["Native Heap", "TOTAL"].contains(&label) {
                let [size, used] = usage.1;
                write!(out, " {size:8} {used:8} {:8}", size.saturating_sub(used))?;
            }
            writeln!(out)?;
        }
        writeln!(out)?;
    }
    writeln!(out, " App Summary\n{:>30}\n{:>30}", "Pss(KB)", "------")?;
    let heap = usage.private(|name| name == "Native Heap");
    let code = usage.private(|name| name.starts_with('.'));
    let (stack, all) = (
        usage.private(|name| name == "Stack"),
        usage.private(|_| true),
    );
    for (label, amount) in [
        ("Native Heap:", heap),
        ("Code:", code),
        ("Stack:", stack),
        ("Private Other:", all - heap - code - stack),
        ("System:", process.pss().saturating_sub(all)),
    ] {
        writeln!(out, "{label:>21} {amount:8}")?;
    }
    let (total, swap) = ("TOTAL:", "TOTAL SWAP (KB):");
    writeln!(out, "\n{total:>21} {:8} {swap:>21} {:8}", process.pss(), 0)?;
    if process.app.is_some() && !summary_only {
        writeln!(
            out,
            "\n Objects\n{:>21} {:8}",
            "Activities:", process.activities
        )?;
    }
    Ok(())
}

fn dump_lists(out: &mut String, processes: &[Measured], oom_only: bool) -> Result<()> {
    if !oom_only {
        writeln!(out, "\nTotal PSS by process:")?;
        for process in processes {
            writeln!(out, "{}", process.line())?;
        }
    }
    writeln!(out, "\nTotal PSS by OOM adjustment:")?;
    for class in ["Native"].into_iter().chain(CLASS_LABELS) {
        let members = Vec::from_iter(processes.iter().filter(|it| it.class() == class));
        if !members.is_empty() {
            let sum = members.iter().map(|process| process.pss()).sum();
            writeln!(out, "{}: {class}", kilobytes(sum))?;
        }
        for process in members {
            writeln!(out, "    {}", process.line())?;
        }
    }
    if !oom_only {
        writeln!(out, "\nTotal PSS by category:")?;
        let sum = |index: usize| processes.iter().map(|it| it.usage.0[index][0]).sum::<u64>();
        let mut sums = Vec::from_iter((0..).zip(CATEGORIES).map(|(at, name)| (sum(at), name)));
        sums.sort_by_key(|&(sum, _)| Reverse(sum));
        for (sum, name) in sums {
            writeln!(out, "{}: {name}", kilobytes(sum))?;
        }
    }
    Ok(())
}

/// As on Android, what cached processes have counts as free, since a kill would win it back.
fn dump_totals(out: &mut String, processes: &[Measured], status: &str) -> Result<()> {
    let memory = sys::proc::meminfo().unwrap_or_default();
    let pss_of = |is_cached| {
        let chosen = processes
            .iter()
            .filter(|it| (it.class() == "Cached") == is_cached);
        chosen.map(Measured::pss).sum::<u64>()
    };
    let (cached, used_pss) = (pss_of(true), pss_of(false));
    let reclaimable = memory.available_kb.saturating_sub(memory.free_kb);
    let free = cached + reclaimable + memory.free_kb;
    let used = memory.total_kb.saturating_sub(free);
    let kernel = used.saturating_sub(used_pss);
    writeln!(
        out,
        "\nTotal RAM: {} (status {status})",
        kilobytes(memory.total_kb)
    )?;
    let [free, cached, reclaimable, unused] =
        [free, cached, reclaimable, memory.free_kb].map(kilobytes);
    write!(out, " Free RAM: {free} ({cached} cached pss + ")?;
    writeln!(out, "{reclaimable} cached kernel + {unused} free)")?;
    let [used, used_pss, kernel] = [used, used_pss, kernel].map(kilobytes);
    Ok(writeln!(
        out,
        " Used RAM: {used} ({used_pss} used pss + {kernel} kernel)"
    )?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mapping_counts_under_its_category() {
        let usage = Usage::parse(
            "1000-2000 rw-p 00000000 00:00 0    [heap]\n\
             Rss: 40 kB\nPss: 24 kB\nPrivate_Dirty: 8 kB\n\
             3000-4000 r-xp 00001000 00:00 0    /data/app/a.apk\nPss: 5 kB\nPrivate_Clean: 4 kB\n\
             5000-6000 rw-p 00000000 00:00 0 \nPss: 1 kB\n",
        );
        let rows = CATEGORIES
            .into_iter()
            .zip(usage.0)
            .filter(|row| row.1[0] > 0);
        let expected = [
            ("Native Heap", [24, 8, 0]),
            (".apk mmap", [5, 0, 4]),
            ("Unknown", [1, 0, 0]),
        ];
        assert_eq!(Vec::from_iter(rows), expected);
    }

    #[test]
    fn thousands_are_set_apart() {
        let shown = [0, 999, 1_000, 1_234_567].map(kilobytes);
        assert_eq!(
            shown.each_ref().map(|it| it.trim()),
            ["0K", "999K", "1,000K", "1,234,567K"]
        );
    }
}
