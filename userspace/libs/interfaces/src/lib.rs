//! The public interfaces of the system. Each is one file under `aidl/`, at Android's
//! package path, and the build script turns it into a trait of this crate. Only servicemanager's
//! two are compiled in `parcel`, so that the binder library needs none of the others.
//!
//! The SDK exports all of this, so it can only grow, as `docs/compatibility.md` explains. An
//! interface that apps have no use for belongs elsewhere.

#![no_std]
#![forbid(unsafe_code)]

pub use parcel::service_manager::*;

include!(concat!(env!("OUT_DIR"), "/aidl.rs"));

/// The AIDL name of the method `code` of the interface `descriptor`.
///
/// ```
/// let name = interfaces::method_name("android.os.IServiceManager", 5);
/// assert_eq!(name, Some("addService"));
/// ```
pub fn method_name(descriptor: &str, code: u32) -> Option<&'static str> {
    parcel::generated::method_name(INTERFACES, descriptor, code)
}

#[test]
fn the_table_has_servicemanagers_interfaces_in_their_places() {
    let short = |descriptor: &'static str| descriptor.rsplit('.').next();
    assert!(INTERFACES.is_sorted_by_key(|(descriptor, _)| short(descriptor)));
    for (descriptor, methods) in parcel::service_manager::INTERFACES {
        assert!(INTERFACES.contains(&(descriptor, methods)), "{descriptor}");
    }
}
