//! The public interfaces of the system. Each is one file under `aidl/`, at Android's
//! package path, and the build script turns it into a trait of this crate.
//!
//! The SDK exports all of this, so it can only grow, as `docs/compatibility.md` explains. An
//! interface that apps have no use for belongs elsewhere.

#![no_std]
#![forbid(unsafe_code)]

include!(concat!(env!("OUT_DIR"), "/aidl.rs"));

/// The AIDL name of the method `code` of the interface `descriptor`.
///
/// ```
/// let name = interfaces::method_name("android.os.IServiceManager", 5);
/// assert_eq!(name, Some("addService"));
/// ```
pub fn method_name(descriptor: &str, code: u32) -> Option<&'static str> {
    match code {
        parcel::PING_TRANSACTION => return Some("PING"),
        parcel::INTERFACE_TRANSACTION => return Some("INTERFACE"),
        parcel::DUMP_TRANSACTION => return Some("DUMP"),
        parcel::SHELL_COMMAND_TRANSACTION => return Some("SHELL_COMMAND"),
        _ => {}
    }
    let (_, methods) = INTERFACES.iter().find(|entry| entry.0 == descriptor)?;
    Some(methods.iter().find(|method| method.0 == code)?.1)
}
