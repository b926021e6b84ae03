//! Offers a service to other processes. Android: `SystemService.publishBinderService`.
//!
//! A service is published as it starts, before those that it will call. Android's services each
//! check whether a call has come too early. Ours need not: such a call waits here.

use parcel::{Binder, IBinder, INTERFACE_TRANSACTION, PING_TRANSACTION, Parcel, Result};
use sys::sync::{Arc, Condvar, Mutex};

static IS_READY: Mutex<bool> = Mutex::new(false);
static BECAME_READY: Condvar = Condvar::new();

/// Registers a service with servicemanager.
///
/// # Panics
/// If servicemanager refuses: the framework cannot run without its services.
pub fn publish(name: &str, service: &Binder) {
    let gate = Binder::new(Arc::new(Gate(service.clone())));
    if let Err(error) = binder::services::add(name, &gate) {
        panic!("cannot publish the service {name}: {error}");
    }
}

/// All services have started, and may be called from now on.
pub fn admit_callers() {
    *IS_READY.lock() = true;
    BECAME_READY.notify_all();
}

struct Gate(Binder);

impl IBinder for Gate {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        let needs_service = !matches!(code, PING_TRANSACTION | INTERFACE_TRANSACTION);
        if needs_service && !*IS_READY.lock() && binder::calling_pid() != sys::process::id() {
            drop(BECAME_READY.wait_while(IS_READY.lock(), |is_ready| !*is_ready));
        }
        self.0.transact(code, data, flags)
    }
}
