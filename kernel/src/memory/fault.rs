//! Page faults, by which all of a program's memory arrives. Linux: `handle_mm_fault`.
//!
//! | the page is | a read gets | a write gets |
//! | --- | --- | --- |
//! | missing, anonymous | zeros | zeros |
//! | missing, of a file | the file's own page | that, or in a private area a copy |
//! | there, but read-only | | the page, or a copy if others have it privately too |
//!
//! The last row is copy-on-write. It is what makes zygote cheap: its children share all that it has
//! loaded, until they change it. A file's page may also be [absent](super::absent).

use alloc::sync::Arc;

use machine::{Access, Fault, Frame, NoMemory, PAGE_SIZE, Registers, Slot, Touch};

use super::{AddressSpace, Area, Backing, absent, oom};
use crate::abi::*;
use crate::errno::Errno;
use crate::signal::{self, SignalInfo};
use crate::task;

/// A fault on a file's code or constants also maps the other pages of such a block, since a fault
/// costs far more than an entry.
const NEIGHBOURHOOD: usize = 16 * PAGE_SIZE;

/// Why a page cannot be had.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Unmapped,
    Forbidden,
    /// The file ends before it.
    BeyondFile,
    /// It must be fetched first.
    Absent,
    NoMemory,
}

impl From<Refusal> for Errno {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Absent => Self::EABSENT,
            Refusal::NoMemory => Self::ENOMEM,
            _ => Self::EFAULT,
        }
    }
}

impl From<NoMemory> for Refusal {
    fn from(_: NoMemory) -> Self {
        Self::NoMemory
    }
}

impl AddressSpace {
    /// Makes the page at `address` ready for `touch`.
    #[inline]
    pub fn fault(&mut self, address: usize, touch: Touch) -> Result<(), Refusal> {
        // The areas say what the program may do. The page table has only what it has done so far.
        let area = self.areas.find(address).ok_or(Refusal::Unmapped)?;
        match (touch, area.access) {
            (Touch::Read, Access::Read | Access::Write | Access::Execute) => {}
            (Touch::Write, Access::Write) | (Touch::Execute, Access::Execute) => {}
            _ => return Err(Refusal::Forbidden),
        }
        let writing = touch == Touch::Write;
        let slot = self.table.slot(address)?;
        match (slot.with_frame(Frame::is_shared), &area.backing) {
            // The first touch of a heap or a stack. Linux: `do_anonymous_page`.
            (None, None) => slot.map(Frame::zeroed()?, area.access),
            // The first touch of a file's page. Linux: `do_fault`.
            (None, Some(backing)) => {
                let index = area.page_index(address);
                let page = page_of(backing, index, writing && area.shared)?;
                match area.access {
                    // The disk must hear of the first write to a page.
                    Access::Write if area.shared && !backing.is_open_to_writes(index) => {
                        if writing {
                            return Err(miss(backing, index, true));
                        }
                        slot.map(page, Access::Read);
                    }
                    // Writes are meant to reach the file, and all others who map it.
                    _ if area.shared => slot.map(page, area.access),
                    // A program's variables. The file must not change, so a writer gets a copy.
                    Access::Write if writing => slot.map(page.duplicate()?, Access::Write),
                    // A reader needs none yet. A later write faults again, and gets it then.
                    Access::Write => slot.map(page, Access::Read),
                    // Code or constants, which all who run the program share.
                    access => {
                        slot.map(page, access);
                        self.map_neighbours(address);
                    }
                }
            }
            // Nothing is amiss: another thread was first, or the kernel wants a page that is there.
            (Some(_), _) if !writing || slot.is_writable() => {}
            (Some(_), Some(backing))
                if area.shared && !backing.is_open_to_writes(area.page_index(address)) =>
            {
                return Err(miss(backing, area.page_index(address), true));
            }
            (Some(has_other_owners), _) => make_writable(slot, area, has_other_owners)?,
        }
        Ok(())
    }

    /// Maps what is missing around `address`, and stops at any failure, since nobody has asked for
    /// these pages. Linux: `do_fault_around`.
    #[inline(never)]
    fn map_neighbours(&mut self, address: usize) -> Option<()> {
        let area = self.areas.find(address)?;
        let block = address / NEIGHBOURHOOD * NEIGHBOURHOOD;
        let pages = block.max(area.range.start)..(block + NEIGHBOURHOOD).min(area.range.end);
        for page in pages.step_by(PAGE_SIZE) {
            let slot = self.table.slot(page).ok()?;
            if slot.with_frame(|_| ()).is_none() {
                let frame = area.backing.as_ref()?.page(area.page_index(page)).ok()?;
                slot.map(frame, area.access);
            }
        }
        Some(())
    }

    /// Looks at the frame behind an address, whether or not this space is the running one.
    pub fn with_frame<T>(
        &mut self,
        address: usize,
        touch: Touch,
        look: impl FnOnce(&Frame) -> T,
    ) -> crate::errno::Result<T> {
        self.fault(address, touch)?;
        let slot = self.table.slot(address)?;
        slot.with_frame(look).ok_or(Errno::EFAULT)
    }

