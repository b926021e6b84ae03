//! `/data` on a disk: what lasts, and what happens when the disk or a file on it is not as it was.

mod damage;
mod lasting;
mod new_image;

use harness::apps::{behind_lab, manifest};
use harness::{Boot, Disk, System};

pub const LOCATION: &str = "android.permission.ACCESS_FINE_LOCATION";

/// An app with an icon and a receiver of `BOOT_COMPLETED`, named `org.example.NAME`.
pub fn app(name: &str, version: u32) -> Vec<u8> {
    app_with(name, version, "")
}

fn app_with(name: &str, version: u32, attributes: &str) -> Vec<u8> {
    let body = format!(
        "<uses-permission android:name='{LOCATION}'/>
        <uses-permission android:name='android.permission.RECEIVE_BOOT_COMPLETED'/>
        <application android:label='{name}'>
        <activity android:name='.Main'><intent-filter>
        <action android:name='android.intent.action.MAIN'/>
        <category android:name='android.intent.category.LAUNCHER'/>
        </intent-filter></activity>
        <receiver android:name='.Boot'><intent-filter>
        <action android:name='android.intent.action.BOOT_COMPLETED'/>
        </intent-filter></receiver></application>"
    );
    let attributes = format!("android:versionCode='{version}' {attributes}");
    behind_lab(manifest(&format!("org.example.{name}"), &attributes, &body))
}

/// Boots with nothing but the shipped system and this disk.
fn boot_from(disk: &Disk) -> System {
    Boot::new().disk(disk).start()
}

/// The lines of the console that are errors.
fn errors(system: &mut System) -> Vec<String> {
    let is_error = |line: &&String| line.split_whitespace().nth(4) == Some("E");
    system.lines().iter().filter(is_error).cloned().collect()
}
