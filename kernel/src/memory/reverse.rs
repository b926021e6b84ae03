//! From a file's pages to the mappings that have them. Linux: `mm/rmap.c`.
//!
//! Differs from Linux: a page does not know who maps it, so that no fault pays for keeping track.
//! These are rare, and look through the areas of every process.

use machine::{Access, PAGE_SIZE, PageTable};

use super::{AddressSpace, Area, Backing};
use crate::task;

fn each_area(mut visit: impl FnMut(&mut PageTable, &Area, &dyn Backing)) {
    for memory in task::processes().filter_map(|process| process.memory()) {
        let AddressSpace { table, areas, .. } = &mut *memory.lock();
        for area in areas.all() {
            if let Some(backing) = &area.backing {
                visit(table, area, &**backing);
            }
        }
    }
}

/// Takes the pages from `first_page` on out of every mapping of a file that has shrunk.
pub fn unmap_pages(file: usize, first_page: u64) {
    each_area(|table, area, backing| {
        if backing.identity() == file {
            let kept = first_page.saturating_sub(area.first_page) as usize;
            let kept = kept.min(area.range.len() / PAGE_SIZE) * PAGE_SIZE;
            table.unmap(area.range.start + kept..area.range.end);
        }
    });
}

/// Takes the disk's pages out of all mappings. Those that are in use soon come back by a fault,
/// and the cache can drop the rest. A process's private copies stay.
pub fn unmap_disk_pages() {
    each_area(|table, area, backing| {
        if backing.is_on_disk() {
            table.unmap_if(area.range.clone(), |address, frame| {
                let own = backing.page(area.page_index(address));
                own.is_ok_and(|own| own.address() == frame.address())
            });
        }
    });
}

/// Makes the next write to any of the disk's pages fault, so that the disk hears of it.
pub fn protect_disk_pages() {
    each_area(|table, area, backing| {
        if area.shared && area.access == Access::Write && backing.is_on_disk() {
            table.restrict(area.range.clone(), Access::Read);
        }
    });
}
