//! The files of `/proc` that describe the whole machine.

use machine::{PAGE_SIZE, cpu_count};

use super::{counters, ticks};
use crate::errno::Result;
use crate::fs::disk;
use crate::fs::generated::Text;
use crate::fs::{Space, mount};
use crate::task;
use crate::time::{Instant, wall_clock};

type Show = fn(&mut Text) -> Result<()>;

pub const FILES: &[(&str, Show)] = &[
    ("cmdline", |text| {
        writeln!(text, "{}", crate::drivers::command_line())
    }),
    ("cpuinfo", cpuinfo),
    ("filesystems", filesystems),
    ("meminfo", meminfo),
    ("stat", stat),
    ("uptime", uptime),
];

/// These would tell an app when another is tapped or typed in. Android closes them with SELinux.
pub const GUARDED_FILES: &[(&str, Show)] = &[
    ("interrupts", counters::interrupts),
    ("loadavg", counters::loadavg),
    ("vmstat", counters::vmstat),
];

fn cpuinfo(text: &mut Text) -> Result<()> {
    (0..cpu_count()).try_for_each(|cpu| writeln!(text, "processor\t: {cpu}\nCPU architecture: 8\n"))
}

fn filesystems(text: &mut Text) -> Result<()> {
    for (format, _) in mount::FORMATS {
        writeln!(text, "nodev\t{}", format.name)?;
    }
    writeln!(text, "\t{}", disk::FORMAT.name)
}

/// Of `Cached`, only the disk's part can be given back. The rest is `Shmem`.
fn meminfo(text: &mut Text) -> Result<()> {
    let (usage, files) = (machine::memory_usage(), Space::all_pages() * PAGE_SIZE);
    let [spare_pages, spare_heap] = disk::reclaimable_bytes();
    for (name, bytes) in [
        ("MemTotal:", usage.total),
        ("MemFree:", usage.free),
        ("MemAvailable:", usage.free + spare_pages + spare_heap),
        ("Buffers:", 0),
        ("Cached:", files + disk::cached_bytes()),
        ("SwapTotal:", 0),
        ("SwapFree:", 0),
        ("Dirty:", disk::dirty_bytes()),
        ("Shmem:", files),
        ("Slab:", usage.heap),
        ("SReclaimable:", spare_heap),
        ("KernelStack:", usage.stacks),
    ] {
        writeln!(text, "{name:<16}{:>8} kB", bytes / 1024)?;
    }
    Ok(())
}

/// All time that is not idle counts as the user's.
fn stat(text: &mut Text) -> Result<()> {
    let up = Instant::now().since_boot();
    let idle = |cpu| ticks(task::idle_time(cpu)).min(ticks(up));
    let row = |text: &mut Text, all: u64, idle: u64| {
        writeln!(text, " {} 0 0 {idle} 0 0 0 0 0 0", all.saturating_sub(idle))
    };
    write!(text, "cpu ")?;
    row(
        text,
        ticks(up) * cpu_count() as u64,
        (0..cpu_count()).map(idle).sum(),
    )?;
    for cpu in 0..cpu_count() {
        write!(text, "cpu{cpu}")?;
        row(text, ticks(up), idle(cpu))?;
    }
    writeln!(text, "intr {}", crate::interrupt::count())?;
    let switches = task::usage_of_all().switches() + task::idle_switches();
    writeln!(text, "ctxt {switches}")?;
    writeln!(text, "btime {}", wall_clock().saturating_sub(up).as_secs())?;
    writeln!(text, "processes {}", task::count_births())?;
    writeln!(text, "procs_running {}", task::count_runnable())
}

fn uptime(text: &mut Text) -> Result<()> {
    let up = ticks(Instant::now().since_boot());
    let idle = ticks((0..cpu_count()).map(task::idle_time).sum());
    writeln!(
        text,
        "{}.{:02} {}.{:02}",
        up / 100,
        up % 100,
        idle / 100,
        idle % 100
    )
}
