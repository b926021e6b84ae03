//! The files of `/proc` that count what the whole machine has done.

use machine::{PAGE_SIZE, cpu_count, gic};

use crate::errno::Result;
use crate::fs::generated::Text;
use crate::fs::{Space, disk};
use crate::memory::oom;
use crate::task::{self, LOAD_OF_ONE};
use crate::{drivers, interrupt};

/// Linux: `mm/vmstat.c`. Those that begin with `nr_` are amounts of now, and the rest only grow.
pub fn vmstat(text: &mut Text) -> Result<()> {
    let (memory, usage) = (machine::memory_usage(), task::usage_of_all());
    let pages = |bytes: usize| (bytes / PAGE_SIZE) as u64;
    let [read, written] = drivers::disk::bytes_moved();
    let in_memory = Space::all_pages() as u64;
    for (name, value) in [
        ("nr_free_pages", pages(memory.free)),
        ("nr_file_pages", in_memory + pages(disk::cached_bytes())),
        ("nr_dirty", pages(disk::dirty_bytes())),
        ("nr_shmem", in_memory),
        // These three are in KiB, whatever their names say.
        ("nr_kernel_stack", memory.stacks as u64 / 1024),
        ("pgpgin", read / 1024),
        ("pgpgout", written / 1024),
        ("pswpin", 0),
        ("pswpout", 0),
        ("pgfault", usage.minor_faults + usage.major_faults),
        ("pgmajfault", usage.major_faults),
        ("oom_kill", oom::kills()),
    ] {
        writeln!(text, "{name} {value}")?;
    }
    Ok(())
}

/// Linux: `show_interrupts`. It numbers the rows itself, and we use the GIC's number for that too.
pub fn interrupts(text: &mut Text) -> Result<()> {
    write!(text, "{:11}", "")?;
    (0..cpu_count()).try_for_each(|cpu| write!(text, "CPU{cpu:<8}"))?;
    writeln!(text)?;
    let mut lines = interrupt::lines();
    lines.sort_unstable_by_key(|line| (line.irq == gic::KICK, line.irq.0));
    for line in lines {
        let number = line.irq.0;
        match line.irq {
            gic::KICK => write!(text, "IPI0:")?,
            _ => write!(text, "{number:3}: ")?,
        }
        (0..cpu_count()).try_for_each(|cpu| write!(text, "{:10} ", line.served[cpu].get()))?;
        let (chip, name) = (gic::version(), line.name);
        match line.irq {
            gic::KICK => writeln!(text, "      {name}")?,
            _ => writeln!(text, "    GICv{chip} {number:3} Level     {name}")?,
        }
    }
    Ok(())
}

/// The three averages, the threads that can run of all that there are, and the last pid given out.
pub fn loadavg(text: &mut Text) -> Result<()> {
    for average in task::load_averages() {
        let hundredths = (100 * average + LOAD_OF_ONE / 2) / LOAD_OF_ONE;
        write!(text, "{}.{:02} ", hundredths / 100, hundredths % 100)?;
    }
    let (runnable, all) = (task::count_runnable(), task::count_threads());
    writeln!(text, "{runnable}/{all} {}", task::last_pid())
}
