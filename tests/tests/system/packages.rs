//! The package manager and installd, through `pm`.

use harness::apps::{behind_lab, manifest};
use harness::{Boot, System, shared_file};
use packer::Sources;

const APP: &str = "org.example.app";
const LOCATION: &str = "android.permission.ACCESS_FINE_LOCATION";

fn activity(name: &str, categories: &[&str]) -> String {
    let category = |name| format!(r#"<category android:name="android.intent.category.{name}"/>"#);
    let categories = String::from_iter(categories.iter().map(category));
    format!(
        r#"<activity android:name="{name}"><intent-filter>
        <action android:name="android.intent.action.MAIN"/>{categories}</intent-filter></activity>"#
    )
}

fn app(version: u32) -> String {
    let body = format!(
        r#"<uses-permission android:name="{LOCATION}"/>
        <application android:label="Example {version}">{}</application>"#,
        activity(".Main", &["LAUNCHER"])
    );
    manifest(APP, &format!(r#"android:versionCode="{version}""#), &body)
}

/// A system app whose receiver is named after each action that it hears.
fn listener() -> Vec<u8> {
    let receivers = [
        "ADDED",
        "REPLACED",
        "CHANGED",
        "DATA_CLEARED",
        "FULLY_REMOVED",
    ]
    .map(|line| {
        format!(
            r#"<receiver android:name=".{line}"><intent-filter><data android:scheme="package"/>
            <action android:name="android.intent.action.PACKAGE_{line}"/></intent-filter></receiver>"#
        )
    });
    let body = format!(
        r#"<application android:persistent="true">{}</application>"#,
        receivers.concat()
    );
    // From Android 8 on, a manifest hears few of these, even a persistent app's.
    let manifest = manifest("org.example.listener", "", &body);
    behind_lab(manifest.replace("minSdkVersion=\"28\"", "minSdkVersion=\"25\""))
}

#[track_caller]
fn pm(system: &mut System, command: &str) -> String {
    system.ok(&format!("pm {command}")).trim().into()
}

#[test]
fn a_package_is_installed_updated_changed_and_removed() {
    let whole = behind_lab(app(3));
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 1;
    let mut system = Boot::new()
        .disk_size(32)
        .file("/system/app/Listener/Listener.apk", listener())
        .file("/data/app/broken.apk", "junk")
        .file("/1.apk", behind_lab(app(1)))
        .file("/2.apk", behind_lab(app(2)))
        .file("/cut.apk", &whole[..whole.len() / 2])
        .file("/damaged.apk", damaged)
        .file(
            "/codeless.apk",
            Sources::from_text(app(3)).pack(None).unwrap().bytes,
        )
        .start();
    system.wait_for("Failed to scan /data/app/broken.apk: INSTALL_PARSE_FAILED_NOT_APK");
    let (data, start) = (
        format!("/data/data/{APP}"),
        format!("am start -W -n {APP}/.Main"),
    );

    assert_eq!(pm(&mut system, "install /1.apk"), "Success");
    system.wait_for("ADDED#1 onReceive");
    system.eventually("ui", |screen| screen.contains("Example 1"));
    let listed = pm(&mut system, "list packages -3 -U");
    let uid = listed.strip_prefix(&format!("package:{APP} uid:")).unwrap();
    assert_eq!(
        system.ok(&format!("stat -c '%a %u' {data}")),
        format!("700 {uid}\n")
    );
    system.ok(&format!(
        "su {uid} -c 'mkdir -p {data}/a/b; echo kept > {data}/a/note; chmod 0 {data}/a/b'"
    ));
    system.ok(&start);

    assert_eq!(
        system.ok("cat /2.apk | cmd package install -S $(stat -c %s /2.apk)"),
        "Success\n"
    );
    system.wait_for("REPLACED#1 onReceive");
    system.eventually("ui", |screen| screen.contains("Example 2"));
    for (arguments, reason) in [
        ("/1.apk", "INSTALL_FAILED_VERSION_DOWNGRADE"),
        ("-R /2.apk", "INSTALL_FAILED_ALREADY_EXISTS"),
        ("/init.rc", "INSTALL_PARSE_FAILED_NOT_APK"),
        ("/cut.apk", "INSTALL_PARSE_FAILED_NOT_APK"),
        ("/damaged.apk", "INSTALL_FAILED_INVALID_APK"),
        ("/codeless.apk", "INSTALL_FAILED_NO_MATCHING_ABIS"),
        (
            "-S 999999999",
            "INSTALL_FAILED_INVALID_APK: the APK has 999999999 bytes",
        ),
        ("-S 10", "INSTALL_FAILED_INVALID_APK: the input ended"),
    ] {
        let said = system.fails(&format!("pm install {arguments}"));
        assert!(
            said.starts_with(&format!("Failure [{reason}")),
            "{arguments}: {said}"
        );
    }
    system.ok("head -c 1000000000 /dev/zero > /data/full; [ $? = 1 ]");
    let said = system.fails("pm install /2.apk");
    assert!(
        said.starts_with("Failure [INSTALL_FAILED_INSUFFICIENT_STORAGE"),
        "{said}"
    );
    system.ok("rm /data/full");
    assert_eq!(system.ok("ls /data/app"), format!("broken.apk\n{APP}-2\n"));
    assert_eq!(system.ok(&format!("cat {data}/a/note")), "kept\n");

    pm(&mut system, &format!("grant {APP} {LOCATION}"));
    assert_eq!(
        pm(&mut system, &format!("disable {APP}")),
        format!("Package {APP} new state: disabled")
    );
    system.wait_for("CHANGED#1 onReceive");
    system.eventually("ui", |screen| !screen.contains("Example"));
    // What an install and an uninstall leave if system_server dies in them.
    let litter = format!("/data/app/vmdl9.tmp /data/app/{APP}-7 /data/data/org.example.gone");
    system.ok(&format!(
        "mkdir {litter}; cp /1.apk /data/app/{APP}-7/base.apk"
    ));
    system.ok(&format!(
        "touch /data/app/{APP}-2/base.apk; kill -9 $(pidof system_server)"
    ));
    system.wait_in_order(&["starting service 'zygote'", "Boot completed in"]);
    assert_eq!(system.run(&format!("ls -d {litter}")).stdout, "");
    let listed = pm(&mut system, "list packages -d -U --show-versioncode");
    assert_eq!(listed, format!("package:{APP} versionCode:2 uid:{uid}"));
    assert!(pm(&mut system, &format!("dump {APP}")).contains(&format!("{LOCATION}: granted=true")));
    assert!(system.fails(&start).contains("does not exist"));
    pm(&mut system, &format!("enable {APP}"));
    system.ok(&start);
    pm(&mut system, &format!("revoke {APP} {LOCATION}"));
    system.eventually(&format!("pidof {APP}"), str::is_empty);
    let events = system.ok("logcat -d -b events -s am_kill");
    assert!(events.contains(",permissions revoked]"), "{events}");

    system.ok(&format!(
        "su {uid} cp /1.apk {data}/cache; pm trim-caches 10G"
    ));
    assert_eq!(
        system.ok(&format!("ls {data}/cache; cat {data}/a/note")),
        "kept\n"
    );
    assert_eq!(pm(&mut system, &format!("clear {APP}")), "Success");
    system.wait_for("DATA_CLEARED#1 onReceive");
    assert_eq!(system.ok(&format!("ls {data}")), "cache\n");
    assert_eq!(pm(&mut system, &format!("uninstall {APP}")), "Success");
    system.wait_for("FULLY_REMOVED#1 onReceive");
    assert_eq!(
        system.ok(&format!("ls /data/app; [ ! -e {data} ]")),
        "broken.apk\n"
    );
    assert!(
        system
            .fails("pm uninstall org.morula.lab")
            .starts_with("Failure [DELETE_FAILED")
    );
    assert_eq!(system.fails(&format!("pm path {APP}")), "");
}

#[test]
fn a_second_home_app_needs_a_choice_which_is_then_kept() {
    let body = format!(
        "<application>{}</application>",
        activity(".Home", &["HOME", "DEFAULT"])
    );
    let home = behind_lab(manifest("org.example.home", "", &body));
    let mut system = Boot::new().file("/home.apk", home).start();
    let intent = "--components -a android.intent.action.MAIN -c android.intent.category.HOME";
    let resolve = format!("resolve-activity {intent}");
    pm(&mut system, "install /home.apk");
    let both = "org.morula.launcher/.Launcher\norg.example.home/.Home";
    assert_eq!(pm(&mut system, &format!("query-activities {intent}")), both);
    assert_eq!(
        pm(&mut system, &resolve),
        "android/com.android.internal.app.ResolverActivity"
    );

    pm(&mut system, "set-home-activity org.example.home");
    system.ok("input keyevent HOME");
    system.wait_for("Home#1 onResume");
    system.ok("kill -9 $(pidof system_server)");
    system.wait_in_order(&["starting service 'zygote'", "Home#1 onResume"]);
    pm(&mut system, "uninstall org.example.home");
    system.wait_for("Displayed org.morula.launcher/.Launcher");
    assert_eq!(pm(&mut system, &resolve), "org.morula.launcher/.Launcher");
}

#[test]
fn six_real_manifests_install_and_start() {
    let Some(folder) = shared_file("android/samples/manifests") else {
        return;
    };
    let samples = [
        ("deskclock", "com.android.deskclock/.DeskClock"),
        ("htmlviewer", "com.android.htmlviewer/.HTMLViewerActivity"),
        ("launcher3", "com.android.launcher3/.Launcher"),
        ("music", "com.android.music/.MusicBrowserActivity"),
        (
            "ndk-native-activity",
            "com.example.native_activity/android.app.NativeActivity",
        ),
        ("terminal-emulator", "jackpal.androidterm/.Term"),
    ];
    let mut boot = Boot::new();
    for (name, _) in samples {
        let text = std::fs::read(folder.join(format!("{name}.xml"))).unwrap();
        boot = boot.file(&format!("/{name}.apk"), behind_lab(text));
    }
    let mut system = boot.start();
    for (name, component) in samples {
        assert_eq!(pm(&mut system, &format!("install /{name}.apk")), "Success");
        system.ok(&format!("am start -n {component}"));
        let class = component.rsplit('.').next().unwrap();
        system.wait_for(&format!("Lab     : {class}#1 onResume"));
    }
}
