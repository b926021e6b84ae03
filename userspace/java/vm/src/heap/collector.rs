//! Frees the objects that nothing can reach. Android: `gc::collector::MarkSweep`.
//!
//! With every thread stopped, it *marks* all that the roots lead to, and then *sweeps*: whatever
//! lies between two marked objects is a gap, to be allocated again. Dead objects are never looked
//! at, and live ones are only read, but for the references that it clears.
//!
//! Differs from Android 9, whose collector copies objects while the app runs. Ours is more like
//! Dalvik's first: nothing says which registers hold references, so any that holds an object's
//! address is taken for one. That may keep a dead object for a while, and means that none may move.

use super::bitmap::LINE;
use super::{Heap, Ref, layout};
use crate::Vm;
use crate::classes::{Shape, Strength};
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;
use sys::time::Instant;

/// Why there is a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The heap has grown to its threshold.
    Allocation,
    /// It is full even so. Only this clears soft references.
    LastChance,
    /// The program asked.
    Explicit,
    /// Zygote has preloaded all that it will.
    Zygote,
}

/// Every thread must be stopped.
pub fn collect(vm: &Vm, cause: Cause) {
    let heap = &vm.heap;
    let started = vm.options.log_collections.then(Instant::now);
    let mut space = heap.space.lock();
    let before = space.usage().used;
    let mut marker = Marker {
        vm,
        keeps_soft: cause != Cause::LastChance,
        to_scan: Vec::new(),
        weak: Vec::new(),
        phantom: Vec::new(),
    };

    // The bitmap tells which registers hold references, so they are read before it is cleared.
    let mut roots = Vec::new();
    vm.threads
        .visit_roots(|word| roots.extend(heap.starts.has(word).then_some(word)));
    heap.starts.clear_below(space.collected().end);
    for root in roots {
        marker.mark(Ref::from_word(root));
    }
    vm.classes.visit_roots(|root| marker.mark(root));
    vm.interned
        .visit_literals(|literal| marker.mark(Some(literal)));
    marker.mark(vm.last_resort.get().copied());
    heap.references.process(&mut marker);
    vm.interned.retain(|string| marker.is_marked(string));

    let collected = space.collected();
    space.replace_gaps(gaps(vm, collected));
    if matches!(cause, Cause::Explicit | Cause::Zygote) {
        space.large_gaps().for_each(|gap| heap.memory.discard(gap));
    }
    heap.collections.fetch_add(1, Relaxed);

    if let Some(started) = started {
        let usage = space.usage();
        let [freed, used, total] =
            [before - usage.used, usage.used, usage.total].map(|bytes| bytes >> 10);
        let paused = started.elapsed().as_micros();
        log::info!(
            target: "art",
            "{cause:?} mark sweep GC freed {freed}KB, {used}KB/{total}KB, paused {paused}us"
        );
    }
}

/// Follows references, and sets the bit of each object that it comes to.
pub struct Marker<'a> {
    pub vm: &'a Vm,
    keeps_soft: bool,
    /// Marked objects whose fields are still to be followed. Recursion would overflow on a list.
    to_scan: Vec<Ref>,
    /// The `Reference` objects that it has met, whose referents it has left alone.
    pub weak: Vec<Ref>,
    pub phantom: Vec<Ref>,
}

impl Marker<'_> {
    pub fn is_marked(&self, object: Ref) -> bool {
        self.vm.heap.starts.has(object.address())
    }

    #[inline(always)]
    pub fn mark(&mut self, object: Option<Ref>) {
        if let Some(object) = object
            && self.vm.heap.starts.set(object)
        {
            self.to_scan.push(object);
        }
    }

    /// Marks all that the marked objects lead to.
    pub fn finish(&mut self) {
        let vm = self.vm;
        let (memory, known) = (&vm.heap.memory, vm.known());
        while let Some(object) = self.to_scan.pop() {
            let class = vm.class_of(object);
            for &offset in &class.reference_offsets {
                self.mark(memory.reference(object, offset));
            }
            match class.shape {
                Shape::Plain | Shape::PrimitiveArray { .. } | Shape::Primitive => {}
                Shape::ObjectArray => {
                    self.mark_row(
                        object,
                        layout::elements(2),
                        memory.load(object, layout::LENGTH),
                    );
                }
                Shape::Mirror => {
                    let statics = vm
                        .class_in(object)
                        .map_or(0, |class| class.static_references);
                    self.mark_row(object, known.statics, statics);
                }
                Shape::Reference(Strength::Soft) if self.keeps_soft => {
                    self.mark(memory.reference(object, known.referent));
                }
                Shape::Reference(Strength::Soft | Strength::Weak) => self.weak.push(object),
                Shape::Reference(Strength::Phantom) => self.phantom.push(object),
            }
        }
    }

    fn mark_row(&mut self, object: Ref, offset: u32, count: u32) {
        for word in self.vm.heap.memory.words(object, offset, count) {
            self.mark(Ref::from_word(word.load(Relaxed)));
        }
    }
}

/// The runs of lines in `range` that no marked object touches.
fn gaps(vm: &Vm, mut range: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    let Heap { starts, .. } = &vm.heap;
    core::iter::from_fn(move || {
        while !range.is_empty() {
            let mut start = starts.first_unused(range.clone());
            let end = starts.first_used(start..range.end);
            // An object that starts in the line before may reach into these, or right across them.
            if start > range.start
                && let Some(last) = starts.last_in(start - LINE)
            {
                start = (last.address() + vm.size_of(last)).next_multiple_of(LINE);
            }
            range.start = end;
            if start < end {
                return Some(start..end);
            }
        }
        None
    })
}
