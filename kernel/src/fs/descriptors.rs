//! A process's descriptors, working directory and umask. Linux: `files_struct` and `fs_struct`.
//!
//! Its threads share all three. A file that leaves the table is dropped after the lock, because
//! its last close can do anything.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use machine::SpinLock;

use super::file::PathOnly;
use super::numbers::Numbers;
use super::{FileRef, Inode, OpenFile};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::ipc::signalfd::Listeners;
use crate::memory::Census;

/// How many descriptors a process may have until it raises `RLIMIT_NOFILE`.
pub const DEFAULT_DESCRIPTORS: usize = 1024;
/// How far it can raise that. Android's init sets the same.
pub const MAX_DESCRIPTORS: usize = 32_768;

/// A descriptor's number.
pub type Fd = i32;

#[derive(Clone)]
pub struct Descriptor {
    pub file: FileRef,
    pub close_on_exec: bool,
}

struct Table {
    slots: Vec<Option<Descriptor>>,
    numbers: Numbers,
    limit: usize,
    /// `None` stands for the root.
    directory: Option<FileRef>,
}

/// All that a process holds of the file system.
pub struct Files {
    table: SpinLock<Table>,
    pub umask: AtomicU32,
    pub signalfds: Listeners,
}

impl Files {
    /// The first process's files, before there is anything to open.
    pub fn new_empty() -> Self {
        let table = Table {
            slots: Vec::new(),
            numbers: Numbers::default(),
            limit: DEFAULT_DESCRIPTORS,
            directory: None,
        };
        Self::new(table, 0o022)
    }

    /// Makes the console the first process's input, output and errors.
    pub fn open_console(&self) -> Result<()> {
        let console = super::mount::console_node().open(O_RDWR)?;
        (0..3).try_for_each(|fd| self.replace(fd, console.clone(), false))
    }

    fn new(table: Table, umask: u32) -> Self {
        Self {
            table: SpinLock::new(table),
            umask: AtomicU32::new(umask),
            signalfds: Listeners::default(),
        }
    }

    /// A child's copy.
    pub fn fork(&self) -> Result<Self> {
        let table = self.table.lock();
        let used = table.slots.iter().rposition(Option::is_some);
        let used = &table.slots[..used.map_or(0, |last| last + 1)];
        let mut slots = Vec::new();
        slots.try_reserve_exact(used.len())?;
        slots.extend_from_slice(used);
        let copy = Table {
            slots,
            numbers: table.numbers.clone(),
            directory: table.directory.clone(),
            ..*table
        };
        Ok(Self::new(copy, self.umask.load(Relaxed)))
    }

    /// The file behind `fd`, to be used. One opened with `O_PATH` cannot be.
    #[inline]
    pub fn get(&self, fd: Fd) -> Result<FileRef> {
        let file = self.get_any(fd)?;
        match file.flags() & O_PATH {
            0 => Ok(file),
            _ => Err(Errno::EBADF),
        }
    }

    /// The file behind `fd`, to be copied or to stand for its place.
    #[inline]
    pub fn get_any(&self, fd: Fd) -> Result<FileRef> {
        self.with(fd, |descriptor| descriptor.file.clone())
    }

    /// Reads or changes one descriptor.
    #[inline]
    pub fn with<T>(&self, fd: Fd, action: impl FnOnce(&mut Descriptor) -> T) -> Result<T> {
        let mut table = self.table.lock();
        let slot = table.slots.get_mut(fd as usize).and_then(Option::as_mut);
        slot.map(action).ok_or(Errno::EBADF)
    }

    /// Gives `file` the lowest free descriptor.
    pub fn install(&self, file: FileRef, close_on_exec: bool) -> Result<Fd> {
        self.install_from(0, file, close_on_exec)
    }

    /// Gives `file` the lowest free descriptor that is at least `lowest`.
    pub fn install_from(&self, lowest: usize, file: FileRef, close_on_exec: bool) -> Result<Fd> {
        let mut table = self.table.lock();
        let index = table.numbers.first_free(lowest);
        if index >= table.limit {
            return Err(Errno::EMFILE);
        }
        *table.slot(index)? = Some(Descriptor {
            file,
            close_on_exec,
        });
        Ok(index as Fd)
    }

