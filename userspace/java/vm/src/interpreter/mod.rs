//! Runs a method's instructions. Android: `interpreter::Execute`, and `mterp`.
//!
//! The work is split in two. The loop in `fast` does what is common, with no checks but Java's own.
//! At anything else it stops: a name that is not yet resolved, a `null`, a full buffer. Then `slow`
//! deals with that one instruction in plain safe code, and the loop goes on.
//!
//! A call from Java to Java pushes a frame on the thread's Java stack and stays in the loop. Only a
//! native method that calls Java again makes the machine's own stack deeper.

mod debugger;
#[allow(unsafe_code)]
mod fast;
mod slow;
#[allow(unsafe_code)]
mod stack;
mod unwind;

pub use debugger::touch_lines;
pub use stack::{Frames, Stack};

use crate::classes::Body;
use crate::exceptions::{ILLEGAL_ARGUMENT, STACK_OVERFLOW};
use crate::natives::{Function, Native};
use crate::objects::stack_trace::Place;
use crate::value::is_wide;
use crate::{Class, Method, Outcome, Ref, Thread, Thrown, Value};
use alloc::vec::Vec;
use dex::access;
use fast::Stop;

impl Thread {
    /// Calls exactly this method. The first of `arguments` is `this`, unless it is static.
    /// JNI: `CallNonvirtualMethod` and `CallStaticMethod`.
    pub fn call(&mut self, method: &'static Method, arguments: &[Value]) -> Outcome<Value> {
        self.check_native_stack()?;
        let body = self.prepare(method)?;
        let shorty = method.signature().shorty();
        let (&result, parameters) = shorty.split_first().unwrap_or((&b'V', &[]));
        let this: &[u8] = if method.is_static() { b"" } else { b"L" };
        if arguments.len() != this.len() + parameters.len() {
            return Err(self.throw(
                ILLEGAL_ARGUMENT,
                format_args!("wrong number of arguments for {method}"),
            ));
        }
        let mut words = Vec::with_capacity(2 * arguments.len());
        for (&letter, argument) in this.iter().chain(parameters).zip(arguments) {
            words.push(argument.word());
            if is_wide(letter) {
                words.push((argument.0 >> 32) as u32);
            }
        }
        let value = match body {
            Body::Native(native) => self.call_native(method, native, &words),
            Body::Bytecode(code) => match self.stack.push_from_rust(method, code, &words) {
                Some(()) => self.execute(),
                None => Err(self.throw_stack_overflow()),
            },
        };
        let value = value.inspect_err(|thrown| self.pins.push(thrown.0))?;
        Ok(self.pin_value(value, result))
    }

    /// Calls a static method of a class of the platform.
    pub fn call_static(
        &mut self,
        class: &str,
        name: &str,
        signature: &str,
        arguments: &[Value],
    ) -> Outcome<Value> {
        let class = self.find_boot_class(class)?;
        let method = self.find_method(class, name, signature)?;
        self.call(method, arguments)
    }

    /// Calls the method that `this` has of that name and signature.
    pub fn call_virtual(
        &mut self,
        this: Ref,
        name: &str,
        signature: &str,
        arguments: &[Value],
    ) -> Outcome<Value> {
        let class = self.vm.class_of(this);
        let named = self.find_method(class, name, signature)?;
        let method = self.select(class, named)?;
        self.call(method, &[&[this.into()], arguments].concat())
    }

    /// Runs the top frame until it returns, or throws out of itself. gdb shows Java frames below
    /// it.
    #[inline(never)]
    fn execute(&mut self) -> Outcome<Value> {
        let pinned = self.pins.len();
        debugger::method_entered(self);
        loop {
            let step = match fast::run(self) {
                Stop::Returned => return Ok(self.stack.return_to_rust()),
                Stop::NeedsHelp => slow::step(self),
                Stop::Threw => self
                    .exception
                    .map_or(Ok(()), |exception| Err(Thrown(exception))),
                Stop::Unsupported => Err(slow::unsupported(self)),
                Stop::Entered => {
                    debugger::method_entered(self);
                    self.safepoint();
                    Ok(())
                }
                Stop::Safepoint => {
                    self.safepoint();
                    Ok(())
                }
            };
            let outcome = step.or_else(|thrown| self.unwind(thrown));
            // All that the step made and Java still needs is in a register by now.
            self.pins.truncate(pinned);
            outcome?;
        }
    }

    /// A native method has a frame too, so that it shows in a stack trace. Its arguments are alive
    /// because its caller holds them.
    #[inline]
    fn call_native(
        &mut self,
        method: &'static Method,
        native: &Native,
        words: &[u32],
    ) -> Outcome<Value> {
        let Function::Native { call, .. } = native.function else {
            unreachable!("an intrinsic stands in only for bytecode");
        };
        if self.stack.push_native(method).is_none() {
            return Err(self.throw_stack_overflow());
        }
        debugger::method_entered(self);
        let outcome = if method.access & access::SYNCHRONIZED == 0 {
            self.scope(|thread| call(thread, words))
        } else {
            self.call_synchronized(method, words, call)
        };
        self.stack.pop();
        outcome
    }

    #[cold]
    fn call_synchronized(
        &mut self,
        method: &Method,
        words: &[u32],
        call: fn(&mut Self, &[u32]) -> Outcome<Value>,
    ) -> Outcome<Value> {
        self.scope(|thread| {
            let this = words
                .first()
                .and_then(|&word| Ref::from_word(word))
                .filter(|_| !method.is_static());
            let monitor = this.map_or_else(|| thread.mirror_of(method.class()), Ok)?;
            thread.monitor_enter(monitor)?;
            let outcome = call(thread, words);
            thread.monitor_exit(monitor).and(outcome)
        })
    }

    /// For Rust code that may come back to itself without end.
    #[inline]
    pub(crate) fn check_native_stack(&mut self) -> Outcome<()> {
        if self.stack.has_native_room() {
            Ok(())
        } else {
            Err(self.throw_stack_overflow())
        }
    }

    #[cold]
    fn throw_stack_overflow(&mut self) -> Thrown {
        let size = self.stack.size() >> 10;
        self.throw(STACK_OVERFLOW, format_args!("stack size {size}KB"))
    }

    /// Where each of its frames is, from the innermost on.
    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        self.stack.frames().iter().map(|frame| frame.place)
    }

    /// The class of the method that is `depth` calls out, where 0 is the native method that asks.
    /// Reflection's own frames do not count.
    pub fn class_at_depth(&self, depth: usize) -> Option<&'static Class> {
        let is_reflection = |method: &Method| {
            method.class().descriptor == "Ljava/lang/reflect/Method;" && method.name() == "invoke"
        };
        let mut methods = self.places().map(|place| place.method);
        let asker = methods.next();
        asker
            .into_iter()
            .chain(methods.filter(|method| !is_reflection(method)))
            .nth(depth)
            .map(Method::class)
    }
}
