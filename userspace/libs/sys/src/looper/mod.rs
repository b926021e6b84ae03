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
//! A [`Handler`] may go to any thread, and takes work that is `Send`. A [`Looper`] stays on its own
//! thread, takes any work, and watches descriptors.
//!
//! No lock or borrow is held while a message or a listener runs, or is dropped. So either may post,
//! remove, watch, end its own watch, or run the loop again.
//!
//! Differs from Android: a message is a closure, and there are no barriers.

#![forbid(unsafe_code)]

mod handler;
mod queue;
mod running;

pub use handler::{Handler, spawn};
pub use queue::MessageId;
pub use running::{Looper, Watch};
