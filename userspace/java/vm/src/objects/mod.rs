//! Java's objects as Rust code makes and reads them. Android: the `mirror` classes, and JNI.

mod arrays;
mod boxes;
pub mod exceptions;
pub mod known;
pub mod stack_trace;
pub mod strings;

use crate::value::is_wide;
use crate::{Class, Outcome, Ref, Thread, Value, Vm};
use core::sync::atomic::Ordering::SeqCst;

impl Vm {
    /// Reads a field, whose type has this letter, as if it were volatile.
    pub(crate) fn read(&self, object: Ref, offset: u32, letter: u8) -> Value {
        let memory = &self.heap.memory;
        Value(if is_wide(letter) {
            memory.wide(object, offset).load(SeqCst)
        } else {
            memory.word(object, offset).load(SeqCst).into()
        })
    }

    /// Writes a field in the same way.
    pub(crate) fn write(&self, object: Ref, offset: u32, letter: u8, value: Value) {
        let memory = &self.heap.memory;
        if is_wide(letter) {
            memory.wide(object, offset).store(value.0, SeqCst);
        } else {
            memory.word(object, offset).store(value.word(), SeqCst);
        }
    }

    /// Like [`Thread::field`], but it pins nothing.
    pub(crate) fn field(&self, object: Ref, name: &str) -> Value {
        let field = self.class_of(object).known_field(name);
        self.read(object, field.offset, field.letter)
    }
}

impl Thread {
    /// The value of a field that a class of the platform declares.
    ///
    /// # Panics
    /// If the object has no such field.
    pub fn field(&mut self, object: Ref, name: &str) -> Value {
        let field = self.vm.class_of(object).known_field(name);
        let value = self.vm.read(object, field.offset, field.letter);
        self.pin_value(value, field.letter)
    }

    /// Sets such a field.
    pub fn set_field(&mut self, object: Ref, name: &str, value: impl Into<Value>) {
        let field = self.vm.class_of(object).known_field(name);
        self.vm
            .write(object, field.offset, field.letter, value.into());
    }

    pub(crate) fn pin_value(&mut self, value: Value, letter: u8) -> Value {
        if letter == b'L' {
            self.pins.extend(value.object());
        }
        value
    }

    /// An instance whose constructor has not run. JNI: `AllocObject`.
    pub fn new_blank(&mut self, class: &'static Class) -> Outcome<Ref> {
        if !class.is_instantiable() {
            return Err(self.throw(exceptions::INSTANTIATION, class));
        }
        self.initialize(class)?;
        self.allocate(class, class.size.into())
    }

    /// An instance of a class of the platform, by the constructor with this signature.
    pub fn new_object(
        &mut self,
        class: &str,
        signature: &str,
        arguments: &[Value],
    ) -> Outcome<Ref> {
        let class = self.find_boot_class(class)?;
        let constructor = self.find_method(class, "<init>", signature)?;
        let object = self.new_blank(class)?;
        self.call(constructor, &[&[object.into()], arguments].concat())?;
        Ok(object)
    }
}
