//! A thread's message loop. Android: `Looper`, `Handler`, `MessageQueue` and `HandlerThread`.
//!
//! ```text
//! any thread ─ Handler::post ─▶ queue, sorted by time ─▶ Looper::run ◀─ epoll ─ descriptors
//! ```
//!
//! ```no_run
//! use sys::time::Duration;
//!
//! let handler = sys::looper::spawn("worker")?;
//! let time_out = handler.post_delayed(Duration::from_secs(5), || sys::println!("too late"));
//! handler.remove(time_out);
//! # Ok::<(), sys::Errno>(())
//! ```
//!
//! Differs from Android: a message is a closure, and there are no barriers.

#![forbid(unsafe_code)]

mod handler;
mod queue;
mod running;

pub use handler::{Handler, spawn};
pub use queue::MessageId;
pub use running::{Looper, Watch};
