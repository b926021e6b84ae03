//! Android's own packer reads our APKs, and we run its.

use std::path::Path;
use std::process::Command;

use harness::morula::files::{self, TempDir};
use harness::{Boot, images, optional_tool};

use crate::host::succeed;
use crate::row;

/// From Debian's `android-framework-res`: where aapt2 learns the `android:` attributes.
const FRAMEWORK: &str = "/usr/share/android-framework-res/framework-res.apk";

const MANIFEST: &str = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.example.hello" android:versionCode="7" android:versionName="@string/version">
  <uses-sdk android:minSdkVersion="28" android:targetSdkVersion="28"/>
  <application android:label="@string/name" android:icon="@mipmap/icon">
    <activity android:name=".Main" android:launchMode="singleTask">
      <intent-filter>
        <action android:name="android.intent.action.MAIN"/>
        <category android:name="android.intent.category.LAUNCHER"/>
      </intent-filter>
    </activity>
  </application>
</manifest>"#;

const STRINGS: &str = r#"<resources>
  <string name="name">Héllo</string><string name="version">1.7</string></resources>"#;
const FRENCH: &str = r#"<resources><string name="name">Bonjour</string></resources>"#;

fn run(tool: &Path, folder: &Path, words: &str) -> String {
    succeed(
        Command::new(tool)
            .current_dir(folder)
            .args(words.split(' ')),
    )
}

#[test]
fn aapt2_reads_our_apks() {
    let Some(aapt2) = optional_tool("aapt2") else {
        return;
    };
    let apps = files::list(&images().apps()).unwrap();
    for apk in &apps {
        let package = apk.file_stem().unwrap().to_str().unwrap();
        let badging = run(
            &aapt2,
            &images().apps(),
            &format!("dump badging {package}.apk"),
        );
        let mut expected = vec![
            format!("package: name='{package}'"),
            "native-code: 'arm64-v8a'".into(),
        ];
        if package == "org.morula.lab" {
            expected.push("application: label='Lab' icon='res/".into());
            expected.push("launchable-activity: name='org.morula.lab.Standard'".into());
        }
        assert!(
            expected.iter().all(|line| badging.contains(line)),
            "{badging}"
        );
    }
    row("aapt2", &[format!("reads {} APKs", apps.len())]);
}

#[test]
fn we_run_aapt2s_apks_stored_or_deflated() {
    let (Some(aapt2), Some(zip)) = (optional_tool("aapt2"), optional_tool("zip")) else {
        return;
    };
    let scratch = TempDir::new().unwrap();
    let folder = scratch.path();
    for (path, contents) in [
        ("AndroidManifest.xml", MANIFEST.into()),
        ("res/values/strings.xml", STRINGS.into()),
        ("res/values-fr/strings.xml", FRENCH.into()),
        (
            "res/mipmap-mdpi/icon.png",
            Boot::new().start().run("screencap -p").bytes,
        ),
        ("lib/arm64-v8a/libmain.so", images().lab_library().unwrap()),
    ] {
        files::update(&folder.join(path), &contents).unwrap();
    }
    run(&aapt2, folder, "compile --dir res -o res.zip");
    let mut boot = Boot::new();
    for level in [0, 9] {
        let link =
            format!("link -I {FRAMEWORK} --manifest AndroidManifest.xml -o {level}.apk res.zip");
        run(&aapt2, folder, &link);
        run(
            &zip,
            folder,
            &format!("-X -D -{level} {level}.apk lib/arm64-v8a/libmain.so"),
        );
        let apk = files::read(&folder.join(format!("{level}.apk"))).unwrap();
        let archive = apk::Apk::open(apk.as_slice()).unwrap();
        let icon = archive
            .parse_package()
            .unwrap()
            .info
            .application
            .icon
            .unwrap();
        assert!(
            archive
                .load_drawable(&icon)
                .unwrap()
                .png
                .starts_with(b"\x89PNG")
        );
        boot = boot.file(&format!("/{level}.apk"), apk);
    }
    let mut system = boot.start();
    for level in [0, 9] {
        assert_eq!(system.ok(&format!("pm install /{level}.apk")), "Success\n");
        assert!(
            system
                .ok("pm dump org.example.hello")
                .contains("versionName=1.7")
        );
        system.ok("ui wait Héllo; ui tap Héllo");
        system.wait_for("Main#1 onResume");
        system.ok("pm uninstall org.example.hello; ui wait --gone Héllo");
    }
    row("aapt2", &["its APKs run".into()]);
}
