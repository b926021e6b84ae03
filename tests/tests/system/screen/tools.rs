//! The screen from the console, on a machine that has none.

use harness::Boot;

use super::phone::Phone;

/// The number after `key` in a dump.
fn number(dump: &str, key: &str) -> u64 {
    let digits = dump
        .split_once(key)
        .unwrap()
        .1
        .split(|c: char| !c.is_ascii_digit())
        .next();
    digits.unwrap().parse().unwrap()
}

#[test]
fn the_tools_reach_a_screen_that_is_only_in_memory() {
    let mut system = Boot::new()
        .append("androidboot.hw_timeout_multiplier=10")
        .start();
    assert!(system.ok("ui").contains("TextView \"Lab\""));
    assert_eq!(system.ok("wm size").trim(), "Physical size: 480x800");
    assert!(
        system
            .ok("dumpsys SurfaceFlinger")
            .contains("480x800 (memory)")
    );

    let views = system.ok("ui tap Apps && input text 'pro%sc' && ui");
    assert!(
        views.contains("EditText \"pro c\"") && !views.contains("\"Lab\""),
        "{views}"
    );
    let before = system.ok("dumpsys SurfaceFlinger");
    system.ok("input keyevent DPAD_LEFT; screencap >/dev/null");
    let drawn =
        number(&system.ok("dumpsys SurfaceFlinger"), "pixels=") - number(&before, "pixels=");
    assert!(
        (1..480 * 100).contains(&drawn),
        "moving the cursor redrew {drawn} pixels"
    );

    system.ok("input keyevent KEYCODE_BACK && ui tap Lab");
    assert!(
        system
            .ok("ui")
            .contains("Window org.morula.lab/.Standard [0,30][480,740]")
    );
    assert!(
        system
            .ok("dumpsys window")
            .contains("mCurrentFocus=Window{")
    );
    // Looking draws nothing. The one frame allowed is for a change of minute in the status bar.
    let frames = "screencap >/dev/null; dumpsys SurfaceFlinger";
    let before = number(&system.ok(frames), "frames=");
    assert!(number(&system.ok(&format!("ui; ui; ui; {frames}")), "frames=") <= before + 1);
    let dump = system.ok("uiautomator dump /data/local/tmp/ui.xml; cat /data/local/tmp/ui.xml");
    assert!(
        dump.starts_with("UI hierchary dumped to: /data/local/tmp/ui.xml\n<?xml"),
        "{dump}"
    );
    assert!(dump.contains("package=\"org.morula.lab\""), "{dump}");
    assert_eq!(
        system.ok("screencap | wc -c").trim(),
        (16 + 480 * 800 * 4).to_string()
    );
    assert_eq!(system.ok("screencap -p | head -c 4 | tail -c 3"), "PNG");

    system.ok("wm size 400x600");
    assert!(
        system
            .ok("ui")
            .contains("Window org.morula.lab/.Standard [0,30][400,540]")
    );
    system.ok("wm size reset; input tap 240 770; input swipe 400 400 50 400 50");
    system.ok("ui wait 'Hold an app, and drag it here'");

    for (command, cause) in [
        ("ui wait -t 0 Nothing", "\"Nothing\" did not appear"),
        ("ui tap", "usage: ui"),
        ("input tap 1 one", "\"one\" is not a number"),
        ("wm size 9x9", "bad size 9x9"),
        ("wm density 640", "less than 200 dp"),
        ("screencap /no/such/folder.png", "No such file"),
        ("monkey -p no.such.package 1", "No activities found"),
        ("monkey --pct-touch 80 --pct-motion 80 1", "160%"),
    ] {
        let message = system.fails(command);
        assert!(message.contains(cause), "{command}: {message}");
    }
}

#[test]
fn the_monkey_repeats_itself_and_breaks_nothing() {
    let mut phone = Phone::start(Boot::new());
    let processes = "pidof system_server surfaceflinger org.morula.launcher org.morula.systemui";
    let before = phone.ok(processes);
    let mut events = |command| {
        let report = phone.ok(command);
        Vec::from_iter(
            report
                .lines()
                .filter(|line| line.starts_with(":Sending"))
                .map(String::from),
        )
    };
    let first = events("monkey -p org.morula.clock -s 7 -v 40");
    assert!(first.len() > 10 && first == events("monkey -p org.morula.clock -s 7 -v 40"));
    assert!(
        phone
            .ok("monkey -p org.morula.processes -s 1 300")
            .contains("Events injected: 300")
    );
    assert_eq!(phone.ok(processes), before);

    let guarded = "monkey -p org.morula.settings --pct-nav 100 --throttle 50 10000 >/dev/null &
        ui wait Users && ui tap Users && ui tap 'Add user' && ui wait 'The monkey may only look.'
        status=$?; kill $!; exit $status";
    phone.ok(guarded);

    let monkey = "monkey -v -p org.morula.lab --pct-nav 100 --throttle 50 10000";
    phone.ok(&format!(
        "su 2000 {monkey} >/data/local/tmp/said & echo $! >/data/local/tmp/pid; ui wait SingleTop
        am start -n org.morula.clock/.Clock"
    ));
    phone.eventually("cat /data/local/tmp/said", |said| {
        let is_rejection = |line: &&str| line.contains("// Rejecting start");
        let mut rejected = said.lines().filter(is_rejection);
        rejected.any(|line| line.ends_with("in package org.morula.clock"))
    });
    phone.ok("kill $(cat /data/local/tmp/pid)");

    phone.ok("input keyevent HOME; ui >/dev/null");
    let crash = "am broadcast -a org.morula.lab.DO -p org.morula.lab --es do crash";
    let monkey = "monkey -p org.morula.lab --pct-nav 100 --throttle 50 10000";
    let report = phone.ok(&format!("{monkey} & ui wait SingleTop; {crash}; wait"));
    assert!(
        report.contains("// CRASH: org.morula.lab") && !report.contains("Monkey finished"),
        "{report}"
    );
}
