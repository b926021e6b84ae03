//! The end of an app that has panicked. Android: `RuntimeInit`'s `LoggingHandler` and
//! `KillApplicationHandler`.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicBool, Ordering};
use interfaces::IActivityManager;
use liblog::{Buffer, MAX_PAYLOAD, Priority};
use sys::backtrace::Backtrace;
use sys::io::StackText;
use sys::signal::Signal;
use sys::{process, thread};

/// Logs the panic, tells the activity manager, and dies. `file` is empty if there is none to name.
#[inline(never)]
pub fn fatal(message: &str, file: &str, line: u32) -> ! {
    static CRASHING: AtomicBool = AtomicBool::new(false);
    let (pid, name) = (process::id(), sys::env::program_name());
    let thread = thread::name();
    let thread = if thread::id() == pid { "main" } else { &thread };
    log(format_args!("FATAL EXCEPTION: {thread}"));
    log(format_args!("Process: {name}, PID: {pid}"));
    match file {
        "" => log(format_args!("{message}")),
        _ => log(format_args!("panicked at {file}:{line}: {message}")),
    }
    Backtrace::capture().for_each_frame(|frame| log(format_args!("    {frame}")));
    if !CRASHING.swap(true, Ordering::Relaxed)
        && let Some(manager) = binder::services::check("activity")
    {
        let manager = manager.into_interface::<dyn IActivityManager>();
        _ = manager.handle_application_crash(message, file, line as i32);
    }
    sys::signal::die_of(Signal::KILL)
}

fn log(text: fmt::Arguments) {
    let mut line = StackText::<MAX_PAYLOAD>::new();
    _ = line.write_fmt(text);
    liblog::write(Buffer::Crash, Priority::Error, "AndroidRuntime", &line);
}