    /// Makes `fd` refer to `file`, and closes what it referred to.
    pub fn replace(&self, fd: Fd, file: FileRef, close_on_exec: bool) -> Result<()> {
        let mut table = self.table.lock();
        if fd as usize >= table.limit {
            return Err(Errno::EBADF);
        }
        let old = table.slot(fd as usize)?.replace(Descriptor {
            file,
            close_on_exec,
        });
        drop(table);
        release(old);
        Ok(())
    }

    pub fn close(&self, fd: Fd) -> Result<()> {
        let mut table = self.table.lock();
        let closed = table.slots.get_mut(fd as usize).and_then(Option::take);
        let closed = closed.ok_or(Errno::EBADF)?;
        table.numbers.free(fd as usize);
        drop(table);
        release([closed]);
        Ok(())
    }

    /// Closes the descriptors that must not outlive `execve`.
    pub fn close_on_exec(&self) {
        for fd in self.numbers(0) {
            if self.with(fd, |descriptor| descriptor.close_on_exec) == Ok(true) {
                let _ = self.close(fd);
            }
        }
    }

    /// Lets go of everything, when the process exits.
    pub fn close_all(&self) {
        let mut table = self.table.lock();
        let (slots, _directory) = (mem::take(&mut table.slots), table.directory.take());
        table.numbers = Numbers::default();
        drop(table);
        release(slots.into_iter().flatten());
    }

    /// The open descriptors from `lowest` on. The table is not locked between them.
    pub fn numbers(&self, lowest: Fd) -> impl Iterator<Item = Fd> {
        let mut next = lowest as usize;
        core::iter::from_fn(move || {
            let fd = self.table.lock().numbers.first_taken(next)?;
            next = fd + 1;
            Some(fd as Fd)
        })
    }

    /// Counts the table, and what its files keep in memory.
    pub fn count_in(&self, census: &mut Census) {
        let slots = self.table.lock().slots.capacity();
        census.add(machine::heap_cost(slots * size_of::<Option<Descriptor>>()));
        for file in self.numbers(0).filter_map(|fd| self.get_any(fd).ok()) {
            file.count_in(census);
        }
    }

    /// `RLIMIT_NOFILE`: one more than the highest descriptor that can be opened.
    pub fn limit(&self) -> usize {
        self.table.lock().limit
    }

    pub fn set_limit(&self, limit: usize) {
        self.table.lock().limit = limit.min(MAX_DESCRIPTORS);
    }

    /// The working directory.
    pub fn directory(&self) -> Arc<Inode> {
        let table = self.table.lock();
        let directory = table.directory.as_ref();
        directory.map_or(super::root(), |file| &file.inode).clone()
    }

    pub fn set_directory(&self, directory: Arc<Inode>) -> Result<()> {
        let directory = OpenFile::new(directory, Box::new(PathOnly), O_PATH)?;
        let _old = self.table.lock().directory.replace(directory);
        Ok(())
    }

    /// Wakes the process's signalfds.
    pub fn signal_arrived(&self) {
        self.signalfds.notify();
    }
}

impl Table {
    /// The slot for a descriptor that the caller is about to fill.
    fn slot(&mut self, index: usize) -> Result<&mut Option<Descriptor>> {
        if index >= self.slots.len() {
            self.slots.try_reserve(index + 1 - self.slots.len())?;
            self.slots.resize(index + 1, None);
        }
        self.numbers.take(index);
        Ok(&mut self.slots[index])
    }
}

/// Drops descriptors. One of them may have been the last way into a cycle of passed sockets.
fn release(descriptors: impl IntoIterator<Item = Descriptor>) {
    let mut any_passed = false;
    for Descriptor { file, .. } in descriptors {
        if file.flags() & O_PATH == 0 {
            file.release_locks_of_process();
        }
        any_passed |= crate::ipc::socket::may_be_in_cycle(&file);
    }
    if any_passed {
        crate::ipc::socket::collect_garbage();
    }
}
