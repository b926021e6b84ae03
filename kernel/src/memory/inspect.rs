//! What `/proc` shows of a process's memory. Linux: `fs/proc/task_mmu.c`.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use machine::{Access, PAGE_SIZE, Touch};

use super::{AddressSpace, Area, STACK};
use crate::abi::*;
use crate::errno::Result;
use crate::task::Process;

/// One line of `/proc/PID/maps`.
pub struct MappingInfo {
    pub range: Range<usize>,
    pub protection: u32,
    pub shared: bool,
    pub offset: u64,
    pub name: String,
}

/// Sizes in bytes.
#[derive(Clone, Copy, Default)]
pub struct MemoryUse {
    /// What may be touched.
    pub size: usize,
    /// What has been: the RSS.
    pub resident: usize,
    /// What nobody else has.
    pub private: usize,
    /// Each page divided by the number of those who have it: the PSS.
    pub proportional: usize,
}

impl Process {
    pub fn mappings(&self) -> Result<impl Iterator<Item = MappingInfo> + use<>> {
        // Names are looked up afterwards, since that takes locks of the file system.
        let (mut areas, mut heap) = (Vec::new(), 0);
        let copied = self.with_memory(|space| {
            areas.try_reserve_exact(space.areas.count())?;
            areas.extend(space.areas.overlapping(&(0..usize::MAX)).cloned());
            heap = space.heap.start;
            Result::<()>::Ok(())
        });
        copied.transpose()?;
        Ok(areas.into_iter().map(move |area| describe(area, heap)))
    }

    pub fn memory_use(&self, range: Range<usize>) -> MemoryUse {
        let mut total = MemoryUse::default();
        self.with_memory(|AddressSpace { table, areas, .. }| {
            for area in areas.overlapping(&range) {
                let part = area.range.start.max(range.start)..area.range.end.min(range.end);
                total.size += part.len();
                table.frames(part, |frame| {
                    // A file's page has one owner that is no process.
                    let sharers = (frame.owners() - area.backing.iter().len()).max(1);
                    total.resident += PAGE_SIZE;
                    total.private += if sharers == 1 { PAGE_SIZE } else { 0 };
                    total.proportional += PAGE_SIZE / sharers;
                });
            }
        });
        total
    }

    /// The arguments as they are now. Zygote's children write their names over them.
    pub fn command_line(&self) -> Vec<u8> {
        self.strings(|space| space.arguments.clone())
    }

    pub fn environment(&self) -> Vec<u8> {
        self.strings(|space| space.environment.clone())
    }

    /// A program that has no libc of its own asks here for the size of a page.
    pub fn auxiliary_vector(&self) -> Vec<u8> {
        self.strings(|space| space.auxiliary_vector.clone())
    }

    /// At most a page of them.
    fn strings(&self, place: impl FnOnce(&AddressSpace) -> Range<usize>) -> Vec<u8> {
        let read = self.with_memory(|space| {
            let range = place(space);
            let mut bytes = alloc::vec![0; range.len().min(PAGE_SIZE)];
            let on_first_page = bytes.len().min(PAGE_SIZE - range.start % PAGE_SIZE);
            let (first, second) = bytes.split_at_mut(on_first_page);
            for (at, piece) in [(range.start, first), (range.start + on_first_page, second)] {
                let _ =
                    space.with_frame(at, Touch::Read, |frame| frame.read(at % PAGE_SIZE, piece));
            }
            bytes
        });
        read.unwrap_or_default()
    }
}

fn describe(area: Area, heap: usize) -> MappingInfo {
    MappingInfo {
        protection: match area.access {
            Access::None => PROT_NONE,
            Access::Read => PROT_READ,
            Access::Write => PROT_READ | PROT_WRITE,
            Access::Execute => PROT_READ | PROT_EXEC,
        },
        shared: area.shared,
        offset: area.backing.as_ref().map_or(0, |_| area.first_page) * PAGE_SIZE as u64,
        name: match &area.backing {
            Some(backing) => backing.name(),
            None if area.range.end == STACK.end => "[stack]".into(),
            None if area.range.contains(&heap) => "[heap]".into(),
            None => String::new(),
        },
        range: area.range,
    }
}
