//! From a name in a DEX file to a class that can run. Android: `ClassLinker`.
//!
//! Nothing is done before an instruction needs it, and a failure is thrown at that instruction:
//!
//! | step | when | in |
//! | --- | --- | --- |
//! | *find* the file that has the class | something names it | `loader`, `dex_source` |
//! | *define* it: lay out its fields, and fill its vtable | then | `define`, `dispatch` |
//! | *resolve* a field or a method, and remember it | an instruction first runs | `resolve` |
//! | *initialise* it | an instance is made, or a static member used | `initialize` |
//! | *prepare* a method: check its code, or bind a native one | it is first called | `method` |

mod class;
mod define;
mod dex_cache;
mod dex_source;
mod dispatch;
mod initialize;
mod loader;
mod method;
mod resolve;
mod synthetic;

pub use class::{Class, Field, Shape, Strength};
pub use dex_cache::{DexCache, field_row};
pub use dex_source::DexSource;
pub use loader::Loader;
pub use method::{Body, Method};

use crate::heap::{Slot, layout, zeroed_table};
use crate::{Ref, Vm};
use alloc::{boxed::Box, vec, vec::Vec};
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;
use sys::sync::Mutex;

/// An id has 16 bits, and none is 0.
const IDS: usize = 1 << 16;

/// All the classes and class loaders of a machine.
pub struct Classes {
    /// An object's header has its class's place here.
    pub by_id: &'static [Slot<Class>],
    next_id: AtomicU32,
    pub boot: &'static Loader,
    /// By their ids. The first is `boot`.
    loaders: Mutex<Vec<&'static Loader>>,
}

impl Classes {
    pub fn new() -> sys::Result<Self> {
        let boot: &Loader = Box::leak(Box::default());
        let classes = Self {
            by_id: zeroed_table(IDS)?,
            next_id: AtomicU32::new(1),
            boot,
            loaders: Mutex::new(vec![boot]),
        };
        classes.define_primitives();
        Ok(classes)
    }

    /// Gives a class its id and a place for good. `None` if the ids have run out.
    fn install(&self, mut class: Class) -> Option<&'static Class> {
        class.id = self.next_id.fetch_add(1, Relaxed).try_into().ok()?;
        let class: &Class = Box::leak(Box::new(class));
        for method in class.methods {
            method.class.set(class);
        }
        Some(self.by_id[usize::from(class.id)].set(class))
    }

    pub fn all(&self) -> impl Iterator<Item = &'static Class> {
        let used = self.by_id.iter().take(self.next_id.load(Relaxed) as usize);
        used.filter_map(Slot::get)
    }

    /// No class is unloaded, so its `Class` object, which holds its static fields, is a root.
    pub fn visit_roots(&self, mut visit: impl FnMut(Option<Ref>)) {
        for class in self.all() {
            visit(class.mirror_if_made());
            visit(Ref::from_word(class.failure.load(Relaxed)));
        }
        self.loaders
            .lock()
            .iter()
            .for_each(|loader| visit(loader.object));
    }
}

impl Vm {
    /// An object's class.
    #[inline(always)]
    pub fn class_of(&self, object: Ref) -> &'static Class {
        let id = self.heap.memory.load(object, layout::CLASS);
        self.class_with_id(id).expect("a reference is to no object")
    }

    #[inline(always)]
    pub(crate) fn class_with_id(&self, id: u32) -> Option<&'static Class> {
        self.classes.by_id.get(id as usize)?.get()
    }

    /// The class that a `java.lang.Class` stands for.
    pub fn class_in(&self, mirror: Ref) -> Option<&'static Class> {
        self.class_with_id(self.heap.memory.load(mirror, self.known().class_id))
    }

    /// The bytes that an object takes.
    pub(crate) fn size_of(&self, object: Ref) -> u32 {
        let class = self.class_of(object);
        match (class.shape, class.element_shift()) {
            (Shape::Mirror, _) => {
                self.known().statics + self.class_in(object).map_or(0, |class| class.statics_size)
            }
            (_, Some(shift)) => layout::elements(shift) + (self.array_length(object) << shift),
            (_, None) => class.size,
        }
    }
}
