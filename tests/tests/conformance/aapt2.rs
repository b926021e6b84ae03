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

/// The manifest of [`RESOURCES`]. Each of its values is chosen among configurations or escaped.
const TRICKY: &str = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.example.tricky" android:versionName="@string/version">
  <uses-sdk android:minSdkVersion="21" android:targetSdkVersion="28"/>
  <application android:label="@string/name" android:enabled="@bool/on" android:allowBackup="true">
    <meta-data android:name="quoted" android:value="@string/quoted"/>
    <meta-data android:name="number" android:value="@integer/number"/>
    <meta-data android:name="platform" android:value="@android:string/ok"/>
    <activity android:name=".Main" android:label="@string/title" android:exported="true"/>
  </application>
</manifest>"#;

const RESOURCES: [(&str, &str); 9] = [
    (
        "values",
        r#"<item type="string" name="name">&brand;  notes</item><bool name="on">false</bool>
        <string name="quoted"> It\'s "  a " \u00e9\n</string><integer name="number">1</integer>
        <string name="version">@string/title</string><string name="title">plain</string>"#,
    ),
    (
        "values-v26",
        r#"<bool name="on">true</bool><integer name="number">0x1a</integer>"#,
    ),
    ("values-v29", r#"<integer name="number">29</integer>"#),
    ("values-en-rGB", r#"<string name="title">British</string>"#),
    ("values-b+zh+Hans", r#"<string name="title">中文</string>"#),
    ("values-fil", r#"<string name="title">Filipino</string>"#),
    ("values-land", r#"<string name="title">wide</string>"#),
    (
        "values-sw320dp-notnight",
        r#"<string name="title">phone</string>"#,
    ),
    (
        "values-port-v28",
        r#"<string name="title">upright</string>"#,
    ),
];

#[test]
fn the_packer_and_aapt2_agree_and_lab_stands_behind_a_built_apk() {
    let Some(aapt2) = optional_tool("aapt2") else {
        return;
    };
    let scratch = TempDir::new().unwrap();
    let (folder, library) = (scratch.path(), images().lab_library().unwrap());
    let manifest = folder.join("AndroidManifest.xml");
    files::update(&manifest, TRICKY.as_bytes()).unwrap();
    for (name, elements) in RESOURCES {
        let doctype = r#"<!DOCTYPE resources [<!ENTITY brand "Fox">]>"#;
        let text = format!("{doctype}<resources>{elements}</resources>");
        files::update(&folder.join(format!("res/{name}/a.xml")), text.as_bytes()).unwrap();
    }
    run(&aapt2, folder, "compile --dir res -o res.zip");
    let link = format!("link -I {FRAMEWORK} --manifest AndroidManifest.xml -o theirs.apk res.zip");
    run(&aapt2, folder, &link);
    let built = files::read(&folder.join("theirs.apk")).unwrap();
    let theirs = packer::replace_code("theirs.apk".as_ref(), &built, &library).unwrap();
    let ours = packer::pack(&manifest, Some(&library)).unwrap();
    files::update(&folder.join("ours.apk"), &ours.bytes).unwrap();

    let [from_theirs, from_ours] = [&theirs, &ours].map(|packed| {
        assert!(packed.warnings[0].ends_with(":4: android:allowBackup has no effect on Morula"));
        let apk = apk::Apk::open(packed.bytes.as_slice()).unwrap();
        let package = apk.parse_package().unwrap();
        (package.info, package.components)
    });
    assert_eq!(from_theirs, from_ours);
    let (application, main) = (&from_ours.0.application, from_ours.1[0].declared.info());
    assert_eq!((&*application.label, &*main.label), ("Fox notes", "phone"));
    let configurations = run(&aapt2, folder, "dump configurations ours.apk");
    for name in ["en-rGB", "b+zh+Hans", "fil", "sw320dp-notnight", "port-v28"] {
        assert!(
            configurations.lines().any(|line| line == name),
            "{configurations}"
        );
    }

    let mut system = Boot::new().file("/theirs.apk", theirs.bytes).start();
    system.ok("pm install /theirs.apk && am start -n org.example.tricky/.Main");
    system.wait_for("Main#1 onResume");
    row("aapt2", &["agrees with the packer".into()]);
}
