//! What system_server and zygote say over `/dev/socket/zygote`.
//! Android: `ZygoteProcess` and `ZygoteConnection`.
//!
//! ```text
//! request   6⏎--runtime-args⏎--setuid=10003⏎--setgid=10003⏎--nice-name=org.example⏎
//!           android.app.ActivityThread⏎seq=7⏎
//! reply     the pid, as a big-endian int32, and one byte that says "no wrapper"
//! ```
//!
//! It is a socket, and not binder, because zygote must have only one thread when it forks.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod arguments;
mod client;
mod framing;

pub use arguments::{Arguments, Refusal, Request};
pub use client::ZygoteProcess;
pub use framing::{Decoder, MAX_ARGUMENTS, MAX_REQUEST_SIZE, encode};

/// The name of the socket that init makes for zygote.
pub const SOCKET_NAME: &str = "zygote";
/// The class whose `main` an app's process enters.
pub const ACTIVITY_THREAD: &str = "android.app.ActivityThread";
/// The class whose `main` zygote's first child enters.
pub const SYSTEM_SERVER: &str = "com.android.server.SystemServer";
