//! An output whose reader may stall, as `less` does, without making us deaf to clock and signals.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

use crate::script::GLANCE;

/// Writes on a thread of its own, and waits for that only until it is told to give up.
pub struct Outlet<F> {
    pieces: Sender<Vec<u8>>,
    written: Receiver<io::Result<()>>,
    gives_up: F,
    has_given_up: bool,
}

impl<F: Fn() -> bool> Outlet<F> {
    /// Once `gives_up` has said so during a write, that and all later ones fail with `TimedOut`.
    pub fn new(mut output: impl Write + Send + 'static, gives_up: F) -> Self {
        let ((pieces, to_write), (results, written)) = (channel::<Vec<u8>>(), channel());
        std::thread::spawn(move || {
            let mut write = |piece: Vec<u8>| output.write_all(&piece).and_then(|()| output.flush());
            to_write
                .iter()
                .try_for_each(|piece| results.send(write(piece)))
        });
        Self {
            pieces,
            written,
            gives_up,
            has_given_up: false,
        }
    }
}

impl<F: Fn() -> bool> Write for Outlet<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_given_up {
            self.pieces.send(bytes.into()).map_err(io::Error::other)?;
        }
        while !self.has_given_up {
            match self.written.recv_timeout(GLANCE) {
                Err(RecvTimeoutError::Timeout) => self.has_given_up = (self.gives_up)(),
                result => return result.map_err(io::Error::other)?.map(|()| bytes.len()),
            }
        }
        Err(ErrorKind::TimedOut.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn it_gives_up_on_a_pipe_that_nobody_empties() {
    let (_reader, writer) = io::pipe().unwrap();
    let mut outlet = Outlet::new(writer, || true);
    for piece in [vec![0; 4 << 20], vec![0]] {
        assert_eq!(
            outlet.write(&piece).unwrap_err().kind(),
            ErrorKind::TimedOut
        );
    }
}
