//! The kernel's trace, the commands that read it, and the page that draws it.

use std::process::Command;

use harness::morula::files::TempDir;
use harness::morula::trace;
use harness::{Boot, images, optional_tool, root};

use crate::gdb::assert_in_order;

#[test]
fn the_commands_name_calls_and_only_root_may_use_them() {
    let mut system = Boot::new().start();
    let calls = system.ok("bindertrace -v ui tap Lab");
    let start = "org.morula.launcher → system_server IActivityManager.startActivity(\
        intent=Intent { act=android.intent.action.MAIN cat=[android.intent.category.LAUNCHER] \
        flg=0x10200000 cmp=org.morula.lab/.Standard bnds=";
    let reply = "org.morula.launcher ← system_server IActivityManager.startActivity returns 0";
    let command = r#"args=["ui", "tap", "Lab"]"#;
    assert_in_order(&calls, &[command, start, "requestCode=-1)", reply]);
    assert!(!calls.contains("unreadable"), "{calls}");

    // Lab's own interface is known only from its APK.
    let bind = "am broadcast -a org.morula.lab.DO -p org.morula.lab \
        --es do 'bind -n org.morula.lab/.Service'";
    let until_called = "logcat -m 1 -e ' answers uid' > /dev/null";
    let calls = system.ok(&format!("bindertrace sh -c \"{bind}; {until_called}\""));
    let call = "org.morula.lab → org.morula.lab:remote ILab.describe\n";
    assert!(calls.contains(call) && !calls.contains('←'), "{calls}");

    let cut_short =
        system.run("bindertrace sh -c 'while service check window; do :; done' | head -1");
    assert_eq!(
        (cut_short.stdout.lines().count(), &*cut_short.stderr),
        (1, "")
    );

    let traced = system.run("strace -s 12 sh -c 'printf \"a\\tb, c: and so on\" | cat'");
    for start in ["write(1", "read(3"] {
        let call = format!(r#"{start}, "a\tb, c: and "..., "#);
        assert!(traced.stderr.contains(&call), "{}", traced.stderr);
    }

    let traced = system.run("strace cat '/no, \"such\" file'");
    assert_eq!(traced.status, 1);
    for line in [
        r#"openat(AT_FDCWD, "/no, \"such\" file", "#,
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

    for command in ["atrace -t 0", "strace true", "bindertrace -v true"] {
        assert!(
            system
                .fails(&format!("su 2000 {command}"))
                .contains("only root")
        );
    }
    let switch = "su 2000 sh -c 'echo 1 > /sys/kernel/tracing/events/binder_data/enable'";
    assert!(system.fails(switch).contains("Permission denied"));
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
    assert!(text.contains("step: start_kernel\n") && !text.contains("[LOST"));
    let hostile = "</script><img src=x onerror=alert(1)>";
    let text = text.replace("Launcher.startActivitySafely", hostile);
    let text = text.replace("resultTo=", &format!("{hostile}="));
    let page = trace::page(&text, images(), Some(root())).unwrap();
    let Some(built) = in_a_browser(&page, "Launch/ZygoteConnection.processOneCommand") else {
        return;
    };

    let calls = built.split_once("id=\"sequence\"").unwrap().1;
    let message = "<details class=\"message\">";
    let order = [
        [message, "InputChannel", "action=ACTION_DOWN"],
        [message, "action=ACTION_UP", "arrow right"],
        [
            "&lt;/script&gt;&lt;img",
            "IActivityManager.startActivity",
            "cmp=org.morula.lab/.Standard",
        ],
        ["&lt;/script&gt;&lt;img", "returns 0", "arrow left"],
        [
            "schedulePauseActivity",
            "userLeaving=true",
            "activityPaused",
        ],
        [message, "zygote's socket", "--nice-name=org.morula.lab"],
        ["ActivityThread seq=", "arrow left", "class=\"number\">22<"],
        [
            "Step 22. The fork",
            "That uid is its sandbox.",
            "zygote_server.rs:",
        ],
        [
            "fn process_one_command(",
            ">fork<",
            "IActivityManager.attachApplication",
        ],
        [
            "scheduleLaunchActivity",
            "ActivityInfo{org.morula.lab/.Standard}",
            "class=\"number\">28<",
        ],
    ];
    assert_in_order(calls, order.as_flattened());
    assert!(built.contains("class=\"run\"") && !calls.contains("<img"));
    assert!(page.contains("IWindow.findViews") && !calls.contains("IWindow.findViews"));
    assert!(page.contains("system_server/src/am/binder_api.rs:"));
}
