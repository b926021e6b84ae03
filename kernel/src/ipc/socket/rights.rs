//! Descriptors on their way through a socket: `SCM_RIGHTS`. Linux: `net/unix/garbage.c`.
//!
//! A socket can be sent into its own inbox, or round a ring of others, and then closed. Counting
//! references would never free it, so [`collect_garbage`] looks for sockets that only such inboxes
//! hold, and empties them.
//!
//! Lock order: `IN_FLIGHT`, then a socket's state.

use alloc::collections::{BTreeMap, LinkedList};
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::mem;

use machine::SpinLock;

use super::{Link, SocketFile, State};
use crate::errno::Result;
use crate::fs::quota::{Charge, Resource};
use crate::fs::{FileRef, OpenFile};

/// The sockets that are in some [`Rights`], by address, each with how many times.
static IN_FLIGHT: SpinLock<BTreeMap<usize, (Weak<OpenFile>, usize)>> =
    SpinLock::new(BTreeMap::new());

/// Files that will never arrive. `Some` while a thread is closing them.
static UNDELIVERED: SpinLock<Option<LinkedList<Vec<FileRef>>>> = SpinLock::new(None);

/// The files in one message.
#[derive(Default)]
pub struct Rights(Option<(Vec<FileRef>, Charge)>);

fn address(file: &FileRef) -> usize {
    Arc::as_ptr(file).addr()
}

fn is_socket(file: &&FileRef) -> bool {
    file.downcast::<SocketFile>().is_some()
}

fn as_socket(file: &FileRef) -> &SocketFile {
    file.downcast().expect("only sockets are listed")
}

impl Rights {
    pub fn new(files: Vec<FileRef>) -> Result<Self> {
        if files.is_empty() {
            return Ok(Self(None));
        }
        let charge = Charge::new(Resource::PassedFiles, files.len())?;
        let mut in_flight = IN_FLIGHT.lock();
        for file in files.iter().filter(is_socket) {
            in_flight
                .entry(address(file))
                .or_insert_with(|| (Arc::downgrade(file), 0))
                .1 += 1;
        }
        Ok(Self(Some((files, charge))))
    }

    pub(super) fn files(&self) -> &[FileRef] {
        self.0.as_ref().map_or(&[], |(files, _)| files)
    }

    /// Takes the files out of flight.
    pub(super) fn arrive(&mut self) -> Vec<FileRef> {
        let Some((files, _)) = self.0.take() else {
            return Vec::new();
        };
        let mut in_flight = IN_FLIGHT.lock();
        for file in files.iter().filter(is_socket) {
            match in_flight.get_mut(&address(file)) {
                Some((_, count @ 2..)) => *count -= 1,
                _ => drop(in_flight.remove(&address(file))),
            }
        }
        files
    }
}

impl Drop for Rights {
    /// Closes the files. Each may be a socket with more of them in its inbox, so this is a loop
    /// that the outermost call runs, and not a recursion.
    fn drop(&mut self) {
        let files = self.arrive();
        if !files.iter().any(|file| is_socket(&file)) {
            return;
        }
        let mut undelivered = UNDELIVERED.lock();
        let is_outermost = undelivered.is_none();
        undelivered.get_or_insert_default().push_back(files);
        if !is_outermost {
            return;
        }
        while let Some(batch) = undelivered.take_if(|list| !list.is_empty()) {
            *undelivered = Some(LinkedList::new());
            drop(undelivered);
            let any_left = batch.iter().flatten().any(may_be_in_cycle);
            drop(batch);
            if any_left {
                collect_garbage();
            }
            undelivered = UNDELIVERED.lock();
        }
        *undelivered = None;
    }
}

/// Whether `file` is a socket that some message holds, and that holds files itself. To let go of
/// any other makes no garbage, and so needs no search.
pub fn may_be_in_cycle(file: &FileRef) -> bool {
    let mut holds_files = false;
    if is_socket(&file) && IN_FLIGHT.lock().contains_key(&address(file)) {
        for_each_rights(as_socket(file), &mut |_| holds_files = true);
    }
    holds_files
}

/// Frees the sockets that nothing can reach any more.
pub fn collect_garbage() {
    // Declared first, so that they are dropped after the lock.
    let (mut suspects, mut reachable) = (BTreeMap::new(), LinkedList::new());
    let mut garbage = LinkedList::new();
    let in_flight = IN_FLIGHT.lock();

    // A suspect is held by messages alone. While the lock is held, none of them can be received.
    for (&address, (file, count)) in in_flight.iter() {
        if file.strong_count() == *count
            && let Some(file) = file.upgrade()
        {
            suspects.insert(address, (file, *count));
        }
    }
    // What is left of its count, without the suspects' own inboxes, is held from outside.
    for (file, _) in suspects.values().cloned().collect::<LinkedList<_>>() {
        for_each_rights(as_socket(&file), &mut |rights| {
            for held in rights.files() {
                suspects
                    .entry(address(held))
                    .and_modify(|(_, outside)| *outside -= 1);
            }
        });
    }
    // Those are reachable, and so is all that they hold.
    let mut unvisited = LinkedList::new();
    unvisited.extend(
        suspects
            .extract_if(.., |_, (_, outside)| *outside > 0)
            .map(|(_, (file, _))| file),
    );
    while let Some(file) = unvisited.pop_front() {
        for_each_rights(as_socket(&file), &mut |rights| {
            let held = rights
                .files()
                .iter()
                .filter_map(|held| suspects.remove(&address(held)));
            unvisited.extend(held.map(|(file, _)| file));
        });
        reachable.push_back(file);
    }
    for (file, _) in suspects.values() {
        for_each_rights(as_socket(file), &mut |rights| {
            garbage.push_back(mem::take(rights))
        });
    }
}

/// Visits what a socket's inbox holds, and the inboxes of a listener's unaccepted connections.
pub(super) fn for_each_rights(SocketFile(socket): &SocketFile, visit: &mut dyn FnMut(&mut Rights)) {
    let mut visit_inbox = |state: &mut State| {
        let all = state
            .inbox
            .iter_mut()
            .map(|message| &mut message.envelope.rights);
        all.filter(|rights| rights.0.is_some())
            .for_each(&mut *visit);
    };
    let mut state = socket.state.lock();
    visit_inbox(&mut state);
    if let Link::Listening { pending, .. } = &state.link {
        pending
            .iter()
            .for_each(|(unaccepted, _)| visit_inbox(&mut unaccepted.0.state.lock()));
    }
}
