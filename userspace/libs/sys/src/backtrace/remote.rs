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
use crate::proc::Process;
use crate::process::{self, Pid};
use crate::signal::{self, Signal};
use crate::sync::Mutex;
use crate::time::{DateTime, Duration, Instant, since_epoch};
use crate::{Errno, Result, calls, fs};
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use core::sync::atomic::{AtomicU32, Ordering};

/// Asks a thread for its stack.
pub(crate) const REQUEST: Signal = Signal::WINCH;

/// Where askers listen. init.rc lets only root, the system and the shell make a name there.
const FOLDER: &str = "/dev/debuggerd";
/// A whole dump is cut off here.
const MOST_BYTES: usize = 256 * 1024;
/// How often a wait is broken off to see whether the thread is still there.
const LOOK_AGAIN: Duration = Duration::from_millis(100);

static ANSWERS: AtomicU32 = AtomicU32::new(0);

/// How often this process has been interrupted to answer.
pub(crate) fn answer_count() -> u32 {
    ANSWERS.load(Ordering::Relaxed)
}

fn address(asker: Pid) -> StackText<32> {
    let mut name = StackText::new();
    let _ = write!(name, "{FOLDER}/{asker}");
    name
}

/// The way to the process `asker`, if it waits for stacks.
pub fn connect(asker: Pid) -> Option<Socket> {
    // The kernel sends the signal too, when a terminal's size has changed.
    if asker <= 0 {
        return None;
    }
    let socket = Socket::try_connect(&address(asker), Kind::Stream).ok()?;
    (socket.peer_credentials().ok()?.pid == asker).then_some(socket)
}

/// Runs in a signal handler, so it waits for no lock and leaves the heap alone.
pub(crate) fn answer(asker: Pid, backtrace: impl FnOnce() -> Backtrace) {
    ANSWERS.fetch_add(1, Ordering::Relaxed);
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

/// What a process has said of itself.
pub struct Stacks {
    /// As `debuggerd -b` prints it and an ANR's trace has it.
    pub text: String,
    /// How many threads gave a stack.
    pub answered: usize,
}

/// Each thread's stack. A process that runs Java adds what its VM says. `patience` is for all of
/// it, since a process may have many threads and a handler of its own. It fails unless the caller
/// may send the process a signal. Android: `dump_backtrace_to_file_timeout`.
pub fn dump_stacks(pid: Pid, patience: Duration) -> Result<Stacks> {
    // A process has only the one name to listen at.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    signal::kill(pid, Signal(0))?;
    let (process, now) = (Process(pid), DateTime::from_epoch(since_epoch().as_secs()));
    let mut asker = Asker::listen(pid, patience)?;
    let command = process.arguments().join(" ");
    asker.add(&format!("\n----- pid {pid} at {now} -----\n"));
    asker.add(&format!("Cmd line: {command}\nABI: 'arm64'\n"));
    let (mut answered, mut has_vm) = (0, false);
    for thread in process.threads() {
        let (tid, Some(stat)) = (thread.tid, thread.stat()) else {
            continue;
        };
        has_vm |= stat.command == "Signal Catcher";
        let place = thread.wait_channel().map(|place| format!(" wchan={place}"));
        let frames = match stat.state {
            'T' | 'Z' => Err(Errno::EAGAIN),
            _ => asker.ask(tid, || calls::tgkill(pid, tid, REQUEST.0).map(drop)),
        };
        if frames == Err(Errno::ESRCH) {
            continue;
        }
        let (name, state, place) = (stat.command, stat.state, place.unwrap_or_default());
        asker.add(&format!("\n\"{name}\" sysTid={tid}\n"));
        asker.add(&format!("  | state={state}{place}\n"));
        match frames {
            Ok(frames) if !frames.is_empty() => {
                answered += 1;
                (frames.lines()).for_each(|frame| asker.add(&format!("  {frame}\n")));
            }
            _ => asker.add("  (no stack: the thread does not answer)\n"),
        }
    }
    // SIGQUIT would end a process with no VM.
    if has_vm
        && answered > 0
        && let Ok(java) = asker.ask(pid, || signal::kill(pid, Signal::QUIT))
    {
        asker.add("\n");
        java.split_inclusive('\n').for_each(|line| asker.add(line));
    }
    let note = if asker.is_full { "(cut off)\n" } else { "" };
    let text = format!("{}{note}\n----- end {pid} -----\n", asker.text);
    Ok(Stacks { text, answered })
}

/// One dump, with the time and the room that it has left.
struct Asker {
    pid: Pid,
    listener: Socket,
    start: Instant,
    patience: Duration,
    text: String,
    is_full: bool,
}

impl Asker {
    fn listen(pid: Pid, patience: Duration) -> Result<Self> {
        Ok(Self {
            pid,
            listener: listen_to_all(&address(process::id()), Kind::Stream)?,
            start: Instant::now(),
            patience,
            text: String::new(),
            is_full: false,
        })
    }

    fn add(&mut self, text: &str) {
        self.is_full |= self.text.len() + text.len() > MOST_BYTES;
        if !self.is_full {
            self.text += text;
        }
    }

    fn time_left(&self) -> Result<Duration> {
        let left = self.patience.checked_sub(self.start.elapsed());
        left.filter(|_| !self.is_full).ok_or(Errno::ETIMEDOUT)
    }

    /// Sends a signal, and reads what the process then has to say. `ESRCH` if `tid` has gone.
    fn ask(&self, tid: Pid, send_signal: impl FnOnce() -> Result<()>) -> Result<String> {
        let wait = |socket: &Socket| -> Result<()> {
            while !socket.wait_for(READABLE, Some(self.time_left()?.min(LOOK_AGAIN)))? {
                calls::tgkill(self.pid, tid, 0)?;
            }
            Ok(())
        };
        self.time_left()?;
        send_signal()?;
        let peer = loop {
            wait(&self.listener)?;
            let peer = self.listener.accept()?;
            if peer.peer_credentials()?.pid == self.pid {
                break peer;
            }
        };
        let (mut text, mut piece) = (Vec::new(), [0; 1024]);
        while self.text.len() + text.len() <= MOST_BYTES {
            wait(&peer)?;
            match peer.read(&mut piece)? {
                0 => break,
                length => text.extend_from_slice(&piece[..length]),
            }
        }
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

impl Drop for Asker {
    fn drop(&mut self) {
        let _ = fs::remove_file(&address(process::id()));
    }
}

/// A listener that every uid may connect to. It takes the place of one that a killed process left.
pub fn listen_to_all(path: &str, kind: Kind) -> Result<Socket> {
    let _ = fs::remove_file(path);
    let listener = Socket::bind(path, kind)?;
    fs::set_permissions(path, 0o666)?;
    listener.listen(64)?;
    Ok(listener)
}
