//! A thread that runs Java. Android: `art::Thread`, and the `JNIEnv` that goes with it.
//!
//! Each is a thread of the kernel. It has two stacks: the machine's, for Rust code, and one of its
//! own for Java frames. Its *peer* is the `java.lang.Thread` that stands for it.

mod dump;
mod life;
mod list;
mod monitor;
mod safepoint;
mod sleep;

pub use list::{Shared, State, ThreadList};
pub use monitor::{WaitSets, try_enter, try_exit};
pub use safepoint::Mutators;

use crate::heap::Buffer;
use crate::interpreter::Stack;
use crate::{Outcome, Ref, Vm};
use alloc::{sync::Arc, vec::Vec};
use dex::Mutf8;

/// The calling thread's way into the machine.
pub struct Thread {
    pub(crate) vm: &'static Vm,
    /// What a monitor that it holds has in its lock word. It is never 0.
    pub(crate) id: u32,
    pub(crate) shared: Arc<Shared>,
    pub(crate) stack: Stack,
    pub(crate) buffer: Buffer,
    /// The objects that Rust code may be holding. JNI: local references.
    pub(crate) pins: Vec<Ref>,
    /// The exception that is on its way to a handler.
    pub(crate) exception: Option<Ref>,
    /// How many exceptions the machine is constructing, one within another.
    pub(crate) throwing: u8,
    /// The classes whose supertypes it is loading, each with the id of its loader.
    pub(crate) defining: Vec<(u32, Mutf8<'static>)>,
}

impl Thread {
    /// The machine that it belongs to.
    pub fn vm(&self) -> &'static Vm {
        self.vm
    }

    /// Keeps an object alive until the native method returns, or the scope ends.
    #[inline]
    pub fn pin(&mut self, object: Ref) -> Ref {
        self.pins.push(object);
        object
    }

    /// Lets go of all that `work` pins, but for an exception. JNI: `PushLocalFrame`.
    #[inline]
    pub fn scope<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let before = self.pins.len();
        let outcome = work(self);
        self.pins.truncate(before);
        outcome.inspect_err(|thrown| self.pins.push(thrown.0))
    }
}
