//! The MMU: walking tables, choosing one, and keeping the TLBs true. Linux:
//! `arch/arm64/mm/context.c` and `asm/tlbflush.h`.
//!
//! Each address space has a number, its ASID, with which the TLB tags its entries. So a switch
//! flushes nothing. A change is announced to the other CPUs only if any of them has used the table.

use alloc::sync::Arc;
use core::arch::asm;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed, Ordering::SeqCst};

use aarch64_cpu::asm::barrier;
use aarch64_cpu::registers::*;
use stub::tables::{DATA, GIB, NEXT, block};

use super::{PAGE_SIZE, PhysAddr, allocator::NoMemory, to_phys};
use crate::cpu::{Cpu, cpu_id};
use crate::{Frame, SpinLock};

pub type Table = [u64; 512];

/// Number 0 stands for no address space. Spaces that find all numbers taken share this one, and
/// pay with a flush at each switch.
const SHARED_ASID: usize = 1;
static ASIDS: SpinLock<[u64; 64]> = SpinLock::new([0; _]);

#[repr(align(4096))]
struct Empty(#[expect(dead_code, reason = "the MMU reads it")] Table);
static EMPTY: Empty = Empty([0; _]);

/// The top of a user page table. A CPU may hold on to it after its process has gone.
pub struct Root {
    frame: Frame,
    asid: usize,
    /// A bit for each CPU whose TLB may hold entries of it.
    used_on: AtomicU32,
}

impl Root {
    pub fn new() -> Result<Self, NoMemory> {
        let frame = Frame::zeroed()?;
        let has_16_bits = ID_AA64MMFR0_EL1.get() >> 4 & 0xf == 2;
        let mut taken = ASIDS.lock();
        let words = if has_16_bits { taken.len() } else { 256 / 64 };
        taken[0] |= 0b11;
        let word = taken[..words].iter().position(|&word| word != !0);
        let asid = word.map_or(SHARED_ASID, |index| {
            index * 64 + taken[index].trailing_ones() as usize
        });
        taken[asid / 64] |= 1 << (asid % 64);
        publish();
        let used_on = AtomicU32::new(0);
        Ok(Self {
            frame,
            asid,
            used_on,
        })
    }

    #[inline(always)]
    pub fn table(&self) -> *mut Table {
        self.frame.address().to_virt().cast()
    }

    /// Makes every TLB forget these addresses, after their entries have changed.
    #[inline]
    pub fn flush(&self, range: Range<usize>) {
        barrier::dsb(barrier::ISH);
        let (used_on, asid) = (self.used_on.load(SeqCst), self.asid << 48);
        let page = asid | (range.start / PAGE_SIZE);
        // SAFETY: forgetting translations is always safe.
        unsafe {
            match (used_on & !(1 << cpu_id()) != 0, range.len() <= PAGE_SIZE) {
                _ if used_on == 0 => {}
                (false, true) => asm!("tlbi vale1, {}", "dsb nsh", "isb", in(reg) page),
                (false, false) => asm!("tlbi aside1, {}", "dsb nsh", "isb", in(reg) asid),
                (true, true) => asm!("tlbi vale1is, {}", "dsb ish", "isb", in(reg) page),
                (true, false) => asm!("tlbi aside1is, {}", "dsb ish", "isb", in(reg) asid),
            }
        }
    }
}

impl Drop for Root {
    /// Its `PageTable` has emptied and flushed it, so the number can be used again.
    fn drop(&mut self) {
        ASIDS.lock()[self.asid / 64] &= !(1 << (self.asid % 64));
    }
}

/// Makes this CPU translate user addresses with `root`, or not at all.
#[inline(always)]
pub fn activate(root: Option<&Arc<Root>>) {
    let cpu = Cpu::this();
    let old = cpu.page_table.take();
    match root {
        Some(root) if old.as_ref().is_some_and(|old| Arc::ptr_eq(old, root)) => {
            return cpu.page_table.set(old);
        }
        Some(root) => {
            if root.used_on.load(Relaxed) & 1 << cpu_id() == 0 {
                root.used_on.fetch_or(1 << cpu_id(), SeqCst);
                barrier::dsb(barrier::ISH);
            }
            set_user_table(root.frame.address(), root.asid);
            if root.asid == SHARED_ASID {
                forget_everything();
            }
        }
        None => set_user_table(empty_table(), 0),
    }
    cpu.page_table.set(root.cloned());
}

#[inline(always)]
fn set_user_table(table: PhysAddr, asid: usize) {
    TTBR0_EL1.set((asid << 48 | table.0) as u64);
    barrier::isb(barrier::SY);
}

fn empty_table() -> PhysAddr {
    to_phys((&raw const EMPTY).cast()).expect("it is in the image")
}

fn forget_everything() {
    // SAFETY: forgetting translations is always safe.
    unsafe { asm!("tlbi vmalle1", "dsb nsh", "isb") };
}

/// Drops the stub's mapping of itself, from this CPU.
pub fn leave_identity_map() {
    set_user_table(empty_table(), 0);
    forget_everything();
}

/// Lets the MMU see what was written to a table. An entry that was invalid needs no more than this.
#[inline(always)]
pub fn publish() {
    barrier::dsb(barrier::ISHST);
    barrier::isb(barrier::SY);
}

pub fn kernel_root() -> *mut Table {
    address_in(TTBR1_EL1.get()).to_virt().cast()
}

/// Completes the linear map.
pub fn map_ram(ram: Range<usize>) {
    assert!(ram.end <= 256 * GIB, "the linear map ends at 256 GiB");
    for index in ram.start / GIB..ram.end.div_ceil(GIB) {
        // SAFETY: no other CPU runs yet, and an entry that the stub made gets the same value.
        unsafe { (*kernel_root())[index] = block(index * GIB, DATA) };
    }
    publish();
}

/// The table or page that an entry points at.
#[inline(always)]
pub fn address_in(entry: u64) -> PhysAddr {
    PhysAddr(entry as usize & 0xffff_ffff_f000)
}

/// The last-level entry for an address. Missing tables on the way are added, and counted.
///
/// # Safety
/// The caller has that part of the table to itself, and there is no block in the way.
#[inline(always)]
pub unsafe fn entry_for(
    mut table: *mut Table,
    address: usize,
    tables: &mut usize,
) -> Result<*mut u64, NoMemory> {
    // SAFETY: the caller's promise; each entry that is not 0 leads to a table.
    unsafe {
        for shift in [30, 21] {
            let entry = &raw mut (*table)[(address >> shift) % 512];
            if *entry == 0 {
                *entry = new_table()?;
                *tables += 1;
            }
            table = address_in(*entry).to_virt().cast();
        }
        Ok(&raw mut (*table)[address / PAGE_SIZE % 512])
    }
}

#[cold]
fn new_table() -> Result<u64, NoMemory> {
    let table = Frame::zeroed()?.into_raw();
    publish();
    Ok(table.0 as u64 | NEXT)
}

/// Lets instruction fetches see what was written to a page as data.
pub fn sync_code(page: PhysAddr) {
    let cache_type: usize;
    // SAFETY: cleaning and invalidating caches changes no value.
    unsafe {
        asm!("mrs {}, ctr_el0", out(reg) cache_type, options(nomem, nostack));
        let (start, line_size) = (page.to_virt_address(), 4 << (cache_type >> 16 & 0xf));
        for line in (start..start + PAGE_SIZE).step_by(line_size) {
            asm!("dc cvau, {}", in(reg) line, options(nostack));
        }
        asm!("dsb ish", "ic ialluis", "dsb ish", "isb", options(nostack));
    }
}
