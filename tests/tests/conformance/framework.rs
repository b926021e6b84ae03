//! The whole system, judged by rsbinder's client and by Linux.

use harness::probe::rsbinder_tools;
use harness::{Boot, on_linux};

use crate::row;

#[test]
fn rsbinders_client_finds_and_dumps_our_services() {
    let Some(tools) = rsbinder_tools() else {
        return;
    };
    let client = std::fs::read(tools.join("rsb_service")).unwrap();
    let mut system = Boot::new()
        .program("/system/bin/rsb_service", client)
        .start();
    let listed = system.ok("rsb_service list");
    assert!(
        ["activity", "package", "manager"]
            .iter()
            .all(|name| listed.contains(name)),
        "{listed}"
    );
    let (info, server) = (
        system.ok("rsb_service info"),
        system.ok("pidof system_server"),
    );
    let activity = info.lines().find(|line| line.contains("activity"));
    assert!(
        activity.is_some_and(|line| line.contains(server.trim())),
        "{info}"
    );
    system.ok("rsb_service check activity");
    assert_eq!(system.run("rsb_service check nothing").status, 1);
    assert!(
        system
            .ok("rsb_service dump activity")
            .contains("org.morula.launcher/.Launcher")
    );
    row("rsb_service", &["list, info, check, dump".into()]);
}

#[test]
fn the_same_rootfs_boots_to_the_launcher_on_linux() {
    let mut system = if on_linux() {
        Boot::new()
    } else {
        Boot::new().linux()
    }
    .start();
    assert_eq!(
        system.ok("grep -c '^Linux version .*Debian' /proc/version"),
        "1\n"
    );
    system.wait_for("Displayed org.morula.launcher/.Launcher");
    system.ok("ui tap Lab");
    system.wait_for("Standard#1 onResume");
    assert_eq!(system.ok("logcat -d -b main -s init:W"), "");
    system.type_line("poweroff");
    assert!(system.wait_for_exit().success());
    row("rootfs", &["Home and Lab on Linux".into()]);
}
