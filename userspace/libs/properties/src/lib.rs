//! System properties: the names and values that all processes share.
//! Android: bionic's `system_properties` and `android.os.SystemProperties`.
//!
//! init alone writes the [`area`] of shared memory that holds them. Every other process maps it
//! read-only, so [`get`] makes no system call, and [`set`] is a [`protocol`] request to init.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod area;
pub mod protocol;

pub use protocol::Error;

use alloc::{string::String, vec::Vec};
use area::Area;
use sys::mem::{Mapping, Protection};
use sys::net::{Kind, Socket};
use sys::sync::OnceLock;

/// The longest value, except of an `ro.*` property.
pub const MAX_VALUE: usize = 91;

/// The value of a property. An empty one counts as unset, as it does on Android.
pub fn get(name: &str) -> Option<String> {
    area()?.get(name).filter(|value| !value.is_empty())
}

/// A property as a truth value, if it is one of the words that Android takes for one.
pub fn get_bool(name: &str) -> Option<bool> {
    match get(name)?.as_str() {
        "1" | "y" | "yes" | "on" | "true" => Some(true),
        "0" | "n" | "no" | "off" | "false" => Some(false),
        _ => None,
    }
}

/// All properties, sorted by name.
pub fn list() -> Vec<(String, String)> {
    area().map(|area| area.list()).unwrap_or_default()
}

/// Asks `condition` now and after each change of any property, until it holds. Where no init
/// keeps properties, it is asked once. Android: `__system_property_wait`.
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    match area() {
        Some(area) => area.wait_until(condition),
        None => _ = condition(),
    }
}

/// Asks init to set a property. On success, every process sees the new value.
pub fn set(name: &str, value: &str) -> Result<(), Error> {
    check(name, value)?;
    let mut reply = [0; 4];
    let socket = Socket::connect(protocol::SOCKET, Kind::Stream)?;
    socket.send_all(&protocol::encode(name, value))?;
    socket.read_exact(&mut reply)?;
    protocol::decode_reply(reply)
}

/// Whether a property may be called `name`.
pub fn is_legal_name(name: &str) -> bool {
    let is_legal = |byte: u8| byte.is_ascii_alphanumeric() || b"_-@:".contains(&byte);
    name.len() <= protocol::MAX_STRING
        && name
            .split('.')
            .all(|part| !part.is_empty() && part.bytes().all(is_legal))
}

/// Checks the rules that hold whoever sets a property.
pub fn check(name: &str, value: &str) -> Result<(), Error> {
    let longest = if name.starts_with("ro.") {
        protocol::MAX_STRING
    } else {
        MAX_VALUE
    };
    if !is_legal_name(name) {
        Err(Error::InvalidName)
    } else if value.len() > longest || value.contains('\0') {
        Err(Error::InvalidValue)
    } else {
        Ok(())
    }
}

fn area() -> Option<Area<'static>> {
    static MAPPING: OnceLock<Mapping> = OnceLock::new();
    if MAPPING.get().is_none() {
        let file = sys::fs::File::open(area::PATH).ok()?;
        let _ = MAPPING.set(Mapping::shared(*file, area::SIZE, Protection::READ).ok()?);
    }
    Some(Area::new(MAPPING.get()?.as_atomics()))
}

#[test]
fn names_and_values_follow_androids_rules() {
    assert!(["a", "init.svc.a-b_c@1.0:x"].into_iter().all(is_legal_name));
    assert!(
        !["", ".a", "a.", "a..b", "a b", "é"]
            .into_iter()
            .any(is_legal_name)
    );
    assert_eq!(check("a", &"x".repeat(91)), Ok(()));
    assert_eq!(check("a", &"x".repeat(92)), Err(Error::InvalidValue));
    assert_eq!(check("ro.a", &"x".repeat(92)), Ok(()));
}
