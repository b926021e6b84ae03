//! All the threads of a machine, as they see each other. Android: `ThreadList`.

use crate::interpreter::Frames;
use crate::{Ref, Vm};
use alloc::{sync::Arc, vec::Vec};
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU32};
use sys::sync::{Condvar, Mutex};

/// A lock word has this much room for a thread's id.
pub const MAX_THREADS: u32 = (1 << 12) - 1;

/// What a thread is doing. Android: `ThreadState`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// It runs Java, or it would but for a collection.
    #[default]
    Runnable,
    /// It is in a system call.
    Native,
    /// It wants a monitor that another holds.
    Blocked,
    Waiting,
    TimedWaiting,
    Sleeping,
}

/// What a thread leaves for the others to read, for as long as it runs no Java.
#[derive(Default)]
pub struct Parked {
    pub frames: Frames,
    pub pins: Vec<Ref>,
    pub exception: Option<Ref>,
    pub state: State,
    /// The object whose monitor it waits for, or in.
    pub monitor: Option<Ref>,
}

/// The part of a thread that other threads use.
#[derive(Default)]
pub struct Shared {
    pub id: u32,
    pub is_daemon: bool,
    /// The kernel's id for it.
    pub tid: AtomicU32,
    /// Its `java.lang.Thread`.
    pub peer: AtomicU32,
    pub parked: Mutex<Parked>,
    /// It sleeps on this word, and whoever wakes it adds one.
    pub wakeups: AtomicU32,
    /// Set by `unpark`, and taken by `park`.
    pub permit: AtomicBool,
    /// Set by `notify`, and taken by `wait`.
    pub is_notified: AtomicBool,
}

impl Shared {
    pub fn peer(&self) -> Option<Ref> {
        Ref::from_word(self.peer.load(Relaxed))
    }
}

#[derive(Default)]
pub struct ThreadList {
    /// A thread's id is its place here, plus one.
    places: Mutex<Vec<Option<Arc<Shared>>>>,
    one_has_left: Condvar,
}

impl ThreadList {
    /// Gives out the lowest id that is free.
    pub fn add(&self, is_daemon: bool) -> sys::Result<Arc<Shared>> {
        let mut places = self.places.lock();
        let place = places
            .iter()
            .position(Option::is_none)
            .unwrap_or(places.len());
        if place == MAX_THREADS as usize {
            return Err(sys::Errno::EAGAIN);
        }
        if place == places.len() {
            places.push(None);
        }
        let shared = Shared {
            id: place as u32 + 1,
            is_daemon,
            ..Shared::default()
        };
        Ok(places[place].insert(Arc::new(shared)).clone())
    }

    pub fn remove(&self, id: u32) {
        self.places.lock()[id as usize - 1] = None;
        self.one_has_left.notify_all();
    }

    pub fn all(&self) -> Vec<Arc<Shared>> {
        self.places.lock().iter().flatten().cloned().collect()
    }

    /// Waits until all that are left, besides `id`, are daemons.
    pub fn wait_for_all_but(&self, id: u32) {
        let matters = |other: &Arc<Shared>| other.id != id && !other.is_daemon;
        let places = self.places.lock();
        drop(
            self.one_has_left
                .wait_while(places, |places| places.iter().flatten().any(matters)),
        );
    }

    /// Hands over each word in a stopped thread that may be a reference.
    pub fn visit_roots(&self, mut visit: impl FnMut(u32)) {
        for thread in self.places.lock().iter().flatten() {
            let parked = thread.parked.lock();
            let held = parked
                .pins
                .iter()
                .copied()
                .chain(parked.exception)
                .chain(thread.peer());
            held.map(Ref::address).for_each(&mut visit);
            for frame in parked.frames.iter() {
                frame.registers.iter().copied().for_each(&mut visit);
            }
        }
    }
}

impl Vm {
    /// The thread that a `java.lang.Thread` stands for, if it is alive.
    pub(crate) fn thread_of(&self, peer: Ref) -> Option<Arc<Shared>> {
        let id = self.heap.memory.load(peer, self.known().thread_id);
        let places = self.threads.places.lock();
        let thread = places.get((id as usize).checked_sub(1)?)?.as_ref();
        // It may have ended just now, and another may have its id.
        thread.filter(|thread| thread.peer() == Some(peer)).cloned()
    }
}
