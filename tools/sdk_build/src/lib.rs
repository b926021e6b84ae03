//! The build script of an app. Android: the Gradle plugin's `aidl` and `externalNativeBuild` tasks.
//!
//! An app's `build.rs` is one call:
//!
//! ```no_run
//! sdk_build::build();
//! ```

#![forbid(unsafe_code)]

use std::path::Path;

/// The target has no `cdylib`, so the library is a position-independent program whose entry point
/// the runtime calls. `notext` lets `core` keep pointers among its constants.
const LINK_ARGUMENTS: [&str; 5] = [
    "-pie",
    "--no-dynamic-linker",
    "-znotext",
    "-zmax-page-size=4096",
    "--entry=morula_main",
];

/// Links the crate's `[[bin]]` as a `libmain.so`, and compiles the interfaces in its `aidl`
/// folder, if it has one, for `sdk::include_aidl!`.
pub fn build() {
    // On the host, where its tests run, an app is an ordinary program.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "none") {
        for argument in LINK_ARGUMENTS {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    // Until there is such a folder, cargo watches the whole crate, and so sees it appear.
    if Path::new("aidl").is_dir() {
        aidl::Compiler::new()
            .parcel_crate("::sdk::parcel")
            .parcelables_from("::sdk::content")
            .build("aidl");
    }
}
