//! A process's memory, as `maps`, `smaps` and `statm`. Linux: `fs/proc/task_mmu.c`.
//!
//! `Pss` divides each shared page among those who map it. It is the figure that shows what zygote
//! saves, and the one that `dumpsys meminfo` adds up. Pages are not tracked as clean or dirty.

use alloc::format;

use machine::PAGE_SIZE;

use super::process::Subject;
use crate::abi::*;
use crate::errno::Result;
use crate::fs::generated::Text;
use crate::memory::{MappingInfo, MemoryUse};

pub fn maps(subject: &Subject, text: &mut Text) -> Result<()> {
    subject
        .inspect()?
        .mappings()?
        .try_for_each(|mapping| heading(&mapping, text))
}

pub fn smaps(subject: &Subject, text: &mut Text) -> Result<()> {
    let process = subject.inspect()?;
    for mapping in process.mappings()? {
        heading(&mapping, text)?;
        writeln!(text, "Size:           {:8} kB", mapping.range.len() / 1024)?;
        figures(process.memory_use(mapping.range), text)?;
    }
    Ok(())
}

pub fn smaps_rollup(subject: &Subject, text: &mut Text) -> Result<()> {
    let process = subject.inspect()?;
    let mut mappings = process.mappings()?.peekable();
    let start = mappings.peek().map_or(0, |first| first.range.start);
    let end = mappings.last().map_or(0, |last| last.range.end);
    let (range, name) = (start..end, "[rollup]".into());
    heading(
        &MappingInfo {
            range,
            protection: 0,
            shared: false,
            offset: 0,
            name,
        },
        text,
    )?;
    figures(process.memory_use(start..end), text)
}

pub fn statm(subject: &Subject, text: &mut Text) -> Result<()> {
    let memory = subject.thread()?.process.memory_use(0..usize::MAX);
    let sizes = [
        memory.size,
        memory.resident,
        memory.resident - memory.private,
    ];
    let [size, resident, shared] = sizes.map(|bytes| bytes / PAGE_SIZE);
    writeln!(text, "{size} {resident} {shared} 0 0 0 0")
}

fn heading(mapping: &MappingInfo, text: &mut Text) -> Result<()> {
    let MappingInfo {
        range,
        protection,
        shared,
        offset,
        name,
    } = mapping;
    let [r, w, x] = [(PROT_READ, 'r'), (PROT_WRITE, 'w'), (PROT_EXEC, 'x')]
        .map(|(bit, letter)| if protection & bit != 0 { letter } else { '-' });
    let sharing = if *shared { 's' } else { 'p' };
    let (start, end) = (range.start, range.end);
    let line = format!("{start:08x}-{end:08x} {r}{w}{x}{sharing} {offset:08x} 00:00 0 ");
    if name.is_empty() {
        writeln!(text, "{line}")
    } else {
        writeln!(text, "{line:<73}{}", name.replace('\n', "\\012"))
    }
}

fn figures(memory: MemoryUse, text: &mut Text) -> Result<()> {
    for (name, bytes) in [
        ("Rss:", memory.resident),
        ("Pss:", memory.proportional),
        ("Shared_Clean:", 0),
        ("Shared_Dirty:", memory.resident - memory.private),
        ("Private_Clean:", 0),
        ("Private_Dirty:", memory.private),
    ] {
        writeln!(text, "{name:<16}{:8} kB", bytes / 1024)?;
    }
    Ok(())
}
