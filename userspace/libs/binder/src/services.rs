//! Publishes and finds services by name. Android: `ServiceManager`.

use parcel::service_manager::i_service_manager::DUMP_FLAG_PRIORITY_DEFAULT;
use parcel::service_manager::{IServiceCallback, IServiceManager};
use parcel::{Aidl, Binder, Error, Interface, Result, Strong};
use sys::sync::{Arc, Condvar, Mutex, OnceLock};

/// servicemanager: handle 0, which every process has without asking.
///
/// AOSP: `defaultServiceManager`.
#[inline(never)]
pub fn manager() -> &'static Strong<dyn IServiceManager> {
    static MANAGER: OnceLock<Strong<dyn IServiceManager>> = OnceLock::new();
    MANAGER.get_or_init(|| crate::proxy::for_handle(0).into_interface())
}

/// Publishes a service. Waits for servicemanager if it is not up yet.
///
/// AOSP: `ServiceManager.addService`.
#[inline(never)]
pub fn add(name: &str, service: &Binder) -> Result<()> {
    when_manager_is_up(|| manager().add_service(name, service, false, DUMP_FLAG_PRIORITY_DEFAULT))
}

/// Like [`add`], for one of the few services that an isolated process may find.
pub fn add_for_isolated_too(name: &str, service: &Binder) -> Result<()> {
    when_manager_is_up(|| manager().add_service(name, service, true, DUMP_FLAG_PRIORITY_DEFAULT))
}

/// The service of this name, if there is one now.
///
/// AOSP: `ServiceManager.getService`, `ServiceManager.checkService`.
#[inline(never)]
pub fn check(name: &str) -> Option<Binder> {
    manager().check_service(name).ok()?
}

/// The service of this name, as soon as there is one. Having to wait starts the thread pool.
///
/// # Panics
/// If no service can have that name.
pub fn wait_for<I: Aidl + ?Sized>(name: &str) -> Strong<I> {
    let service = check(name).unwrap_or_else(|| wait_for_registration(name));
    service.into_interface()
}

fn wait_for_registration(name: &str) -> Binder {
    crate::start_thread_pool();
    let waiter = Arc::new(Waiter::default());
    let callback = Strong::<dyn IServiceCallback>::new(waiter.clone());
    when_manager_is_up(|| manager().register_for_notifications(name, &callback))
        .unwrap_or_else(|error| panic!("cannot wait for the service {name}: {error}"));
    let is_absent = |service: &mut Option<_>| service.is_none();
    let slot = waiter.service.lock();
    let service = waiter.arrived.wait_while(slot, is_absent).take();
    let _ = manager().unregister_for_notifications(name, &callback);
    service.expect("it has arrived")
}

/// servicemanager sets `servicemanager.ready` once it serves, and that change ends the wait.
fn when_manager_is_up(call: impl Fn() -> Result<()>) -> Result<()> {
    let mut result = Ok(());
    properties::wait_until(|| {
        result = call();
        result != Err(Error::DeadObject)
    });
    result
}

#[derive(Default)]
struct Waiter {
    service: Mutex<Option<Binder>>,
    arrived: Condvar,
}

impl Interface for Waiter {}

impl IServiceCallback for Waiter {
    fn on_registration(&self, _name: &str, service: &Binder) -> Result<()> {
        *self.service.lock() = Some(service.clone());
        self.arrived.notify_one();
        Ok(())
    }
}
