//! Soft, weak and phantom references, and finalizers. Android: `gc::ReferenceProcessor`.
//!
//! The collector runs no Java. It only fills two queues, and a daemon thread empties each:
//! `ReferenceQueueDaemon` takes the references that were cleared, and `FinalizerDaemon` the objects
//! whose `finalize` is due.
//!
//! Differs from Android, which keeps both lists in Java objects.

use super::Ref;
use super::collector::Marker;
use crate::Thread;
use crate::threads::State;
use alloc::{collections::VecDeque, vec::Vec};
use sys::sync::{Condvar, Mutex};

/// Whose queue.
#[derive(Clone, Copy)]
pub enum Daemon {
    ReferenceQueue,
    Finalizer,
}

#[derive(Default)]
pub struct References {
    lists: Mutex<Lists>,
    changed: Condvar,
}

#[derive(Default)]
struct Lists {
    /// Every object that has a finalizer which is not yet due. This does not keep them alive.
    finalizable: Vec<Ref>,
    /// By [`Daemon`].
    queues: [Queue; 2],
}

#[derive(Default)]
struct Queue {
    objects: VecDeque<Ref>,
    /// The thread that has taken one, and has not come back for the next.
    busy: Option<u32>,
}

impl References {
    pub fn add_finalizable(&self, object: Ref) {
        self.lists.lock().finalizable.push(object);
    }

    /// Finishes the marking. The order of these steps is what tells the kinds of reference apart.
    pub(super) fn process(&self, marker: &mut Marker) {
        let mut lists = self.lists.lock();
        let Lists {
            finalizable,
            queues: [cleared, to_finalize],
        } = &mut *lists;
        for &waiting in cleared.objects.iter().chain(&to_finalize.objects) {
            marker.mark(Some(waiting));
        }
        marker.finish();

        // A weak reference lets go as soon as its object is out of the program's reach,
        let weak = core::mem::take(&mut marker.weak);
        clear_dead(marker, weak, cleared);

        // although a finalizer is still to see that object, and all that it leads to.
        let dead: Vec<_> = finalizable
            .extract_if(.., |object| !marker.is_marked(*object))
            .collect();
        for object in dead {
            marker.mark(Some(object));
            to_finalize.objects.push_back(object);
        }
        marker.finish();

        // A phantom reference waits until not even a finalizer can bring its object back.
        let mut rest = core::mem::take(&mut marker.weak);
        rest.append(&mut marker.phantom);
        clear_dead(marker, rest, cleared);

        if !(cleared.objects.is_empty() && to_finalize.objects.is_empty()) {
            self.changed.notify_all();
        }
    }
}

fn clear_dead(marker: &Marker, references: Vec<Ref>, cleared: &mut Queue) {
    let (memory, referent) = (&marker.vm.heap.memory, marker.vm.known().referent);
    for reference in references {
        if memory
            .reference(reference, referent)
            .is_some_and(|object| !marker.is_marked(object))
        {
            memory.store(reference, referent, 0);
            cleared.objects.push_back(reference);
        }
    }
}

impl Thread {
    /// Waits for the next object in a daemon's queue.
    pub(crate) fn next_for(&mut self, daemon: Daemon) -> Ref {
        let References { lists, changed } = &self.vm.heap.references;
        loop {
            // It is taken only while the thread runs, so no collection finds it in neither place.
            let mut locked = lists.lock();
            let queue = &mut locked.queues[daemon as usize];
            if let Some(object) = queue.objects.pop_front() {
                queue.busy = Some(self.id);
                return self.pin(object);
            }
            if queue.busy.take().is_some() {
                changed.notify_all();
            }
            drop(locked);
            let is_empty = |lists: &mut Lists| lists.queues[daemon as usize].objects.is_empty();
            self.blocking_as(State::Waiting, None, || {
                drop(changed.wait_while(lists.lock(), is_empty))
            });
        }
    }

    /// Waits until the daemons have dealt with all that is queued.
    pub(crate) fn run_finalization(&mut self) {
        let References { lists, changed } = &self.vm.heap.references;
        // A finalizer that asks for this would wait for itself.
        let this = Some(self.id);
        let has_work = |queue: &Queue| queue.busy.is_some() || !queue.objects.is_empty();
        let goes_on = |lists: &mut Lists| {
            lists
                .queues
                .iter()
                .any(|queue| queue.busy != this && has_work(queue))
        };
        self.blocking_as(State::Waiting, None, || {
            drop(changed.wait_while(lists.lock(), goes_on))
        });
    }
}
