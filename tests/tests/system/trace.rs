//! The kernel's trace, the commands that read it, and the page that draws it.

use std::process::Command;

use harness::morula::files::TempDir;
use harness::morula::trace;
use harness::{Boot, optional_tool, root};

#[test]
fn the_commands_name_calls_and_only_root_may_use_them() {
    let mut system = Boot::new().start();
    let calls = system.ok("bindertrace ui tap Lab");
    let start = "org.morula.launcher → system_server IActivityManager.startActivity";
    assert!(calls.contains(start), "{calls}");

    let traced = system.run("strace cat '/no, \"such\" file'");
    assert_eq!(traced.status, 1);
    for line in [
        "openat(AT_FDCWD, \"/no, \"such\" file\", ",
        "= -1 ENOENT",
        "exit_group(1) = ?",
    ] {
        assert!(traced.stderr.contains(line), "{}", traced.stderr);
    }
    let until_it_exits =
        "sh -c 'until grep -q 1 /sys/kernel/tracing/tracing_on; do :; done' & strace -p $!";
    assert!(system.run(until_it_exits).stderr.contains("exit_group(0)"));
    assert!(system.fails("strace -p 30000").contains("no process 30000"));

    system.ok("atrace --async_start -b 8 syscalls; ls -R /system");
    let text = system.ok("atrace --async_stop");
    assert!(
        text.starts_with("TRACE:\n# tracer: nop\n") && text.contains("CPU:0 [LOST "),
        "{text}"
    );
    assert!(text.lines().count() < 150, "the ring keeps to its size");

    for command in ["atrace -t 0", "strace true", "bindertrace true"] {
        assert!(
            system
                .fails(&format!("su 2000 {command}"))
                .contains("only root")
        );
    }
    assert_eq!(system.ok("cat /sys/kernel/tracing/tracing_on").trim(), "0");
}

/// The page as a browser has built it.
fn in_a_browser(page: &str, part: &str) -> Option<String> {
    let (browser, scratch) = (optional_tool("chromium")?, TempDir::new().unwrap());
    let file = scratch.path().join("index.html");
    std::fs::write(&file, page).unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --dump-dom";
    let mut command = Command::new(browser);
    command
        .args(flags.split_whitespace())
        .arg(format!("--user-data-dir={}", scratch.path().display()));
    // Its sandbox refuses to run as root.
    let is_root = std::os::unix::fs::MetadataExt::uid(&file.metadata().unwrap()) == 0;
    command.args(is_root.then_some("--no-sandbox"));
    let output = command
        .arg(format!("file://{}#{part}", file.display()))
        .output()
        .unwrap();
    let built = String::from_utf8_lossy(&output.stdout);
    Some(built.split("<script").next().unwrap().into())
}

#[test]
fn the_page_draws_the_launch_and_takes_names_as_text() {
    let boot = Boot::new();
    let text = trace::record(boot.machine, boot.rootfs, None).unwrap();
    assert!(text.contains("|start_kernel\n") && !text.contains("[LOST"));
    let hostile = "</script><img src=x onerror=alert(1)>";
    let text = text.replace("Launcher.startActivitySafely", hostile);
    let page = trace::page(&text, Some(root())).unwrap();
    let Some(built) = in_a_browser(&page, "Launch") else {
        return;
    };

    let calls = built.split_once("id=\"sequence\"").unwrap().1;
    let order = [
        "&lt;/script&gt;&lt;img",
        "IActivityManager.startActivity",
        "system_server/src/am/binder_api.rs:",
        "IApplicationThread.schedulePauseActivity",
        "IActivityManager.activityPaused",
        ">fork<",
        "IActivityManager.attachApplication",
        "IApplicationThread.scheduleLaunchActivity",
    ];
    order.iter().fold(calls, |rest, piece| {
        rest.split_once(piece)
            .unwrap_or_else(|| panic!("no {piece}"))
            .1
    });
    assert!(built.contains("class=\"run\"") && !calls.contains("<img"));
}
