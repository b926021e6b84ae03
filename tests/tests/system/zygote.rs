//! Zygote: what its children become, and what it makes of requests.

use harness::{Boot, System};

/// One line of a process's `/proc/PID/status`, after its name.
fn status(system: &mut System, process: &str, name: &str) -> String {
    let line = system.ok(&format!("grep ^{name}: /proc/$(pidof {process})/status"));
    Vec::from_iter(line.split_whitespace().skip(1)).join(" ")
}

fn sockets(system: &mut System, process: &str) -> Vec<String> {
    let listing = system.ok(&format!("ls -l /proc/$(pidof {process})/fd/"));
    let sockets = listing
        .split_whitespace()
        .filter(|word| word.starts_with("socket:"));
    sockets.map(String::from).collect()
}

#[test]
fn children_get_their_own_identity_and_requests_cost_only_their_connection() {
    const LAUNCHER: &str = "org.morula.launcher";
    const CAP_KILL: u64 = 1 << 5;
    let mut system = Boot::new().with("zygote_client").start();
    let zygote = status(&mut system, "zygote", "Pid");
    assert_eq!(status(&mut system, "zygote", "Threads"), "1");
    assert!(
        !system
            .ok("ls -l /proc/$(pidof zygote)/fd/")
            .contains("binder")
    );

    assert_eq!(
        status(&mut system, "system_server", "Uid"),
        "1000 1000 1000 1000"
    );
    assert!(status(&mut system, "system_server", "Groups").starts_with("1001 1002"));
    let capabilities = status(&mut system, "system_server", "CapEff");
    assert_ne!(
        u64::from_str_radix(&capabilities, 16).unwrap() & CAP_KILL,
        0
    );
    let ids = status(&mut system, LAUNCHER, "Uid");
    assert!(
        ids.split(' ')
            .all(|id| id.parse::<u32>().unwrap() >= 10_000),
        "{ids}"
    );
    assert_eq!(status(&mut system, LAUNCHER, "Gid"), ids);
    for set in ["CapEff", "CapPrm"] {
        assert_eq!(status(&mut system, LAUNCHER, set), "0".repeat(16));
    }
    let own = sockets(&mut system, "zygote");
    assert!(
        own.len() >= 2,
        "its own socket, and system_server's connection: {own:?}"
    );
    for child in ["system_server", LAUNCHER] {
        assert_eq!(status(&mut system, child, "PPid"), zygote);
        assert!(
            sockets(&mut system, child)
                .iter()
                .all(|socket| !own.contains(socket))
        );
    }

    let abi_list = format!("{:?}", b"\0\0\0\x09arm64-v8a");
    assert_eq!(
        system.ok("zygote_client 1 --query-abi-list").trim(),
        abi_list
    );
    let reply = system.ok("zygote_client 3 --setuid=10999 --nice-name=nobody no.Such");
    let line = system.wait_for("Missing class when invoking static main no.Such");
    let pid: i32 = line.split_whitespace().nth(2).unwrap().parse().unwrap();
    assert_eq!(
        reply.trim(),
        format!("{:?}", [&pid.to_be_bytes()[..], &[0]].concat())
    );

    for (command, reason) in [
        ("zygote_client many", "non-int at argc"),
        ("zygote_client 1025", "max arg count exceeded"),
        (
            "zygote_client 2 --setuid=1 --setuid=2",
            "Duplicate arg specified",
        ),
        (
            "zygote_client 1 --capabilities=32,32",
            "may not specify capabilities",
        ),
        ("zygote_client 2 --runtime-args", "truncated request"),
        ("zygote_client --stall 2 --runtime-args", "timed out"),
        (
            "su 1000 zygote_client 1 --setuid=0",
            "may not launch process with UID < 1000",
        ),
    ] {
        assert_eq!(system.ok(command).trim(), "[]", "{command}");
        system.wait_for(reason);
    }
    assert!(
        system
            .fails("su 10001 zygote_client 1 --query-abi-list")
            .contains("Permission denied")
    );
    system.ok("am start -W -n org.morula.lab/.Standard");
    assert_eq!(status(&mut system, "org.morula.lab", "PPid"), zygote);
}

#[test]
fn apps_run_without_the_preload() {
    let mut system = Boot::new().append("androidboot.zygote.preload=0").start();
    system.wait_for("Not preloading");
    system.eventually("ui", |views| views.contains("Lab"));
}
