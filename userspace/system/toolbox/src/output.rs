//! Standard output with a buffer, which is flushed when the command ends.
//!
//! A command that goes on to wait for something calls [`flush`] first.

use alloc::vec::Vec;
use sys::fd::Fd;
use sys::sync::Mutex;

/// Like `print!`, through the buffer. It returns from the command if the output is broken.
macro_rules! out {
    ($($text:tt)*) => { $crate::output::write(alloc::format!($($text)*).as_bytes())? };
}

/// Like [`out!`], with a newline.
macro_rules! outln {
    ($($text:tt)*) => {{
        out!($($text)*);
        $crate::output::write(b"\n")?
    }};
}

const CAPACITY: usize = 16 * 1024;

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Adds bytes to the output.
pub fn write(bytes: &[u8]) -> sys::Result<()> {
    let mut buffer = BUFFER.lock();
    buffer.extend_from_slice(bytes);
    let is_full = buffer.len() >= CAPACITY;
    drop(buffer);
    if is_full { flush() } else { Ok(()) }
}

/// Sends what has been written so far.
pub fn flush() -> sys::Result<()> {
    let mut buffer = BUFFER.lock();
    let result = Fd::STDOUT.write_all(&buffer);
    buffer.clear();
    result
}
