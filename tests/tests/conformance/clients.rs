//! Three adb clients from PyPI, which read Android's output with regular expressions.
//! `tests/clients/everyday.py` has their calls, and the answers that they must get.

use std::process::Command;

use harness::apps::{behind_lab, manifest};
use harness::{Adb, Boot, root};

fn run(client: &str, port: u16, adb: &Adb) {
    let output = Command::new(root().join("target/python/clients/bin/python"))
        .arg(root().join("tests/clients/everyday.py"))
        .args([client, &port.to_string(), "app.apk"])
        .current_dir(adb.home.path())
        .output()
        .expect("`tools/setup conformance` has installed the clients");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{client}: {said}");
    crate::row("clients", &[client.into()]);
}

#[test]
fn everyday_calls_get_the_right_answers() {
    let Some(adb) = Adb::start() else { return };
    let version = r#"android:versionCode="12" android:versionName="1.2""#;
    let apk = behind_lab(manifest("org.example.client", version, "<application/>"));
    for name in ["app.apk", "split.apk"] {
        std::fs::write(adb.home.path().join(name), &apk).unwrap();
    }
    let system = Boot::new().cpus(2).screen().adb().start();
    // adbd has one client at a time, and this one takes the server's place.
    run("adb-shell", system.machine.adb_port.unwrap(), &adb);
    adb.connect(&system);
    run("adbutils", adb.port, &adb);
    run("pure-python-adb", adb.port, &adb);

    assert_eq!(adb.ok(&["install-multiple", "-r", "app.apk"]), "Success");
    let refusal = adb.fails(&["install-multiple", "app.apk", "split.apk"]);
    assert!(
        refusal.contains("Split APKs are not supported"),
        "{refusal}"
    );
    adb.ok(&["shell", "log -t Trial mine"]);
    let mut logcat = adb.command(&["logcat", "-d", "-b", "main", "-v", "raw"]);
    let printed = logcat.env("ANDROID_LOG_TAGS", "Trial:I *:S").output();
    assert_eq!(printed.unwrap().stdout, b"mine\n");
}
