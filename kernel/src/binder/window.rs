//! The pages that a process receives its payloads in. Linux: the page array of `binder_alloc`.
//!
//! The process maps them read-only, and the kernel writes to them through its own mapping. So one
//! copy, from the sender's memory, is all that a call takes. A page is added when it is first
//! needed.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use binder_driver::ProcessId;
use machine::{Frame, PAGE_SIZE};
use spin::Once;

use super::DRIVER;
use crate::errno::{Errno, Result};
use crate::fs::Readiness;
use crate::memory::{Backing, Census, Stamp, UserAddr};

/// As on Linux, the rest of a larger mapping is not used.
const MAX_SIZE: usize = 4 << 20;

#[derive(Default)]
pub struct Window {
    pub id: Once<ProcessId>,
    pub readiness: Readiness,
    pages: Once<Vec<Once<Frame>>>,
    stamp: Stamp,
}

impl Window {
    /// It can be mapped only once.
    pub fn set_size(&self, size: usize) -> Result<()> {
        let (count, mut pages) = (size.min(MAX_SIZE) / PAGE_SIZE, Vec::new());
        pages.try_reserve_exact(count)?;
        pages.resize_with(count, Once::new);
        let mut result = Err(Errno::EBUSY);
        self.pages.call_once(|| {
            result = Ok(());
            pages
        });
        result
    }

    fn pages(&self) -> &[Once<Frame>] {
        self.pages.get().map_or(&[], Vec::as_slice)
    }

    /// Calls `visit` with each page's part of the range: the page, the place in it, and how many
    /// bytes came before.
    #[inline(always)]
    fn each_page(
        &self,
        range: Range<usize>,
        mut visit: impl FnMut(&Frame, Range<usize>, usize) -> Result<()>,
    ) -> Result<()> {
        let (pages, mut at) = (self.pages(), range.start);
        while at < range.end {
            let page = pages[at / PAGE_SIZE].try_call_once(Frame::zeroed)?;
            let start = at % PAGE_SIZE;
            let len = (range.end - at).min(PAGE_SIZE - start);
            visit(page, start..start + len, at - range.start)?;
            at += len;
        }
        Ok(())
    }

    /// The one copy.
    #[inline(always)]
    pub fn copy_from(&self, source: UserAddr, range: Range<usize>) -> Result<()> {
        self.each_page(range, |page, part, done| {
            source.add(done).read_to_frame(page, part.start, part.len())
        })
    }

    pub fn write(&self, offset: usize, bytes: &[u8]) -> Result<()> {
        self.each_page(offset..offset + bytes.len(), |page, part, done| {
            page.write(part.start, &bytes[done..][..part.len()]);
            Ok(())
        })
    }

    pub fn wipe(&self, range: Range<usize>) {
        let _ = self.each_page(range, |page, part, _| {
            page.zero(part);
            Ok(())
        });
    }
}

impl Backing for Window {
    fn count_in(&self, census: &mut Census) {
        if census.is_new(&self.stamp) {
            let in_use = self.pages().iter().filter(|page| page.is_completed());
            census.add(in_use.count() * PAGE_SIZE + machine::heap_cost(size_of_val(self.pages())));
        }
    }

    fn page(&self, index: u64) -> Result<Frame> {
        let page = self.pages().get(index as usize).ok_or(Errno::EFAULT)?;
        Ok(page.try_call_once(Frame::zeroed)?.clone())
    }

    fn name(&self) -> String {
        "/dev/binder".into()
    }

    fn may_write(&self) -> bool {
        false
    }

    fn may_execute(&self) -> bool {
        false
    }

    fn inherited(&self) -> bool {
        false
    }

    fn mapped_at(&self, address: usize) {
        let id = self.id.get().expect("it is open");
        let size = self.pages().len() * PAGE_SIZE;
        let _ = DRIVER.lock().map(*id, address as u64, size as u32);
    }
}
