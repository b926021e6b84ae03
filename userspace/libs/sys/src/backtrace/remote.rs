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
use crate::{Errno, Result, calls};
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use core::sync::atomic::{AtomicU32, Ordering};

/// Asks a thread for its stack.
pub(crate) const REQUEST: Signal = Signal::WINCH;

/// How long an answer may take.
const PATIENCE: Duration = Duration::from_secs(5);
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

/// Each thread's stack, as `debuggerd -b` prints it and an ANR's trace has it. A process that runs
/// Java adds what its VM says. It fails unless the caller may send the process a signal.
/// Android: `dump_backtrace_to_file_timeout`.
pub fn dump_stacks(pid: Pid) -> Result<String> {
    // A process has only the one name to listen at.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    signal::kill(pid, Signal(0))?;
    let (process, now) = (Process(pid), DateTime::from_epoch(since_epoch().as_secs()));
    let command = process.arguments().join(" ");
    let mut text = format!("\n----- pid {pid} at {now} -----\nCmd line: {command}\nABI: 'arm64'\n");
    let (mut is_silent, mut has_vm) = (false, false);
    for thread in process.threads() {
        let (tid, Some(stat)) = (thread.tid, thread.stat()) else {
            continue;
        };
        has_vm |= stat.command == "Signal Catcher";
        let _ = write!(
            text,
            "\n\"{}\" sysTid={tid}\n  | state={}",
            stat.command, stat.state
        );
        text.extend(thread.wait_channel().map(|place| format!(" wchan={place}")));
        text.push('\n');
        // If one thread has kept us waiting in vain, the others would too.
        let frames = if is_silent || matches!(stat.state, 'T' | 'Z') {
            Err(Errno::EAGAIN)
        } else {
            ask(pid, || calls::tgkill(pid, tid, REQUEST.0).map(drop))
        };
        is_silent |= frames == Err(Errno::ETIMEDOUT);
        match frames {
            Ok(frames) => text.extend(frames.lines().map(|frame| format!("  {frame}\n"))),
            Err(_) => text += "  (no stack: the thread does not answer)\n",
        }
    }
    // SIGQUIT would end a process with no VM.
    if has_vm
        && !is_silent
        && let Ok(java) = ask(pid, || signal::kill(pid, Signal::QUIT))
    {
        let _ = write!(text, "\n{java}");
    }
    Ok(text + &format!("\n----- end {pid} -----\n"))
}

/// Listens, sends a signal, and reads what the process then has to say.
fn ask(pid: Pid, send_signal: impl FnOnce() -> Result<()>) -> Result<String> {
    let listener = Socket::bind(&address(process::id()), Kind::Stream)?;
    listener.listen(8)?;
    send_signal()?;
    let start = Instant::now();
    let wait = |socket: &Socket| match PATIENCE.checked_sub(start.elapsed()) {
        Some(left) if socket.wait_for(READABLE, Some(left))? => Ok(()),
        _ => Err(Errno::ETIMEDOUT),
    };
    let peer = loop {
        wait(&listener)?;
        let peer = listener.accept()?;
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
