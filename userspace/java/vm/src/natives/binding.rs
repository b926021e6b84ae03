//! Turns the words of a call into the arguments of a Rust function, and its result back.
//! Android: the generic JNI trampoline.

use crate::exceptions::{ILLEGAL_ARGUMENT, NULL_POINTER};
use crate::{Class, Outcome, Ref, Thread, Value};
use alloc::string::String;

/// A Rust type that a native method can take or return.
///
/// | Rust | Java |
/// | --- | --- |
/// | `()`, `bool`, `i8`, `u16`, `i16` | `void`, `boolean`, `byte`, `char`, `short` |
/// | `i32`, `i64`, `f32`, `f64` | `int`, `long`, `float`, `double` |
/// | `Ref`, `String`, `&'static Class` | any object, a `String`, a `Class`; `null` throws |
/// | `Option` of one of those three | the same, or `null` |
pub trait JavaType: Sized {
    /// Its letter in a shorty.
    const LETTER: u8;

    /// Converts an argument.
    fn from_java(thread: &mut Thread, value: Value) -> Outcome<Self>;

    /// Converts a result.
    fn into_java(self, thread: &mut Thread) -> Outcome<Value>;
}

macro_rules! primitives {
    ($($kind:ty: $letter:literal, $from:expr;)*) => {$(
        impl JavaType for $kind {
            const LETTER: u8 = $letter;

            #[inline(always)]
            fn from_java(_: &mut Thread, value: Value) -> Outcome<Self> {
                Ok($from(value))
            }

            #[inline(always)]
            fn into_java(self, _: &mut Thread) -> Outcome<Value> {
                Ok(self.into())
            }
        }
    )*};
}

primitives! {
    (): b'V', |_| ();
    bool: b'Z', Value::boolean;
    i8: b'B', |value: Value| value.int() as i8;
    u16: b'C', |value: Value| value.int() as u16;
    i16: b'S', |value: Value| value.int() as i16;
    i32: b'I', Value::int;
    i64: b'J', Value::long;
    f32: b'F', Value::float;
    f64: b'D', Value::double;
}

impl JavaType for Ref {
    const LETTER: u8 = b'L';

    #[inline(always)]
    fn from_java(thread: &mut Thread, value: Value) -> Outcome<Self> {
        value
            .object()
            .ok_or_else(|| thread.throw_plain(NULL_POINTER))
    }

    #[inline(always)]
    fn into_java(self, _: &mut Thread) -> Outcome<Value> {
        Ok(self.into())
    }
}

impl JavaType for String {
    const LETTER: u8 = b'L';

    fn from_java(thread: &mut Thread, value: Value) -> Outcome<Self> {
        Ok(thread.vm.string_text(Ref::from_java(thread, value)?))
    }

    fn into_java(self, thread: &mut Thread) -> Outcome<Value> {
        thread.new_string(&self).map(Value::from)
    }
}

impl JavaType for &'static Class {
    const LETTER: u8 = b'L';

    #[inline]
    fn from_java(thread: &mut Thread, value: Value) -> Outcome<Self> {
        let class = thread.vm.class_in(Ref::from_java(thread, value)?);
        class.ok_or_else(|| thread.throw(ILLEGAL_ARGUMENT, "not a class"))
    }

    #[inline]
    fn into_java(self, thread: &mut Thread) -> Outcome<Value> {
        thread.mirror_of(self).map(Value::from)
    }
}

impl<T: JavaType> JavaType for Option<T> {
    const LETTER: u8 = b'L';

    #[inline(always)]
    fn from_java(thread: &mut Thread, value: Value) -> Outcome<Self> {
        value
            .object()
            .map(|_| T::from_java(thread, value))
            .transpose()
    }

    #[inline(always)]
    fn into_java(self, thread: &mut Thread) -> Outcome<Value> {
        self.map_or(Ok(Value::NULL), |some| some.into_java(thread))
    }
}

/// A function that can be a native method. `Types` is its result and its parameters.
pub trait Bind<Types> {
    /// The letters of those types.
    const SHORTY: &'static [u8];

    /// Calls it with the words of a call.
    fn call(self, thread: &mut Thread, words: &[u32]) -> Outcome<Value>;
}

/// A function's shorty, for [`natives!`](crate::natives!).
pub const fn shorty_of<Types, F: Bind<Types>>(_function: &F) -> &'static [u8] {
    F::SHORTY
}

macro_rules! bind {
    ($($kind:ident $name:ident),*) => {
        impl<Function, R: JavaType, $($kind: JavaType),*> Bind<(R, $($kind),*)> for Function
        where
            Function: Fn(&mut Thread, $($kind),*) -> Outcome<R>,
        {
            const SHORTY: &'static [u8] = &[R::LETTER, $($kind::LETTER),*];

            #[inline(always)]
            fn call(self, thread: &mut Thread, mut _words: &[u32]) -> Outcome<Value> {
                $(let $name = $kind::from_java(thread, Value::take(&mut _words, $kind::LETTER))?;)*
                self(thread, $($name),*)?.into_java(thread)
            }
        }
    };
}

bind!();
bind!(A a);
bind!(A a, B b);
bind!(A a, B b, C c);
bind!(A a, B b, C c, D d);
bind!(A a, B b, C c, D d, E e);
bind!(A a, B b, C c, D d, E e, F f);
bind!(A a, B b, C c, D d, E e, F f, G g);
bind!(A a, B b, C c, D d, E e, F f, G g, H h);
