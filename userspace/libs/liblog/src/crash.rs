//! Reports a panic or a fatal signal in the crash buffer. Android: debuggerd.
//!
//! A crash can come at any point, so the report takes no lock and uses no heap.
//!
//! Differs from Android: the dying process writes the report itself, with no registers in it,
//! and there are no tombstone files.

use crate::writer::Writer;
use crate::{Buffer, MAX_PAYLOAD, Priority};
use core::fmt::{self, Write};
use core::panic::PanicInfo;
use core::sync::atomic::{AtomicBool, Ordering};
use sys::backtrace::Backtrace;
use sys::io::StackText;
use sys::net::{Kind, Socket};
use sys::signal::{Fault, Signal};
use sys::time::Duration;
use sys::{abi, fd::Fd, fs::File};

/// Has crashes reported. [`init`](crate::init) calls this.
pub fn install() {
    sys::rt::set_panic_hook(report_panic);
    let _ = sys::signal::set_fault_hook(report_fault);
}

static PRINTS: AtomicBool = AtomicBool::new(false);

/// Has reports go to standard error too. This is for init and logd, whose death ends the log.
pub fn also_print() {
    PRINTS.store(true, Ordering::Relaxed);
}

/// Reports a panic that `sys` does not see, such as that of an app's library.
pub fn report_abort(message: &dyn fmt::Display) {
    let backtrace = Backtrace::capture();
    let fault = Fault {
        signal: Signal::ABRT,
        code: abi::SI_TKILL,
        address: 0,
        backtrace,
    };
    report(&fault, Some(message));
}

fn report_panic(info: &PanicInfo) {
    let mut message = StackText::<1024>::new();
    let _ = match info.location() {
        Some(location) => write!(message, "panicked at {location}: {}", info.message()),
        None => write!(message, "panicked: {}", info.message()),
    };
    report_abort(&&*message);
}

fn report_fault(fault: &Fault) {
    report(fault, None);
    let _ = tell_activity_manager(fault);
}

/// Where the activity manager hears of a fatal signal. Android: `/data/system/ndebugsocket`.
pub const NATIVE_CRASH_SOCKET: &str = "/dev/debuggerd/ndebugsocket";

/// It hangs up when it has done, so it knows of the crash before it learns of the death.
fn tell_activity_manager(fault: &Fault) -> sys::Result<bool> {
    let socket = Socket::try_connect(NATIVE_CRASH_SOCKET, Kind::SeqPacket)?;
    let mut cause = StackText::<128>::new();
    let _ = write!(cause, "{}", Cause(fault));
    socket.send(cause.as_bytes())?;
    socket.wait_for(sys::poll::READABLE, Some(Duration::from_secs(2)))
}

fn report(fault: &Fault, abort_message: Option<&dyn fmt::Display>) {
    let (pid, tid) = (sys::process::id(), sys::thread::id());
    let (process, thread) = (&*process_name(), &*sys::thread::name());
    let mut writer = Writer::new();
    let mut log = |tag: &str, text: fmt::Arguments| {
        let mut line = StackText::<MAX_PAYLOAD>::new();
        let _ = line.write_fmt(text);
        writer.write(Buffer::Crash, Priority::Fatal, tag, &line);
        if PRINTS.load(Ordering::Relaxed) {
            line.push_str("\n");
            let _ = Fd::STDERR.write_all(line.as_bytes());
        }
    };

    let cause = Cause(fault);
    log(
        "libc",
        format_args!("Fatal {cause} in tid {tid} ({thread}), pid {pid} ({process})"),
    );
    log(
        "DEBUG",
        format_args!("pid: {pid}, tid: {tid}, name: {thread}  >>> {process} <<<"),
    );
    if let Some(message) = abort_message {
        log("DEBUG", format_args!("Abort message: '{message}'"));
    }
    log("DEBUG", format_args!("backtrace:"));
    fault
        .backtrace
        .for_each_frame(|frame| log("DEBUG", format_args!("    {frame}")));
}

fn process_name() -> StackText<128> {
    let mut arguments = [0; 128];
    let file = File::open_c(c"/proc/self/cmdline", abi::O_RDONLY, 0);
    let _ = file.and_then(|file| file.read(&mut arguments));
    StackText::until_nul(&arguments)
}

/// Displays as `signal 11 (SIGSEGV), code 1 (SEGV_MAPERR), fault addr 0x0`.
struct Cause<'a>(&'a Fault);

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault {
            signal,
            code,
            address,
            ..
        } = *self.0;
        let code_name = match (signal, code) {
            (_, 0) => "SI_USER",
            (_, abi::SI_TKILL) => "SI_TKILL",
            (Signal::SEGV, 1) => "SEGV_MAPERR",
            (Signal::SEGV, 2) => "SEGV_ACCERR",
            (Signal::BUS, 1) => "BUS_ADRALN",
            (Signal::BUS, 2) => "BUS_ADRERR",
            (Signal::ILL, 1) => "ILL_ILLOPC",
            (Signal::TRAP, 1) => "TRAP_BRKPT",
            _ => "?",
        };
        write!(
            f,
            "signal {} ({signal}), code {code} ({code_name})",
            signal.0
        )?;
        if code > 0 {
            write!(f, ", fault addr {address:#x}")?;
        }
        Ok(())
    }
}
