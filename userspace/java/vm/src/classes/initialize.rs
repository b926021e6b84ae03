//! Runs a class's static initialiser exactly once, by the rules of JLS 12.4.2.
//! Android: `ClassLinker::InitializeClass`.
//!
//! ```text
//! LINKED ─▶ RUNNING, with the thread's id ─┬─▶ INITIALIZED
//!                                          └─▶ FAILED
//! ```
//!
//! Other threads wait meanwhile. The thread that runs it goes on, and sees the class half done.

use super::{Class, Method};
use crate::exceptions::*;
use crate::threads::State;
use crate::{Ref, Thread, Value};
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use dex::access;
use dex::value::Value as Constant;
use sys::sync::{futex_wait, futex_wake};

const LINKED: u32 = 0;
const INITIALIZED: u32 = 1;
const FAILED: u32 = 2;
const RUNNING: u32 = 1 << 30;
/// Added to `RUNNING` by a thread that goes to sleep.
const AWAITED: u32 = 1 << 31;

impl Class {
    #[inline]
    pub(crate) fn is_initialized(&self) -> bool {
        self.status.load(Acquire) == INITIALIZED
    }

    fn has_default_methods(&self) -> bool {
        let has_a_body = |method: &Method| method.access & (access::ABSTRACT | access::STATIC) == 0;
        self.methods.iter().any(has_a_body)
    }
}

impl Thread {
    /// Returns when the class is initialised, or at once if this thread is doing just that.
    #[inline]
    pub fn initialize(&mut self, class: &'static Class) -> Outcome<()> {
        if class.is_initialized() {
            Ok(())
        } else {
            self.initialize_once(class)
        }
    }

    fn initialize_once(&mut self, class: &'static Class) -> Outcome<()> {
        let (status, ours) = (&class.status, RUNNING | self.id);
        while let Err(seen) = status.compare_exchange(LINKED, ours, Acquire, Acquire) {
            if seen == INITIALIZED || seen & !AWAITED == ours {
                return Ok(());
            }
            if seen == FAILED {
                return Err(match Ref::from_word(class.failure.load(Relaxed)) {
                    Some(first) => self.throw_because(NO_CLASS_DEF_FOUND, class, Thrown(first)),
                    None => self.throw(NO_CLASS_DEF_FOUND, class),
                });
            }
            if status
                .compare_exchange(seen, seen | AWAITED, Relaxed, Relaxed)
                .is_ok()
            {
                self.blocking_as(State::Waiting, None, || {
                    futex_wait(status, seen | AWAITED, None)
                });
            }
        }

        let outcome = self.scope(|thread| thread.run_initializers(class));
        match outcome {
            Err(thrown) => class.failure.store(thrown.0.address(), Relaxed),
            Ok(()) if class.is_instantiable() && !class.has_finalizer => {
                class.quick_size.store(
                    class.size.next_multiple_of(8),
                    core::sync::atomic::Ordering::Release,
                );
            }
            Ok(()) => {}
        }
        let end = if outcome.is_ok() { INITIALIZED } else { FAILED };
        if status.swap(end, AcqRel) & AWAITED != 0 {
            futex_wake(status, i32::MAX);
        }
        outcome
    }

    fn run_initializers(&mut self, class: &'static Class) -> Outcome<()> {
        self.check_native_stack()?;
        self.set_constants(class)?;
        if !class.is_interface() {
            class
                .superclass
                .map(|parent| self.initialize(parent))
                .transpose()?;
            let inherited = class
                .superclass
                .map_or(0, |parent| parent.implemented.len());
            for row in &class.implemented[inherited..] {
                if row.interface.has_default_methods() {
                    self.initialize(row.interface)?;
                }
            }
        }
        let Some(initializer) = class
            .methods_named("<clinit>".into())
            .find(|method| method.is_static())
        else {
            return Ok(());
        };
        match self.call(initializer, &[]) {
            Err(thrown) if !self.is_thrown(thrown, ERROR) => {
                Err(self.throw_wrapped(EXCEPTION_IN_INITIALIZER, thrown))
            }
            other => other.map(drop),
        }
    }

    /// Gives the first static fields the values that the file has for them.
    fn set_constants(&mut self, class: &'static Class) -> Outcome<()> {
        let Some((dex, definition)) = class.definition.filter(|_| class.static_count != 0) else {
            return Ok(());
        };
        let damaged = |thread: &mut Self, damage| {
            thread.throw(
                CLASS_FORMAT,
                format_args!("{class} in {}: {damage}", dex.location),
            )
        };
        let constants = dex
            .file
            .static_values(definition)
            .map_err(|damage| damaged(self, damage.0))?;
        let mirror = self.mirror_of(class)?;
        for (field, constant) in core::iter::zip(&class.fields[..class.static_count], constants) {
            let value = match (field.letter, constant) {
                (b'L', Constant::Null) => continue,
                (b'L', Constant::String(index)) => self.resolve_string(dex, index)?.into(),
                (b'L', Constant::Type(index)) => {
                    let named = self.resolve_type(dex, index)?;
                    self.mirror_of(named)?.into()
                }
                (letter, Constant::Primitive(_, bits)) if letter != b'L' => Value(bits),
                _ => return Err(damaged(self, "a static field has a value of another type")),
            };
            self.vm.write(
                mirror,
                self.vm.known().statics + field.offset,
                field.letter,
                value,
            );
        }
        Ok(())
    }
}
