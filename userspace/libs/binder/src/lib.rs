//! Carries the `parcel` crate's calls between processes. Android: libbinder.
//!
//! ```text
//! proxy ─ thread_state ─ driver ═ /dev/binder ═ driver ─ thread_state ─ published ─ your object
//! ```
//!
//! A server publishes an object and lends the driver threads. A client looks the object up:
//!
//! ```ignore
//! binder::services::add("echo", Strong::<dyn IEcho>::new(Arc::new(Echo)).as_binder())?;
//! binder::join_thread_pool();
//!
//! binder::services::wait_for::<dyn IEcho>("echo").echo("hello")?;
//! ```
//!
//! The device is opened on first use, so zygote can hold this code and still fork safely.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

extern crate alloc;

pub mod caller;
#[allow(unsafe_code)]
mod driver;
pub mod file;
mod flatten;
mod identity;
pub mod pieces;
mod pool;
mod proxy;
mod published;
pub mod services;
mod shares;
mod thread_state;
mod trace;

pub use identity::{CallingIdentity, calling_pid, calling_uid, clear_calling_identity};
pub use pool::{
    block_until_thread_available, join_thread_pool, set_max_threads, start_thread_pool,
};
pub use published::become_context_manager;
pub use trace::{MethodNames, set_method_names};
