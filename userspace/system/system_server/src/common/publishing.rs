//! What stands between a service and other processes. Android: `publishBinderService`.
//!
//! ```text
//!                   ┌─ a method ──────────────────────────────────▶ its AIDL interface
//! a call ─▶ Gate ───┼─ `dumpsys` ─▶ Tools: has the caller DUMP? ──▶ `dump`
//!                   └─ `cmd` ─────▶ Tools: is it root or shell? ──▶ `on_shell_command`
//! ```
//!
//! Differs from Android, whose services each check for themselves who may dump them, and whether a
//! call has come too early. A service is published as it starts, before those that it will call, so
//! such a call waits at the gate.

use super::system_service::{SystemService, run_or_help, stub};
use super::{local, permission};
use alloc::{format, string::String};
use content::permission::DUMP;
use interfaces::IDumpable;
use parcel::{Binder, IBinder, Interface, Parcel, Result, Shell};
use parcel::{
    DUMP_TRANSACTION, INTERFACE_TRANSACTION, PING_TRANSACTION, SHELL_COMMAND_TRANSACTION,
};
use sys::sync::{Arc, Condvar, Mutex};

static IS_READY: Mutex<bool> = Mutex::new(false);
static BECAME_READY: Condvar = Condvar::new();

/// Registers the service `S`, which has started, with servicemanager.
///
/// # Panics
/// If servicemanager refuses: the framework cannot run without its services.
pub fn publish<S: SystemService>() {
    let gate = Gate {
        interface: local::get::<Arc<S>>().clone().as_binder(),
        tools: stub::<dyn IDumpable>(Arc::new(Tools(local::get::<S>()))),
    };
    let add = if S::ALLOWS_ISOLATED {
        binder::services::add_for_isolated_too
    } else {
        binder::services::add
    };
    if let Err(error) = add(S::NAME, &Binder::new(Arc::new(gate))) {
        panic!("cannot publish the service {}: {error}", S::NAME);
    }
}

/// All services have started, and may be called from now on.
pub fn admit_callers() {
    *IS_READY.lock() = true;
    BECAME_READY.notify_all();
}

/// The object that servicemanager hands out.
struct Gate {
    interface: Binder,
    tools: Binder,
}

impl IBinder for Gate {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        // `service list` is answered at once, and system_server must not wait for itself.
        let needs_service = !matches!(code, PING_TRANSACTION | INTERFACE_TRANSACTION);
        if needs_service && !*IS_READY.lock() && binder::calling_pid() != sys::process::id() {
            drop(BECAME_READY.wait_while(IS_READY.lock(), |is_ready| !*is_ready));
        }
        match code {
            DUMP_TRANSACTION | SHELL_COMMAND_TRANSACTION => self.tools.transact(code, data, flags),
            _ => self.interface.transact(code, data, flags),
        }
    }
}

/// A service as `dumpsys` and `cmd` see it.
struct Tools<S: 'static>(&'static S);

impl<S: SystemService> IDumpable for Tools<S> {}

impl<S: SystemService> Interface for Tools<S> {
    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        permission::enforce_calling(DUMP, &format!("{} {}", S::DUMP_VERB, S::NAME))?;
        if S::USAGE.is_empty() || args.is_empty() || args == ["-a"] {
            return self.0.dump(out, args);
        }
        // Other words after the name are a command, as in Android's `dumpsys battery unplug`.
        permission::enforce_shell()?;
        run_or_help(self.0, args, out)
    }

    fn shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        permission::enforce_shell()?;
        self.0.on_shell_command(shell, args)
    }
}
