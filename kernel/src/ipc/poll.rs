//! Waiting once for any of several files: `ppoll` and `pselect6`. Linux: `fs/select.c`.

use alloc::sync::Arc;
use alloc::vec::Vec;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, Fd, FileRef, OpenFile, Watcher};
use crate::task::{self, Thread};
use crate::time::Instant;

/// `struct pollfd`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct PollFd {
    pub fd: Fd,
    pub wanted: u16,
    pub happened: u16,
}

impl Watcher for Thread {
    fn notify(self: Arc<Self>, _: Events) {
        self.wake();
    }

    fn forget(&self, _: &OpenFile) -> bool {
        false
    }
}

/// The current thread's place among one file's watchers.
struct Watch(FileRef, usize);

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(readiness) = self.0.file.readiness() {
            readiness.unwatch(self.1);
        }
    }
}

/// Waits until something wanted has happened, or a descriptor is bad. Returns for how many entries.
pub fn wait(entries: &mut [PollFd], deadline: Option<Instant>) -> Result<usize> {
    let mut count = look(entries);
    if count > 0 || deadline.is_some_and(|deadline| deadline <= Instant::now()) {
        return Ok(count);
    }
    let _charge = Charge::new(Resource::Watches, entries.len()).map_err(|_| Errno::ENOMEM)?;
    let _watches = watch(entries)?;
    loop {
        count = look(entries);
        if count > 0 {
            return Ok(count);
        }
        match task::block("poll", deadline) {
            Err(Errno::ETIMEDOUT) => return Ok(look(entries)),
            Err(_) => return Err(Errno::ERESTARTNOHAND),
            Ok(()) => {}
        }
    }
}

fn look(entries: &mut [PollFd]) -> usize {
    let thread = task::current();
    for entry in entries.iter_mut() {
        entry.happened = match thread.process.files.get(entry.fd) {
            Ok(open) => open.file.poll().bits() as u16 & entry.wanted,
            Err(_) if entry.fd < 0 => 0,
            Err(_) => POLLNVAL as u16,
        };
    }
    entries.iter().filter(|entry| entry.happened != 0).count()
}

fn watch(entries: &[PollFd]) -> Result<Vec<Watch>> {
    let thread = task::current().to_arc();
    let mut watches = Vec::new();
    watches.try_reserve_exact(entries.len())?;
    let files = &thread.process.files;
    for open in entries.iter().filter_map(|entry| files.get(entry.fd).ok()) {
        if let Some(readiness) = open.file.readiness() {
            let key = readiness.watch(thread.clone());
            watches.push(Watch(open, key));
        }
    }
    Ok(watches)
}
