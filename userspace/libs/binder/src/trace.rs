//! What a call is called in a trace. Android: the `AIDL::…::server` slices of its stubs.
//!
//! A call carries only its method's number. This library knows no interface but servicemanager's,
//! so a program that serves others says where their names are. A stub could not: the objects of
//! an app lie behind the app ABI, which passes calls and nothing else.

use alloc::{format, string::String};

use parcel::{Parcel, generated::method_name, service_manager::INTERFACES};
use sys::sync::OnceLock;

use crate::pieces::one_way::{FETCH_TRANSACTION, RING_TRANSACTION};
use crate::pieces::reply::PIECE_TRANSACTION;

/// Gives the name of a method, from its interface's descriptor and its code.
pub type MethodNames = fn(&str, u32) -> Option<&'static str>;

static NAMES: OnceLock<MethodNames> = OnceLock::new();

/// Has traces show methods by their `names`, such as `interfaces::method_name`. It does not open
/// the driver, and only the first call counts.
pub fn set_method_names(names: MethodNames) {
    let _ = NAMES.set(names);
}

/// In Android's form. A method whose name is unknown, such as an app's own, shows as its number.
pub fn slice_name(code: u32, data: &Parcel) -> String {
    let token = (code <= parcel::LAST_CALL_TRANSACTION).then(|| data.reader().interface_token());
    let descriptor = token.and_then(Result::ok).unwrap_or("IBinder".into());
    let name = method_name(INTERFACES, &descriptor, code);
    let name = name.or(match code {
        PIECE_TRANSACTION => Some("PIECE"),
        RING_TRANSACTION => Some("RING"),
        FETCH_TRANSACTION => Some("FETCH"),
        _ => None,
    });
    let name = name.or_else(|| NAMES.get()?(&descriptor, code));
    let method = name.map_or(format!("#{code}"), String::from);
    let interface = descriptor.rsplit('.').next().unwrap_or_default();
    format!("AIDL::rust::{interface}::{method}::server")
}

#[test]
fn a_method_shows_by_its_name_if_that_is_known() {
    let name = |descriptor, code| slice_name(code, &Parcel::for_interface(descriptor));
    set_method_names(|descriptor, code| (descriptor == "a.IFoo" && code == 1).then_some("bar"));
    assert_eq!(name("a.IFoo", 1), "AIDL::rust::IFoo::bar::server");
    assert_eq!(name("a.IFoo", 2), "AIDL::rust::IFoo::#2::server");
    assert!(name("android.os.IServiceManager", 5).contains("::addService::"));
    assert!(name("", parcel::DUMP_TRANSACTION).contains("IBinder::DUMP"));
}
