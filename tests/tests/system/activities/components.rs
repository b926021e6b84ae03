//! Services, broadcasts and providers.

use super::{LAB, act, expect, lab_apk, open, patient, pid_of};

const REMOTE: &str = "org.morula.lab:remote";

fn receivers() -> String {
    let receiver = |(name, priority, action)| {
        format!(
            r#"<receiver android:name=".{name}" android:process=":{name}">
                <intent-filter android:priority="{priority}"><action android:name="{action}" />
            </intent-filter></receiver>"#
        )
    };
    let boot = ("Boot", 0, "android.intent.action.BOOT_COMPLETED");
    let all = [
        ("Low", 1, "PING"),
        ("High", 3, "PING"),
        ("Mid", 2, "PING"),
        boot,
    ];
    format!(
        r#"<uses-permission android:name="android.permission.RECEIVE_BOOT_COMPLETED" />
        <application>{}</application>"#,
        all.map(receiver).concat()
    )
}

#[test]
fn services_broadcasts_and_providers_start_their_processes() {
    let apk = lab_apk("r.s", &receivers());
    let mut system = patient().file("/system/app/r.s.apk", apk).start();
    let system = &mut system;
    system.wait_for("Boot completed in");
    expect(system, "Boot#1 onReceive");

    let aborted = system.ok("am broadcast -a PING -p r.s --es abort Mid");
    assert!(
        aborted.ends_with("Broadcast completed: result=2, data=\"High,Mid\"\n"),
        "{aborted}"
    );
    assert_eq!(pid_of(system, "r.s:Low"), "");
    assert!(
        system
            .ok("am broadcast -a PING -p r.s")
            .contains("data=\"High,Mid,Low\"")
    );
    assert!(system.ok("am broadcast -a PING").ends_with("result=0\n"));
    system.wait_for("Background execution not allowed");

    open(system, "org.morula.lab/.Standard");
    act(system, LAB, "query content://org.morula.lab/rows");
    system.wait_for("for content provider org.morula.lab/.Provider");
    expect(system, "Provider#1 onCreate, Provider#1 query");

    act(system, LAB, "bind -n org.morula.lab/.Service");
    expect(
        system,
        "Service#1 onCreate, Service#1 onBind, Standard#1 onServiceConnected",
    );
    let first = pid_of(system, REMOTE);
    system.wait_for(&format!("Service#1 in pid {first} answers uid"));
    system.ok(&format!("kill -9 {first}"));
    expect(
        system,
        "Standard#1 onServiceDisconnected, Provider#1 onCreate",
    );
    expect(
        system,
        "Service#1 onCreate, Service#1 onBind, Standard#1 onServiceConnected",
    );
    assert_ne!(pid_of(system, REMOTE), first);

    system.ok("am startservice -n org.morula.lab/.Service");
    expect(system, "Service#1 onStartCommand");
    act(system, LAB, "unbind");
    expect(system, "Service#1 onUnbind");
    act(system, LAB, "bind -n org.morula.lab/.Service");
    system.wait_for_all(&["Service#1 onRebind", "Standard#1 onServiceConnected"]);
    assert!(
        system
            .ok("dumpsys activity services")
            .contains("Client AppBindRecord{")
    );
    system.ok("am stopservice -n org.morula.lab/.Service");
    act(system, LAB, "unbind");
    expect(system, "Service#1 onUnbind, Service#1 onDestroy");

    system.ok("am force-stop org.morula.lab");
    system.eventually("ps -A", |table| !table.contains(LAB));
    // Its task stays in Recents, and its last start is remembered.
    let running = "for part in i b prov perm s a p; do dumpsys activity $part; done";
    let without_history = format!("{running} | grep -v '^  #[0-9]'");
    assert!(!system.ok(&without_history).contains(LAB));
}
