//! QEMU: its command line, and the two ways to sit at its serial console. A person gets
//! [`run_in_terminal`]; a test or a benchmark gets a [`Session`].

mod disk;
mod machine;
mod qmp;
mod session;
mod tape;
mod terminal;
mod transcript;
mod window;

pub use disk::{DISK_SIZE, Disk};
pub use machine::{Display, Machine, QEMU, SCREEN};
pub use qmp::Qmp;
pub use session::Session;
pub use tape::Tape;
pub use terminal::run_in_terminal;
pub use transcript::Transcript;
