//! Signals: sending, blocking, reading from a descriptor, and catching faults.

use crate::abi::*;
use crate::backtrace::{Backtrace, remote};
use crate::fd::{OwnedFd, descriptor};
use crate::process::{self, Pid};
use crate::sync::OnceLock;
use crate::{Result, calls, mem::Mapping, platform, raw::Null, thread};
use core::fmt;
use core::sync::atomic::{AtomicU64, Ordering};

/// A signal's number. It displays as `SIGKILL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signal(pub i32);

macro_rules! signals {
    ($($name:ident = $number:literal,)*) => {
        impl Signal {
            $(
                #[doc = concat!("`SIG", stringify!($name), "`.")]
                pub const $name: Self = Self($number);
            )*

            /// The signals that have a name, with that name less its `SIG`.
            pub const NAMED: &[(Self, &str)] = &[$((Self::$name, stringify!($name))),*];
        }
    };
}

signals! {
    HUP = 1, INT = 2, QUIT = 3, ILL = 4, TRAP = 5, ABRT = 6, BUS = 7, FPE = 8, KILL = 9,
    USR1 = 10, SEGV = 11, USR2 = 12, PIPE = 13, ALRM = 14, TERM = 15, STKFLT = 16, CHLD = 17,
    CONT = 18, STOP = 19, TSTP = 20, TTIN = 21, TTOU = 22, URG = 23, XCPU = 24, XFSZ = 25,
    VTALRM = 26, PROF = 27, WINCH = 28, IO = 29, PWR = 30, SYS = 31,
}

impl Signal {
    /// The signal called `KILL`, `SIGKILL` or `9`.
    pub fn from_name(name: &str) -> Option<Self> {
        let bare = name.strip_prefix("SIG").unwrap_or(name);
        let mut named = Self::NAMED.iter();
        match named.find(|(_, known)| known.eq_ignore_ascii_case(bare)) {
            Some(&(signal, _)) => Some(signal),
            None => name.parse().ok().map(Self),
        }
    }

    fn bit(self) -> u64 {
        1 << (self.0 - 1)
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMED.iter().find(|entry| entry.0 == *self) {
            Some((_, name)) => write!(f, "SIG{name}"),
            None => write!(f, "signal {}", self.0),
        }
    }
}

/// Sends `signal` to a process, or to the group `-target`.
pub fn kill(target: Pid, signal: Signal) -> Result<()> {
    calls::kill(target, signal.0).map(drop)
}

/// Sends `signal` to one thread of this process.
pub fn send_to_thread(thread: Pid, signal: Signal) -> Result<()> {
    calls::tgkill(process::id(), thread, signal.0).map(drop)
}

fn set_of(signals: &[Signal]) -> u64 {
    signals.iter().fold(0, |set, signal| set | signal.bit())
}

fn change_mask(how: u32, set: u64) -> Result<()> {
    calls::rt_sigprocmask(how, &set, Null, size_of::<u64>()).map(drop)
}

/// Holds `signals` back from the calling thread. Its children inherit this, even over `exec`.
pub fn block(signals: &[Signal]) -> Result<()> {
    change_mask(SIG_BLOCK, set_of(signals))
}

/// Lets `signals` through again.
pub fn unblock(signals: &[Signal]) -> Result<()> {
    change_mask(SIG_UNBLOCK, set_of(signals))
}

/// Lets every signal through.
pub fn unblock_all() -> Result<()> {
    change_mask(SIG_SETMASK, 0)
}

/// What the arrival of a signal does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// What it does in a new process: mostly, end it.
    Default,
    /// Nothing.
    Ignore,
    /// It is noted for [`take_noted`], and a system call that waits fails with `EINTR`.
    Note,
}

static NOTED: AtomicU64 = AtomicU64::new(0);

/// Chooses what `signal` does.
pub fn set_action(signal: Signal, action: Action) -> Result<()> {
    extern "C" fn note(signal: i32) {
        NOTED.fetch_or(Signal(signal).bit(), Ordering::Relaxed);
    }
    let handler = match action {
        Action::Default => 0,
        Action::Ignore => 1,
        Action::Note => note as *const () as usize,
    };
    // SAFETY: `note` only sets a bit of an atomic, which it may do at any point.
    unsafe { set_handler(signal, handler, 0) }
}

/// Whether `signal` has been [noted](Action::Note) since the last call.
pub fn take_noted(signal: Signal) -> bool {
    NOTED.fetch_and(!signal.bit(), Ordering::Relaxed) & signal.bit() != 0
}

/// # Safety
/// `handler` must be 0, 1, or a function of the kind that `flags` name. It will interrupt its
/// thread anywhere, so it must leave alone all that the thread may be in the middle of changing.
unsafe fn set_handler(signal: Signal, handler: usize, flags: u32) -> Result<()> {
    let restorer = platform::return_from_signal as *const () as usize;
    let action = [handler, (flags | SA_RESTORER) as usize, restorer, 0];
    // SAFETY: `action` is a `struct sigaction`, and the caller answers for the handler in it.
    unsafe { syscall!(__NR_rt_sigaction, signal.0, &action, Null, size_of::<u64>()) }.map(drop)
}

