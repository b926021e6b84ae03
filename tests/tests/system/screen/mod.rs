//! The screen: windows, touch, the Launcher, SystemUI and their tools.

mod bad_input;
mod desktop;
mod home;
mod phone;
mod tools;

use harness::images;
use harness::morula::pack::Sources;

/// The sources of an app with one launcher entry, for Lab's code to stand behind.
fn app(package: &str, attributes: &str) -> Sources {
    Sources::from_text(format!(
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{package}">
            <application {attributes}><activity android:name=".Main"><intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter></activity></application>
        </manifest>"#
    ))
}

fn apk(sources: Sources) -> Vec<u8> {
    sources
        .pack(Some(&images().lab_library().unwrap()))
        .unwrap()
        .bytes
}

fn labelled(package: &str, label: &str) -> Vec<u8> {
    apk(app(package, &format!("android:label=\"{label}\"")))
}
