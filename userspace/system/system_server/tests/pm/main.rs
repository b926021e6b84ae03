//! The package manager's rules, on packages that are packed from text and parsed as on a device.

mod history;
mod installing;
mod permissions;
mod resolving;

use apk::{Apk, Kind};
use content::Intent;
use system_server::pm::model::{Installed, Packages};

/// `a:` stands for `android:`. A package whose name starts with `sys` is the system image's.
fn package(name: &str, attributes: &str, body: &str) -> Installed {
    let namespace = r#"xmlns:a="http://schemas.android.com/apk/res/android""#;
    let text = format!(r#"<manifest {namespace} package="{name}" {attributes}>{body}</manifest>"#);
    let bytes = packer::Sources::from_text(text).pack(None).unwrap().bytes;
    let is_system = name.starts_with("sys") || name == "android";
    Installed {
        is_java: false,
        manifest: Apk::open(bytes.as_slice())
            .unwrap()
            .parse_package()
            .unwrap(),
        path: format!(
            "/{}/app/{name}.apk",
            if is_system { "system" } else { "data" }
        ),
        is_system,
    }
}

/// The app id, or the reason for the refusal.
fn install(packages: &mut Packages, mut new: Installed) -> Result<u32, &'static str> {
    let app_id = packages
        .check_declarations(&new)
        .and_then(|()| packages.admit(&mut new, false))
        .map_err(|failure| failure.reason.0)?;
    packages.install(new, app_id);
    Ok(app_id)
}

fn intent(words: &str) -> Intent {
    Intent::parse_args(&Vec::from_iter(words.split(' '))).unwrap()
}

fn activities(packages: &Packages, words: &str, flags: i32) -> Vec<String> {
    let found = packages.query(Kind::Activity, &intent(words), flags, 0);
    Vec::from_iter(
        found
            .iter()
            .map(|found| found.component_info().unwrap().name.to_string()),
    )
}
