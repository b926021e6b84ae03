//! Apps made of nothing but a manifest, with Lab's library behind it.

use packer::Sources;

use crate::{built, images};

/// A manifest. `attributes` go in its `<manifest>` tag, and `body` inside it.
pub fn manifest(package: &str, attributes: &str, body: &str) -> String {
    let namespace = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;
    let sdk = r#"<uses-sdk android:minSdkVersion="28"/>"#;
    format!(r#"<manifest {namespace} package="{package}" {attributes}>{sdk}{body}</manifest>"#)
}

/// The APK of a manifest.
#[track_caller]
pub fn behind_lab(manifest: impl Into<Vec<u8>>) -> Vec<u8> {
    pack(manifest, &images().lab_library().expect("Lab is built"))
}

/// The APK of a manifest, with the library of an app in `tests/guest` in place of Lab's.
#[track_caller]
pub fn behind_guest(app: &str, manifest: impl Into<Vec<u8>>) -> Vec<u8> {
    let bytes = built(app).entry.data;
    let library = apk::Apk::open(bytes.as_slice()).and_then(|apk| apk.read(apk::LIBRARY));
    pack(manifest, &library.expect("it is an app"))
}

#[track_caller]
fn pack(manifest: impl Into<Vec<u8>>, library: &[u8]) -> Vec<u8> {
    let packed = Sources::from_text(manifest).pack(Some(library));
    packed.expect("the manifest is valid").bytes
}
