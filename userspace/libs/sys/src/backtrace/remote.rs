//! The stacks of a process that lives on. Android: `libdebuggerd_client`, and the handler that
//! bionic's linker installs in each process.
//!
//! The asker listens on a socket named after its pid, and sends a thread a signal. Wherever that
//! thread is, spinning or blocked, its handler connects and writes its frames.
//!
//! Differs from Android: no `crash_dump` stops the process and reads its memory, so the threads
//! answer one after the other, and a stopped process does not. The signal is SIGWINCH and not
//! 35, since a program with no handler ignores it.

use super::Backtrace;
use crate::io::StackText;
use crate::net::{Kind, Socket};
use crate::poll::READABLE;
use crate::process::{self, Pid};
use crate::signal::{self, Signal};
use crate::sync::{Mutex, MutexGuard};
use crate::time::{Duration, Instant};
use crate::{Errno, Result, calls};
use alloc::{string::String, vec::Vec};
use core::fmt::Write;
use core::sync::atomic::{AtomicU32, Ordering};

/// Asks a thread for its stack.
pub(crate) const REQUEST: Signal = Signal::WINCH;

/// An answer is cut off here.
const MOST_BYTES: usize = 256 * 1024;

static ANSWERS: AtomicU32 = AtomicU32::new(0);

/// How often this process has been interrupted to answer.
pub(crate) fn answer_count() -> u32 {
    ANSWERS.load(Ordering::Relaxed)
}

/// The 0 at the start makes it an abstract name, which is no file.
fn address(asker: Pid) -> StackText<32> {
    let mut name = StackText::new();
    let _ = write!(name, "\0debuggerd.{asker}");
    name
}

/// The way to the process `asker`, if it waits for stacks.
pub fn connect(asker: Pid) -> Option<Socket> {
    let socket = Socket::connect(&address(asker), Kind::Stream).ok()?;
    (socket.peer_credentials().ok()?.pid == asker).then_some(socket)
}

/// Runs in a signal handler, so it waits for no lock and leaves the heap alone.
pub(crate) fn answer(asker: Pid, backtrace: impl FnOnce() -> Backtrace) {
    ANSWERS.fetch_add(1, Ordering::Relaxed);
    // Nobody waits if the signal came from a terminal whose size has changed.
    let Some(socket) = connect(asker) else {
        return;
    };
    backtrace().for_each_frame(|frame| {
        let mut line = StackText::<512>::new();
        let _ = write!(line, "{frame}");
        let _ = socket.send_all(line.as_bytes());
        let _ = socket.send_all(b"\n");
    });
}

/// Asks for stacks. A process has one at a time.
pub struct Asker {
    socket: Socket,
    _turn: MutexGuard<'static, ()>,
}

impl Asker {
    /// Waits until no other thread of this process is asking.
    pub fn new() -> Result<Self> {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock();
        let socket = Socket::bind(&address(process::id()), Kind::Stream)?;
        socket.listen(8)?;
        Ok(Self { socket, _turn })
    }

    /// One thread's frames, a line each.
    pub fn native_stack(self, pid: Pid, tid: Pid, patience: Duration) -> Result<String> {
        calls::tgkill(pid, tid, REQUEST.0)?;
        self.receive(pid, patience)
    }

    /// What a Java VM says of its threads. SIGQUIT ends any other process.
    pub fn java_stacks(self, pid: Pid, patience: Duration) -> Result<String> {
        signal::kill(pid, Signal::QUIT)?;
        self.receive(pid, patience)
    }

    fn receive(self, pid: Pid, patience: Duration) -> Result<String> {
        let start = Instant::now();
        let wait = |socket: &Socket| match patience.checked_sub(start.elapsed()) {
            Some(left) if socket.wait_for(READABLE, Some(left))? => Ok(()),
            _ => Err(Errno::ETIMEDOUT),
        };
        let peer = loop {
            wait(&self.socket)?;
            let peer = self.socket.accept()?;
            if peer.peer_credentials()?.pid == pid {
                break peer;
            }
        };
        let (mut text, mut piece) = (Vec::new(), [0; 1024]);
        while text.len() < MOST_BYTES {
            wait(&peer)?;
            match peer.read(&mut piece)? {
                0 => break,
                length => text.extend_from_slice(&piece[..length]),
            }
        }
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}
