//! How services find each other: by type, inside the process, with no parcel and no permission
//! check. Android: `LocalServices`.
//!
//! Every [`SystemService`](super::SystemService) is here from its start, so
//! `local::get::<PowerManagerService>()` needs no declaration anywhere.

use alloc::{boxed::Box, collections::BTreeMap};
use core::any::{Any, TypeId, type_name};
use sys::sync::Mutex;

/// Under the id of a type `S` lies a `&'static S`. Nothing is called with this lock held.
static SERVICES: Mutex<BTreeMap<TypeId, Box<dyn Any + Send>>> = Mutex::new(BTreeMap::new());

/// Makes `service` the one of type `S`, which may be a `dyn Trait`.
pub fn add<S: Sync + ?Sized>(service: &'static S) {
    SERVICES.lock().insert(TypeId::of::<S>(), Box::new(service));
}

/// The service of type `S`, if it has started.
pub fn try_get<S: ?Sized>() -> Option<&'static S> {
    let services = SERVICES.lock();
    services.get(&TypeId::of::<S>())?.downcast_ref().copied()
}

/// The service of type `S`.
///
/// # Panics
/// If it has not started yet.
pub fn get<S: ?Sized>() -> &'static S {
    try_get().unwrap_or_else(|| panic!("{} has not started yet", type_name::<S>()))
}
