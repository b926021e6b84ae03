//! The virtual machine that runs DEX code. Android: ART, `libart.so`.
//!
//! | folder | has | in ART |
//! | --- | --- | --- |
//! | `classes` | loading, linking and initialising | `ClassLinker` |
//! | `interpreter` | the frames, and what each instruction does | `mterp` |
//! | `heap` | allocation, and the collector | `gc::Heap` |
//! | `objects` | arrays, strings and exceptions, as Rust code makes and reads them | `mirror` |
//! | `threads` | threads, safepoints and monitors | `Thread`, `Monitor` |
//! | `natives` | native methods, and how tables of them are bound | `native` |
//!
//! [`Vm::create`] gives the first [`Thread`], and all else is done through one: it is what JNI
//! calls a `JNIEnv`. Two rules hold for Rust code that has one:
//!
//! - A [`Ref`] that a `Thread` gives out is pinned, and so kept alive, until the native method
//!   returns or the [`scope`](Thread::scope) ends.
//! - Whatever may wait for long goes inside [`blocking`](Thread::blocking), or it would hold up the
//!   collector. For the same reason, no Rust lock is held across an allocation or a call of Java.
//!
//! Differs from Android: it only interprets, objects never move, and no class is ever unloaded.
//! There is no verifier of types, so code that passes a number off as a reference can crash its own
//! process.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

extern crate alloc;

mod classes;
mod heap;
mod interpreter;
pub mod natives;
mod objects;
mod threads;
mod value;
mod vm;

pub use classes::{Class, DexSource, Method};
pub use heap::Ref;
pub use objects::exceptions::{self, Outcome, Thrown};
pub use threads::Thread;
pub use value::Value;
pub use vm::{Options, Vm};
