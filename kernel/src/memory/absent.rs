//! Pages that are on the disk and not in memory. Linux: `VM_FAULT_RETRY`.
//!
//! A fault is handled under the address space's spin lock, and a copy may hold others. Neither can
//! wait for the disk there. So it only notes which page it lacks, and fails with `EABSENT`. That
//! travels up like any error, which drops the locks, until somebody can fetch the page and try
//! again:
//!
//! | where | tries again |
//! | --- | --- |
//! | a page fault | the fault, and then the instruction |
//! | a copy through a [`UserAddr`](super::UserAddr), which holds no lock or lets go of it | the copy |
//! | [`Readiness::retry`](crate::fs::Readiness::retry), for pipes, sockets and terminals | the attempt |
//! | [`patiently`] | its closure |
//! | the end of a system call, which has then changed nothing | the call |

use alloc::sync::{Arc, Weak};

use super::Backing;
use crate::errno::{Errno, Result};
use crate::task;

/// The page that a thread has last missed.
pub struct Absent {
    backing: Weak<dyn Backing>,
    index: u64,
    is_for_writing: bool,
}

#[cold]
pub(super) fn note(backing: &Arc<dyn Backing>, index: u64, is_for_writing: bool) {
    *task::current().absent.lock() = Some(Absent {
        backing: Arc::downgrade(backing),
        index,
        is_for_writing,
    });
}

/// Brings in the page that was missed. It may be gone again by the next try, which then asks anew.
#[cold]
#[inline(never)]
pub fn fetch_absent() -> Result<()> {
    let absent = task::current().absent.lock().take();
    task::checkpoint()?;
    let Some((backing, page)) = absent.and_then(|page| Some((page.backing.upgrade()?, page)))
    else {
        // Another thread has unmapped it, as the next try will find.
        return Ok(());
    };
    // A page that is in memory may still be fetched, to open it to writes.
    let counters = &task::current().counters;
    match backing.page(page.index) {
        Ok(_) => counters.minor_faults.count(),
        Err(_) => counters.major_faults.count(),
    }
    match backing.fetch(page.index, page.is_for_writing) {
        Err(error) if error != Errno::ENOMEM => Err(Errno::EFAULT),
        fetched => fetched,
    }
}

/// Repeats `attempt` until it meets no absent page. No spin lock may be held around it.
#[inline(always)]
pub fn patiently<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match attempt() {
            Err(Errno::EABSENT) => fetch_absent()?,
            result => return result,
        }
    }
}
