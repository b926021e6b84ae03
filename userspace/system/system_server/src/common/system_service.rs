//! What a service is. Android: `SystemService`, and the `dump` and `onShellCommand` of its binder.
//!
//! ```text
//! new ─▶ known to `local` ─▶ on_start ─▶ published ─▶ on_boot_phase, for each phase to come
//! ```
//!
//! A service says only what is its own. [`service_manager`](super::service_manager) takes it
//! through those steps, and [`publishing`](super::publishing) stands between it and other
//! processes.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use parcel::{Aidl, Binder, Error, Result, Shell, Strong};
use sys::sync::Arc;

/// How far the boot has come. Each service hears of each phase after its own start, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BootPhase {
    /// The display is known, which the package manager waits for.
    WaitForDefaultDisplay = 100,
    /// On Android, the lock screen's settings can be read.
    LockSettingsReady = 480,
    /// All services have started, and may call each other.
    SystemServicesReady = 500,
    /// On Android, the services that a device's maker added have started.
    DeviceSpecificServicesReady = 520,
    /// Broadcasts may be sent.
    ActivityManagerReady = 550,
    /// Apps may be started, and may call in.
    ThirdPartyAppsCanStart = 600,
    /// Home is on the screen.
    BootCompleted = 1000,
}

/// One name of `service list`. A service lasts as long as the process, so a closure that it posts
/// or leaves with another service may keep its `&'static self`.
pub trait SystemService: Send + Sync + Sized + 'static {
    /// Its name in servicemanager.
    const NAME: &str;

    /// What `cmd NAME help` prints, if it has a [`run_command`](Self::run_command).
    const USAGE: &str = "";

    /// How a refused dump is worded: `Permission Denial: dump NAME from pid=…`.
    const DUMP_VERB: &str = "dump";

    /// False if it calls [`publish`](super::publishing::publish) itself, later.
    const IS_PUBLISHED_AT_START: bool = true;

    /// Whether servicemanager hands it to an isolated process.
    const ALLOWS_ISOLATED: bool = false;

    /// Makes it. Only the services that have started before it exist.
    fn new() -> Self;

    /// Says which AIDL interface other processes see: `stub::<dyn IFoo>(self)`.
    fn as_binder(self: Arc<Self>) -> Binder;

    /// Starts its threads, and has it listen to other services.
    fn on_start(&'static self) {}

    /// The boot has reached `phase`.
    fn on_boot_phase(&'static self, _phase: BootPhase) {}

    /// A user has come to the front.
    fn on_switch_user(&self, _user_id: i32) {}

    /// A user has been removed, and none of their processes is left.
    fn on_remove_user(&self, _user_id: i32) {}

    /// What `dumpsys NAME` prints. The caller holds the permission DUMP.
    ///
    /// If the service has a [`USAGE`](Self::USAGE), words after its name are a command instead, as
    /// in `dumpsys battery unplug`, and `args` is at most `-a`.
    fn dump(&self, _out: &mut String, _args: &[String]) -> Result<()> {
        Ok(())
    }

    /// Runs one of the commands of [`USAGE`](Self::USAGE), and prints on `out`. The caller is root,
    /// the system or the shell.
    fn run_command(&self, words: &[&str], _out: &mut String) -> Result<()> {
        unknown_command::<Self>(words)
    }

    /// All of `cmd NAME`, for the same callers, with its exit code. Only a service whose commands
    /// read their input, print as they go or word their own failures needs to replace this.
    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        if Self::USAGE.is_empty() {
            let why = "No shell command implementation.";
            return Err(Error::UnsupportedOperation(why.into()));
        }
        let mut out = String::new();
        match run_or_help(self, args, &mut out) {
            Ok(()) => Ok(shell.out.write_str(&out).map(|()| 0)?),
            Err(Error::IllegalArgument(why) | Error::IllegalState(why)) => {
                Ok(writeln!(shell.err, "Error: {why}").map(|()| 1)?)
            }
            Err(error) => Err(error),
        }
    }
}

/// The binder object that unpacks the calls of the interface `I` for `service`.
pub fn stub<I: Aidl + ?Sized>(service: Arc<I>) -> Binder {
    Strong::new(service).as_binder().clone()
}

/// The answer to words that are none of the commands of `S`.
pub fn unknown_command<S: SystemService>(words: &[&str]) -> Result<()> {
    let why = format!("Unknown command: {}\n{}", words.join(" "), S::USAGE);
    Err(Error::IllegalArgument(why))
}

/// Runs a command line, unless it asks for help.
pub(super) fn run_or_help<S: SystemService>(
    service: &S,
    args: &[String],
    out: &mut String,
) -> Result<()> {
    let words = Vec::from_iter(args.iter().map(String::as_str));
    match words[..] {
        [] | ["help" | "-h" | "--help"] => Ok(writeln!(out, "{}", S::USAGE)?),
        _ => service.run_command(&words, out),
    }
}
