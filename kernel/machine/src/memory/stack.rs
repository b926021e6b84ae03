//! Kernel stacks. Linux: `CONFIG_VMAP_STACK`.
//!
//! Each is mapped at the top of a slot of its own, so an overflow meets unmapped pages. A few stay
//! mapped when their thread ends, since unmapping must reach the TLB of every CPU.

use core::arch::asm;

use stub::tables::{DATA, NEXT};

use super::translation::{self, address_in};
use super::{PAGE_SIZE, allocator::NoMemory};
use crate::{Frame, SpinLock};

pub const REGION: usize = 0xffff_ffff_8000_0000;
const SLOT: usize = 64 * 1024;
const SLOTS: usize = 8192;
/// Unoptimised code needs far more.
const PAGES: usize = if cfg!(debug_assertions) { 15 } else { 4 };
/// The bytes of one thread's kernel stack.
pub const STACK_SIZE: usize = PAGES * PAGE_SIZE;
const KEPT: usize = 4;

struct Slots {
    /// A bit for each slot that is mapped.
    mapped: [u64; SLOTS / 64],
    /// Mapped slots that no thread has.
    kept: [Option<usize>; KEPT],
}

static STACKS: SpinLock<Slots> = SpinLock::new(Slots {
    mapped: [0; _],
    kept: [None; _],
});

pub struct Stack {
    top: usize,
}

impl Stack {
    pub fn new() -> Result<Self, NoMemory> {
        let mut slots = STACKS.lock();
        if let Some(slot) = slots.kept.iter_mut().find_map(Option::take) {
            return Ok(Self { top: top_of(slot) });
        }
        let word = slots.mapped.iter().position(|&word| word != !0);
        let word = word.ok_or(NoMemory)?;
        let slot = word * 64 + slots.mapped[word].trailing_ones() as usize;
        let entries = slots.entries(slot)?;
        let frames: [_; PAGES] = core::array::from_fn(|_| Frame::zeroed());
        if frames.iter().any(Result::is_err) {
            return Err(NoMemory);
        }
        for (entry, frame) in entries.iter_mut().zip(frames.into_iter().flatten()) {
            *entry = frame.into_raw().0 as u64 | DATA | NEXT;
        }
        translation::publish();
        slots.mapped[word] |= 1 << (slot % 64);
        Ok(Self { top: top_of(slot) })
    }

    pub fn top(&self) -> usize {
        self.top
    }
}

fn top_of(slot: usize) -> usize {
    REGION + (slot + 1) * SLOT
}

impl Slots {
    fn entries(&mut self, slot: usize) -> Result<&mut [u64; PAGES], NoMemory> {
        let bottom = top_of(slot) - PAGES * PAGE_SIZE;
        // SAFETY: our lock guards this part of the kernel's table, and a slot lies in one leaf.
        unsafe {
            Ok(&mut *translation::entry_for(translation::kernel_root(), bottom, &mut 0)?.cast())
        }
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        let (mut slots, slot) = (STACKS.lock(), (self.top - REGION) / SLOT - 1);
        if let Some(place) = slots.kept.iter_mut().find(|place| place.is_none()) {
            *place = Some(slot);
            return;
        }
        let entries = slots.entries(slot).expect("its tables exist");
        let entries = core::mem::replace(entries, [0; PAGES]);
        for (index, entry) in entries.into_iter().rev().enumerate() {
            let page = ((self.top() - (index + 1) * PAGE_SIZE) >> 12) & ((1 << 44) - 1);
            // SAFETY: the entry owned the frame, which is freed once no TLB knows it.
            unsafe {
                asm!("dsb ishst", "tlbi vaale1is, {}", "dsb ish", in(reg) page);
                drop(Frame::from_raw(address_in(entry)));
            }
        }
        slots.mapped[slot / 64] &= !(1 << (slot % 64));
    }
}

pub fn is_guard(address: usize) -> bool {
    (REGION..REGION + SLOTS * SLOT).contains(&address) && address % SLOT < SLOT - PAGES * PAGE_SIZE
}

pub fn total_size() -> usize {
    let stacks = STACKS.lock();
    let mapped: u32 = stacks.mapped.iter().map(|word| word.count_ones()).sum();
    mapped as usize * PAGES * PAGE_SIZE
}
