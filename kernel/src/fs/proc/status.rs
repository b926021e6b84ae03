//! A process's `stat` and `status`. Linux: `fs/proc/array.c`. What is not counted here reads as 0.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use machine::PAGE_SIZE;

use super::process::Subject;
use super::ticks;
use crate::errno::Result;
use crate::fs::generated::Text;

/// The 52 fields of proc(5).
pub fn stat(subject: &Subject, text: &mut Text) -> Result<()> {
    let thread = subject.thread()?;
    let process = &thread.process;
    let memory = process.memory_use(0..usize::MAX);
    let own = if subject.is_whole_process() {
        process.usage()
    } else {
        thread.usage()
    };
    let children = process.state.lock().children_spent;
    let (terminal, foreground) = crate::drivers::tty::of_session(process.session());
    write!(
        text,
        "{} ({}) {} ",
        thread.tid,
        thread.name(),
        thread.state()
    )?;
    write!(
        text,
        "{} {} {} ",
        process.parent_pid(),
        process.group(),
        process.session()
    )?;
    write!(text, "{terminal} {foreground} 0 ")?;
    write!(text, "{} {} ", own.minor_faults, children.minor_faults)?;
    write!(text, "{} {} ", own.major_faults, children.major_faults)?;
    write!(
        text,
        "{} 0 {} 0 ",
        ticks(own.cpu_time),
        ticks(children.cpu_time)
    )?;
    write!(
        text,
        "{} {} {} 0 ",
        20 + thread.nice(),
        thread.nice(),
        process.state.lock().threads.len()
    )?;
    write!(text, "{} ", ticks(process.started.since_boot()))?;
    write!(
        text,
        "{} {} {} ",
        memory.size,
        memory.resident / PAGE_SIZE,
        u64::MAX
    )?;
    writeln!(
        text,
        "0 0 0 0 0 0 0 0 0 0 0 0 17 {} 0 0 0 0 0 0 0 0 0 0 0 0 0",
        thread.last_cpu()
    )
}

pub fn status(subject: &Subject, text: &mut Text) -> Result<()> {
    let thread = subject.thread()?;
    let (process, who) = (&thread.process, thread.credentials());
    let state = match thread.state() {
        'R' => "R (running)",
        'T' => "T (stopped)",
        'Z' => "Z (zombie)",
        _ => "S (sleeping)",
    };
    // A name is the process's own choice, and must not be able to forge a line.
    let name = thread.name().replace('\\', "\\\\").replace('\n', "\\n");
    writeln!(text, "Name:\t{name}\nState:\t{state}")?;
    writeln!(
        text,
        "Tgid:\t{}\nPid:\t{}\nPPid:\t{}",
        process.pid,
        thread.tid,
        process.parent_pid()
    )?;
    for (name, ids) in [("Uid", &who.uid), ("Gid", &who.gid)] {
        writeln!(
            text,
            "{name}:\t{}\t{}\t{}\t{1}",
            ids.real, ids.effective, ids.saved
        )?;
    }
    write!(text, "Groups:\t")?;
    who.groups
        .iter()
        .try_for_each(|gid| write!(text, "{gid} "))?;
    writeln!(text)?;
    if !process.is_zombie() {
        let memory = process.memory_use(0..usize::MAX);
        writeln!(text, "VmSize:\t{:8} kB", memory.size / 1024)?;
        writeln!(text, "VmRSS:\t{:8} kB", memory.resident / 1024)?;
        let tables = process.with_memory(|space| space.table.size_in_memory());
        writeln!(text, "VmPTE:\t{:8} kB", tables.unwrap_or(0) / 1024)?;
    }
    writeln!(text, "Threads:\t{}", process.state.lock().threads.len())?;
    writeln!(text, "CapInh:\t{:016x}", who.inheritable)?;
    writeln!(
        text,
        "CapPrm:\t{:016x}\nCapEff:\t{:016x}",
        who.permitted, who.effective
    )?;
    let (cpus, usage) = (thread.affinity(), thread.usage());
    writeln!(text, "Cpus_allowed:\t{cpus:x}")?;
    writeln!(text, "Cpus_allowed_list:\t{}", as_ranges(cpus))?;
    writeln!(
        text,
        "voluntary_ctxt_switches:\t{}",
        usage.voluntary_switches
    )?;
    writeln!(
        text,
        "nonvoluntary_ctxt_switches:\t{}",
        usage.involuntary_switches
    )
}

/// The numbers of the bits that are set, as in `0-2,5`.
fn as_ranges(bits: u32) -> String {
    let numbers = Vec::from_iter((0..u32::BITS).filter(|number| bits >> number & 1 != 0));
    let ranges = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        alone => alone[0].to_string(),
    });
    Vec::from_iter(ranges).join(",")
}
