//! The exceptions that Rust code throws. Android: `common_throws.cc`.
//!
//! To Rust, an exception is the error of a `Result`, and `?` passes it on. The interpreter looks
//! for a handler when it gets one back.

#![allow(
    missing_docs,
    reason = "each constant is the descriptor of the class of its name"
)]

use crate::{Ref, Thread, Value};
use alloc::{format, string::String, string::ToString};
use core::fmt::Display;

pub const ABSTRACT_METHOD: &str = "Ljava/lang/AbstractMethodError;";
pub const ARITHMETIC: &str = "Ljava/lang/ArithmeticException;";
pub const ARRAY_INDEX_OUT_OF_BOUNDS: &str = "Ljava/lang/ArrayIndexOutOfBoundsException;";
pub const ARRAY_STORE: &str = "Ljava/lang/ArrayStoreException;";
pub const CLASS_CAST: &str = "Ljava/lang/ClassCastException;";
pub const CLASS_CIRCULARITY: &str = "Ljava/lang/ClassCircularityError;";
pub const CLASS_FORMAT: &str = "Ljava/lang/ClassFormatError;";
pub const CLASS_NOT_FOUND: &str = "Ljava/lang/ClassNotFoundException;";
pub const ERROR: &str = "Ljava/lang/Error;";
pub const EXCEPTION_IN_INITIALIZER: &str = "Ljava/lang/ExceptionInInitializerError;";
pub const ILLEGAL_ACCESS: &str = "Ljava/lang/IllegalAccessError;";
pub const ILLEGAL_ARGUMENT: &str = "Ljava/lang/IllegalArgumentException;";
pub const ILLEGAL_MONITOR_STATE: &str = "Ljava/lang/IllegalMonitorStateException;";
pub const INCOMPATIBLE_CLASS_CHANGE: &str = "Ljava/lang/IncompatibleClassChangeError;";
pub const INSTANTIATION: &str = "Ljava/lang/InstantiationException;";
pub const INSTANTIATION_ERROR: &str = "Ljava/lang/InstantiationError;";
pub const INTERRUPTED: &str = "Ljava/lang/InterruptedException;";
pub const INVOCATION_TARGET: &str = "Ljava/lang/reflect/InvocationTargetException;";
pub const IO: &str = "Ljava/io/IOException;";
pub const LINKAGE: &str = "Ljava/lang/LinkageError;";
pub const NEGATIVE_ARRAY_SIZE: &str = "Ljava/lang/NegativeArraySizeException;";
pub const NO_CLASS_DEF_FOUND: &str = "Ljava/lang/NoClassDefFoundError;";
pub const NO_SUCH_FIELD: &str = "Ljava/lang/NoSuchFieldError;";
pub const NO_SUCH_METHOD: &str = "Ljava/lang/NoSuchMethodError;";
pub const NULL_POINTER: &str = "Ljava/lang/NullPointerException;";
pub const OUT_OF_MEMORY: &str = "Ljava/lang/OutOfMemoryError;";
pub const STACK_OVERFLOW: &str = "Ljava/lang/StackOverflowError;";
pub const UNSATISFIED_LINK: &str = "Ljava/lang/UnsatisfiedLinkError;";
pub const VERIFY: &str = "Ljava/lang/VerifyError;";

/// Making an exception may throw another, and so on, but only this often.
const DEEPEST: u8 = 3;

/// An exception that nothing has caught yet.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Thrown(pub Ref);

/// What Java code, or Rust code that stands in for it, ends with.
pub type Outcome<T> = Result<T, Thrown>;

impl Thread {
    /// Makes an exception of a class of the platform. If that fails, it gives what the failure
    /// threw.
    pub fn throw(&mut self, class: &str, message: impl Display) -> Thrown {
        self.new_exception(class, &message)
            .map_or_else(|failure| failure, Thrown)
    }

    /// One with no message.
    pub fn throw_plain(&mut self, class: &str) -> Thrown {
        self.construct(class, &"", |thread| thread.new_object(class, "()V", &[]))
            .map_or_else(|failure| failure, Thrown)
    }

    /// One with a cause.
    pub(crate) fn throw_because(
        &mut self,
        class: &str,
        message: impl Display,
        cause: Thrown,
    ) -> Thrown {
        self.pin(cause.0);
        let thrown = self.throw(class, message);
        if self.vm.last_resort.get() != Some(&thrown.0) {
            self.set_field(thrown.0, "cause", cause.0);
        }
        thrown
    }

    /// One of a class that exists to carry another.
    pub(crate) fn throw_wrapped(&mut self, class: &str, cause: Thrown) -> Thrown {
        let cause = [self.pin(cause.0).into()];
        let wrap = |thread: &mut Self| thread.new_object(class, "(Ljava/lang/Throwable;)V", &cause);
        self.construct(class, &"", wrap)
            .map_or_else(|failure| failure, Thrown)
    }

    #[cold]
    pub(crate) fn throw_out_of_memory(&mut self, size: u64) -> Thrown {
        let usage = self.vm.heap.usage();
        let (free, limit) = (usage.limit - usage.used, usage.limit);
        let message = format_args!(
            "Failed to allocate a {size} byte allocation with {free} free bytes, \
             growth limit {limit}"
        );
        self.throw(OUT_OF_MEMORY, message)
    }

    #[cold]
    pub(crate) fn new_exception(&mut self, class: &str, message: &dyn Display) -> Outcome<Ref> {
        self.construct(class, message, |thread| {
            let message: Value = thread.new_string(&message.to_string())?.into();
            thread.new_object(class, "(Ljava/lang/String;)V", &[message])
        })
    }

    /// Meanwhile the thread may use the room that the heap and its stacks hold back for this.
    fn construct(
        &mut self,
        class: &str,
        message: &dyn Display,
        make: impl FnOnce(&mut Self) -> Outcome<Ref>,
    ) -> Outcome<Ref> {
        if self.throwing == DEEPEST || !self.vm.has_started() {
            let last_resort = self.vm.last_resort.get();
            let last_resort =
                last_resort.unwrap_or_else(|| panic!("the VM cannot start: {class} {message}"));
            return Err(Thrown(*last_resort));
        }
        self.throwing += 1;
        self.stack.allow_reserve(true);
        let exception = make(self);
        self.throwing -= 1;
        self.stack.allow_reserve(self.is_throwing());
        exception
    }

    pub(crate) fn is_throwing(&self) -> bool {
        self.throwing != 0
    }

    /// Whether an exception is an instance of a class of the platform.
    pub fn is_thrown(&self, thrown: Thrown, class: &str) -> bool {
        let mut classes = self.vm.class_of(thrown.0).lineage();
        classes.any(|one| one.descriptor == class && one.loader.object.is_none())
    }

    /// An exception's class and message, and then those of its causes. It runs no Java, so it works
    /// when nothing else does.
    pub fn describe(&self, thrown: Thrown) -> String {
        let vm = self.vm;
        let cause_of = |&exception: &Ref| {
            vm.field(exception, "cause")
                .object()
                .filter(|&cause| cause != exception)
        };
        let one = |exception| match vm.field(exception, "detailMessage").object() {
            Some(message) => format!("{}: {}", vm.class_of(exception), vm.string_text(message)),
            None => vm.class_of(exception).pretty_name(),
        };
        let chain = core::iter::successors(Some(thrown.0), cause_of).take(8);
        chain
            .map(one)
            .collect::<alloc::vec::Vec<_>>()
            .join("\nCaused by: ")
    }
}
