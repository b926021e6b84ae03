//! Page faults, by which all of a program's memory arrives. Linux: `handle_mm_fault`.
//!
//! | the page is | a read gets | a write gets |
//! | --- | --- | --- |
//! | missing, anonymous | zeros | zeros |
//! | missing, of a file | the file's own page | that, or in a private area a copy |
//! | there, but read-only | | the page, or a copy if others have it privately too |
//!
//! The last row is copy-on-write. It is what makes zygote cheap: its children share all that it has
//! loaded, until they change it.

use machine::{Access, Fault, Frame, NoMemory, PAGE_SIZE, Registers, Touch};

use super::{AddressSpace, oom};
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
    NoMemory,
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
        let area = self.areas.find(address).ok_or(Refusal::Unmapped)?;
        match (touch, area.access) {
            (Touch::Read, Access::Read | Access::Write | Access::Execute) => {}
            (Touch::Write, Access::Write) | (Touch::Execute, Access::Execute) => {}
            _ => return Err(Refusal::Forbidden),
        }
        let writing = touch == Touch::Write;
        let slot = self.table.slot(address)?;
        match (slot.with_frame(Frame::is_shared), &area.backing) {
            (None, None) => slot.map(Frame::zeroed()?, area.access),
            (None, Some(backing)) => {
                let page = backing.page(area.page_index(address));
                let page = page.map_err(|error| match error {
                    Errno::ENOMEM => Refusal::NoMemory,
                    _ => Refusal::BeyondFile,
                })?;
                match area.access {
                    _ if area.shared => slot.map(page, area.access),
                    Access::Write if writing => slot.map(page.duplicate()?, Access::Write),
                    Access::Write => slot.map(page, Access::Read),
                    access => {
                        slot.map(page, access);
                        self.map_neighbours(address);
                    }
                }
            }
            // Another thread was first.
            (Some(_), _) if !writing || slot.is_writable() => {}
            (Some(true), _) if !area.shared => {
                let copy = slot.with_frame(Frame::duplicate).expect("it is there")?;
                slot.map(copy, Access::Write);
            }
            (Some(_), _) => slot.allow_writing(),
        }
        Ok(())
    }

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
        match self.fault(address, touch) {
            Ok(()) => self
                .table
                .slot(address)?
                .with_frame(look)
                .ok_or(Errno::EFAULT),
            Err(Refusal::NoMemory) => Err(Errno::ENOMEM),
            Err(_) => Err(Errno::EFAULT),
        }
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

    pub fn is_shared_at(&self, address: usize) -> bool {
        self.areas.find(address).is_some_and(|area| area.shared)
    }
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
    let fatal = match fault {
        Fault::Page(address, touch) => {
            oom::make_room();
            match resolve(address, touch) {
                Ok(()) => None,
                // Trying again is worth it, unless even the killer has found nothing.
                Err(Refusal::NoMemory) if !machine::memory_is_low() || oom::kill_and_wait() => None,
                Err(Refusal::Unmapped) => Some((SIGSEGV, SEGV_MAPERR, address)),
                Err(Refusal::Forbidden) => Some((SIGSEGV, SEGV_ACCERR, address)),
                Err(Refusal::BeyondFile | Refusal::NoMemory) => Some((SIGBUS, BUS_ADRERR, address)),
            }
        }
        Fault::Alignment(address) => Some((SIGBUS, BUS_ADRALN, address)),
        Fault::Breakpoint => Some((SIGTRAP, TRAP_BRKPT, registers.pc)),
        Fault::Instruction => Some((SIGILL, ILL_ILLOPC, registers.pc)),
    };
    if let Some((number, code, address)) = fatal {
        signal::force(SignalInfo::fault(number, code, address));
    }
    signal::before_user_mode(registers);
}
