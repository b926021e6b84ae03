//! Reads an APK. Android: `libziparchive`, `libandroidfw` and `PackageParser`.
//!
//! ```text
//! NAME.apk                      a zip archive                          zip.rs
//! ├ AndroidManifest.xml         binary XML: what the package declares  xml.rs, manifest/
//! ├ resources.arsc              what `@string/app_name` stands for     resources/
//! ├ res/…                       icons                                  drawable.rs
//! ├ lib/arm64-v8a/libmain.so    a native app's code                    library.rs
//! └ classes.dex, classes2.dex   or a Java app's                        vdex.rs
//! ```
//!
//! system_server parses APKs that anyone may have made, so nothing here trusts a size or an
//! offset, and [`limits`] bounds the work that one can ask for.
//!
//! Differs from Android: signatures are not read, and resources are chosen once, for
//! [one device](configuration::Configuration::PHONE), however the screen turns.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod attr;
pub mod chunk;
mod drawable;
mod failure;
pub mod library;
pub mod limits;
mod manifest;
mod resources;
mod source;
pub mod themes;
pub mod vdex;
pub mod xml;
mod zip;

pub use failure::{Failure, Reason, Result};
pub use manifest::{Component, Declared, Filter, Instrumentation, Kind, Package, Uses};
pub use manifest::{is_android_attribute, is_read_under};
pub use resources::{configuration, platform};
pub use source::Source;
pub use zip::{Apk, Entry};

/// The manifest's place in an APK.
pub const MANIFEST: &str = "AndroidManifest.xml";
/// The resource table's place.
pub const RESOURCES: &str = "resources.arsc";
/// The place of a native app's code.
pub const LIBRARY: &str = "lib/arm64-v8a/libmain.so";
/// The place of a Java app's first DEX file.
pub const CLASSES: &str = "classes.dex";
/// The place of the outline of an app's own AIDL, by which traces read its calls. Not in Android.
pub const INTERFACES: &str = "META-INF/interfaces";
/// The API level that this system behaves as: Android 9.
pub const SDK_VERSION: i32 = 28;
