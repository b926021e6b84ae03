//! Native methods: Java methods that Rust implements. Android: `JNINativeMethod`,
//! `art/runtime/native`.
//!
//! A table gives, for a class, each method's name and its function. The function's own types say
//! which overload it is, and convert its arguments. Unless the method is static, `this` comes
//! first.
//!
//! ```
//! use vm::{Outcome, Thread, natives, natives::Natives};
//!
//! // private static native String greet(String name, int times);
//! fn greet(_: &mut Thread, name: String, times: i32) -> Outcome<String> {
//!     Ok(format!("Hello, {name}! ").repeat(times as usize))
//! }
//!
//! const NATIVES: &[Natives] = natives! {
//!     "Lorg/example/Greeter;" { "greet" => greet }
//! };
//! ```
//!
//! Differs from Android: there is no JNI and no `dlopen`, so every table is compiled in, and binds
//! only classes of the boot class path. Those here are the ones that need the machine's insides.

mod annotations;
mod binding;
mod class;
mod intrinsics;
mod members;
mod object;
mod reflect;
mod runtime;
mod thread;
mod unsafe_access;

pub use binding::{Bind, JavaType, shorty_of};

use crate::{Method, Outcome, Thread, Value, Vm};
use dex::access;

pub(crate) const BUILT_IN: &[&[Natives]] = &[
    annotations::NATIVES,
    class::NATIVES,
    members::NATIVES,
    object::NATIVES,
    reflect::NATIVES,
    runtime::NATIVES,
    thread::NATIVES,
    unsafe_access::NATIVES,
];

/// The native methods of one class.
pub struct Natives {
    /// Its descriptor.
    pub class: &'static str,
    /// In any order.
    pub methods: &'static [Native],
}

/// One row of a table.
pub struct Native {
    /// The method's name.
    pub name: &'static str,
    /// What it does.
    pub function: Function,
}

/// Both kinds get the words of the call's arguments.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Function {
    /// The body of a `native` method. Its shorty has an `L` for `this` too.
    Native {
        shorty: &'static [u8],
        call: fn(&mut Thread, &[u32]) -> Outcome<Value>,
    },
    /// A quicker way to do what a method's bytecode does, which may decline and leave it to that.
    Intrinsic {
        signature: &'static str,
        call: fn(&Vm, &[u32]) -> Option<Value>,
    },
}

/// Writes a table of [`Natives`](natives/struct.Natives.html).
#[macro_export]
macro_rules! natives {
    ($($class:literal { $($name:literal => $function:expr),* $(,)? })*) => {
        &[$($crate::natives::Natives {
            class: $class,
            methods: &[$($crate::natives::Native {
                name: $name,
                function: $crate::natives::Function::Native {
                    shorty: $crate::natives::shorty_of(&$function),
                    call: |thread, words| $crate::natives::Bind::call($function, thread, words),
                },
            }),*],
        }),*]
    };
}

impl Native {
    fn implements(&self, method: &Method) -> bool {
        method.name() == self.name
            && match (self.function, method.signature()) {
                (Function::Intrinsic { signature, .. }, actual) => actual.is(signature),
                (Function::Native { shorty, .. }, actual) => {
                    let (result, parameters) =
                        actual.shorty().split_at_checked(1).unwrap_or_default();
                    let this: &[u8] = if method.is_static() { b"" } else { b"L" };
                    result.iter().chain(this).chain(parameters).eq(shorty)
                }
            }
    }
}

impl Vm {
    /// What Rust has to run in place of a method.
    pub(crate) fn find_native(&self, method: &Method) -> Option<&'static Native> {
        if method.is_proxy {
            return Some(&reflect::PROXY_METHOD);
        }
        let class = Some(method.class()).filter(|class| class.loader.object.is_none())?;
        let in_table = |table: &'static Natives| {
            let methods = if class.descriptor == table.class {
                table.methods
            } else {
                &[]
            };
            methods.iter().find(|native| native.implements(method))
        };
        if method.access & access::NATIVE == 0 {
            return intrinsics::TABLES.iter().find_map(in_table);
        }
        self.natives.lock().iter().rev().copied().find_map(in_table)
    }

    /// The native methods, of the classes loaded so far, that no table has.
    pub fn unbound_natives(&self) -> impl Iterator<Item = &'static Method> {
        let methods = self.classes.all().flat_map(|class| class.methods);
        methods.filter(|method| {
            method.access & access::NATIVE != 0 && self.find_native(method).is_none()
        })
    }
}
