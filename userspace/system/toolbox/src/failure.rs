//! How a command ends.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;

/// What a command's function returns. `?` turns any error or text into a [`Failure`].
pub type Outcome<T = ()> = Result<T, Failure>;

/// Why a command does not end with status 0.
pub enum Failure {
    /// Prints `NAME: MESSAGE`. The status is 1.
    Message(String),
    /// Prints that, and then the command's usage. The status is 2.
    Usage(String),
    /// All has been said, and this is the status.
    Status(i32),
}

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Message(error.to_string())
    }
}

impl Failure {
    /// A complaint about the arguments.
    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }
}

/// For a command that answers by its status: 0 if something holds, and else 1.
pub fn succeed_if(holds: bool) -> Outcome {
    holds.then_some(()).ok_or(Failure::Status(1))
}

/// Says what an error is about, as in `cat: /x: No such file or directory`.
pub trait About<T> {
    /// Puts `subject` before the error.
    fn about(self, subject: impl Display) -> Outcome<T>;
}

impl<T, E: Display> About<T> for Result<T, E> {
    fn about(self, subject: impl Display) -> Outcome<T> {
        self.map_err(|error| Failure::Message(format!("{subject}: {error}")))
    }
}