/// Ends the process as if `signal` had arrived and nothing had caught it.
pub fn die_of(signal: Signal) -> ! {
    let _ = set_action(signal, Action::Default);
    let _ = unblock(&[signal]);
    let _ = send_to_thread(thread::id(), signal);
    // Process 1 is deaf to the signals that it does not handle.
    process::exit(128 + signal.0)
}

descriptor! {
    /// Delivers signals as input, so that an event loop can wait for them.
    SignalFd
}

impl SignalFd {
    /// Blocks `signals`, and opens a non-blocking descriptor from which to take them.
    pub fn new(signals: &[Signal]) -> Result<Self> {
        block(signals)?;
        let (set, flags) = (set_of(signals), O_CLOEXEC | O_NONBLOCK);
        let fd = calls::signalfd4(-1, &set, size_of::<u64>(), flags)?;
        Ok(Self(OwnedFd::from_result(fd)))
    }

    /// Takes a signal, if one is pending.
    pub fn take(&self) -> Option<Signal> {
        self.take_with_sender().map(|(signal, _)| signal)
    }

    /// The same, with the process that sent it.
    pub fn take_with_sender(&self) -> Option<(Signal, Pid)> {
        // `struct signalfd_siginfo` begins with the signal, an errno, a code and the pid.
        let mut info = [0_i32; 32];
        self.read(zerocopy::IntoBytes::as_mut_bytes(&mut info))
            .ok()?;
        Some((Signal(info[0]), info[3]))
    }
}

/// A signal that is about to end the process.
pub struct Fault {
    /// Which one.
    pub signal: Signal,
    /// Its `si_code`: positive for a fault, else another process sent it.
    pub code: i32,
    /// The address at fault.
    pub address: usize,
    /// Where the thread was.
    pub backtrace: Backtrace,
}

/// The size of the stack on which a thread's fault is reported, since its own may be full.
pub(crate) const STACK_SIZE: usize = 64 * 1024;

/// # Safety
/// `stack` must be [`STACK_SIZE`] bytes that nothing else uses while the calling thread lives.
pub(crate) unsafe fn use_stack(stack: *mut u8) {
    let description = [stack as usize, 0, STACK_SIZE];
    // SAFETY: the caller's promise.
    let _ = unsafe { syscall!(__NR_sigaltstack, &description) };
}

static FAULT_HOOK: OnceLock<fn(&Fault)> = OnceLock::new();

/// Has `hook` report a crash by signal before the process dies of it. Only the first call counts.
///
/// The hook runs wherever the thread was, so it should wait for no lock and avoid the heap.
pub fn set_fault_hook(hook: fn(&Fault)) -> Result<()> {
    if FAULT_HOOK.set(hook).is_err() {
        return Ok(());
    }
    // SAFETY: the mapping is new, and it is never unmapped.
    unsafe { use_stack(Mapping::anonymous(STACK_SIZE)?.leak().as_ptr()) };
    let flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND;
    for number in [SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV] {
        // SAFETY: `on_fault` takes what `SA_SIGINFO` passes. It hides the thread's own values from
        // the hook, and never returns to the code that it has interrupted.
        unsafe { set_handler(Signal(number as i32), on_fault as *const () as usize, flags) }?;
    }
    Ok(())
}

/// The start of `siginfo_t`.
#[repr(C)]
struct Info {
    signal: i32,
    errno: i32,
    code: i32,
    address: usize,
}

/// The start of arm64's `ucontext_t`.
#[repr(C)]
struct Context {
    flags_link_stack_and_mask: [usize; 22],
    fault_address: usize,
    x: [usize; 31],
    sp: usize,
    pc: usize,
}

extern "C" fn on_fault(signal: i32, info: &Info, context: &Context) {
    let (signal, code, address) = (Signal(signal), info.code, info.address);
    let backtrace = Backtrace::interrupted(context.pc, context.x[30], context.x[29]);
    // The thread may have been halfway through changing one of its `LocalKey`s.
    let fresh = thread::Locals::default();
    // SAFETY: this frame lasts until the process ends.
    unsafe { platform::set_locals(&fresh) };
    if let Some(hook) = FAULT_HOOK.get() {
        hook(&Fault {
            signal,
            code,
            address,
            backtrace,
        });
    }
    die_of(signal)
}

/// Has each thread of this process give its stack to [`remote::dump_stacks`].
pub(crate) fn answer_requests_for_stacks() {
    extern "C" fn on_request(_: i32, info: &Info, context: &Context) {
        // Where a fault has its address, a signal that was sent has the sender's pid.
        let asker = info.address as Pid;
        remote::answer(asker, || {
            Backtrace::interrupted(context.pc, context.x[30], context.x[29])
        });
    }
    let flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART;
    // SAFETY: `on_request` takes what `SA_SIGINFO` passes, and uses neither the heap nor a value
    // of the thread's own.
    let _ = unsafe { set_handler(remote::REQUEST, on_request as *const () as usize, flags) };
}