    /// Copies bytes into a space that is not running yet.
    pub fn write(&mut self, mut address: usize, mut bytes: &[u8]) -> crate::errno::Result<()> {
        while !bytes.is_empty() {
            let offset = address % PAGE_SIZE;
            let (piece, rest) = bytes.split_at(bytes.len().min(PAGE_SIZE - offset));
            self.with_frame(address, Touch::Write, |frame| frame.write(offset, piece))?;
            address += piece.len();
            bytes = rest;
        }
        Ok(())
    }

    /// If a readable address is in shared memory: the identity of that, and the offset in it.
    pub fn shared_place(&mut self, address: usize) -> crate::errno::Result<Option<(usize, usize)>> {
        match self.fault(address, Touch::Read) {
            Ok(()) | Err(Refusal::Absent) => {}
            Err(refusal) => return Err(refusal.into()),
        }
        let area = self.areas.find(address).filter(|area| area.shared);
        Ok(area.and_then(|area| {
            let offset = area.page_index(address) as usize * PAGE_SIZE + address % PAGE_SIZE;
            Some((area.backing.as_ref()?.identity(), offset))
        }))
    }
}

#[inline(always)]
fn page_of(backing: &Arc<dyn Backing>, index: u64, is_for_writing: bool) -> Result<Frame, Refusal> {
    backing.page(index).map_err(|error| match error {
        Errno::EABSENT => miss(backing, index, is_for_writing),
        Errno::ENOMEM => Refusal::NoMemory,
        _ => Refusal::BeyondFile,
    })
}

#[cold]
fn miss(backing: &Arc<dyn Backing>, index: u64, is_for_writing: bool) -> Refusal {
    absent::note(backing, index, is_for_writing);
    Refusal::Absent
}

/// A write to a page that is there but read-only, in an area that allows it. Linux: `do_wp_page`.
#[inline(always)]
fn make_writable(slot: Slot, area: &Area, has_other_owners: bool) -> Result<(), NoMemory> {
    if has_other_owners && !area.shared {
        // A parent, a child or a file has this frame too, and must not see the write.
        let copy = slot.with_frame(Frame::duplicate).expect("it is there")?;
        slot.map(copy, Access::Write);
    } else {
        // The others have made their copies or have gone, or else they are meant to see it.
        slot.allow_writing();
    }
    Ok(())
}

/// Handles a fault in the running process's memory.
#[inline(always)]
pub(super) fn resolve(address: usize, touch: Touch) -> Result<(), Refusal> {
    let fault = |space: &mut AddressSpace| space.fault(address, touch);
    let result = task::current().process.with_memory(fault);
    result.unwrap_or(Err(Refusal::Unmapped))
}

/// A program's instruction could not be carried out. Either it now can, or the program gets a
/// signal.
#[inline]
pub fn user_fault(registers: &mut Registers, fault: Fault) {
    match fault {
        Fault::Page(address, touch) => page_fault(address, touch),
        Fault::Alignment(address) => raise(SIGBUS, BUS_ADRALN, address),
        Fault::Breakpoint => raise(SIGTRAP, TRAP_BRKPT, registers.pc),
        Fault::Instruction => raise(SIGILL, ILL_ILLOPC, registers.pc),
    }
    // The program counter has not moved. Unless a signal steps in, the instruction runs again.
    signal::before_user_mode(registers);
}

/// Linux: `do_page_fault`.
#[inline(always)]
fn page_fault(address: usize, touch: Touch) {
    // If memory is low, the out-of-memory killer runs first. It may sleep, so no lock is held yet.
    oom::make_room();
    match resolve(address, touch) {
        Ok(()) => task::current().counters.minor_faults.count(),
        // An instruction cannot be given `ENOMEM`. It can only fault again, which is worth it
        // unless even the killer has found nothing.
        Err(Refusal::NoMemory) if !machine::memory_is_low() || oom::kill_and_wait() => {}
        Err(Refusal::Absent) => wait_for_page(address, touch),
        Err(Refusal::Unmapped) => raise(SIGSEGV, SEGV_MAPERR, address),
        Err(Refusal::Forbidden) => raise(SIGSEGV, SEGV_ACCERR, address),
        // The address is a good one, but there is no page to put behind it.
        Err(Refusal::BeyondFile | Refusal::NoMemory) => raise(SIGBUS, BUS_ADRERR, address),
    }
}

/// A major fault.
#[cold]
fn wait_for_page(address: usize, touch: Touch) {
    match absent::fetch_absent() {
        // The read may have made memory low, and a second fault would begin by taking the page
        // away again. So it is mapped now. If that fails, the second fault finds out why.
        Ok(()) => _ = resolve(address, touch),
        // The thread has been killed meanwhile.
        Err(Errno::EINTR) => {}
        Err(Errno::ENOMEM) if oom::kill_and_wait() => {}
        // The disk has failed, or has no room for what is to be written.
        Err(_) => raise(SIGBUS, BUS_ADRERR, address),
    }
}

#[cold]
fn raise(signal: u32, code: u32, address: usize) {
    signal::force(SignalInfo::fault(signal, code, address));
}
