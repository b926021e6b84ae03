//! Cuts the power during a first boot, installs, updates and changes of settings.
//!
//! One machine does it all while QEMU logs its writes. Each round then builds the disk of some
//! moment, without a random part of what was not flushed, and boots it. The system must be as after
//! the last command that had finished by then, or as after the one that was running.

use harness::{Boot, Disk, System, WriteLog};

use super::{Run, check_console};
use crate::storage::{LOCATION, app};

/// A long run makes this many, however long that takes.
const CUTS: u64 = 200;
const APKS: [(&str, u32); 4] = [("a", 1), ("a", 2), ("b", 1), ("b", 2)];

/// All that the commands change. For each app, it names the APK that the installed one equals.
const STATE: &str = "pm list packages -3 -U --show-versioncode; pm list packages -d; pm list users
    for path in $(pm list packages -3 -f | cut -d: -f2 | cut -d= -f1); do
        for apk in /*.apk; do cmp $path $apk >/dev/null 2>&1 && echo $apk; done
        pm dump $(basename $(dirname $path) | cut -d- -f1) | grep granted=
    done
    ls /data/app; stat -c '%n %u %a' /data/user/*/*; cat /data/data/*/note
    settings get system tone; getprop persist.tone";

fn commands() -> [String; 15] {
    let note = "cd /data/data/org.example.a; echo kept > draft; sync draft; mv draft note; sync .";
    [
        "pm install -g /a-1.apk",
        "settings put system tone low",
        note,
        "pm install /a-2.apk",
        "pm create-user Ada",
        "pm install /b-1.apk",
        "setprop persist.tone low",
        &format!("pm revoke org.example.a {LOCATION}"),
        "pm install -g /b-2.apk",
        "pm disable org.example.b",
        "settings put system tone high",
        "pm install -d /a-1.apk",
        "pm clear org.example.a",
        "pm uninstall org.example.b",
        "pm remove-user 10",
    ]
    .map(String::from)
}

fn boot() -> Boot {
    let add = |boot: Boot, (name, version)| {
        boot.file(&format!("/{name}-{version}.apk"), app(name, version))
    };
    APKS.into_iter().fold(Boot::new(), add)
}

fn state(system: &mut System) -> String {
    system.run(STATE).stdout
}

/// Each state that the system has been in, with the length of the log when it was reached.
fn record(log: &WriteLog) -> Vec<(usize, String)> {
    let mut system = boot().logged_disk(log).start();
    let mut history = vec![(0, state(&mut system))];
    for command in commands() {
        system.ok(&command);
        let (count, state) = (log.count(), state(&mut system));
        assert_ne!(state, history[history.len() - 1].1, "`{command}` shows");
        history.push((count, state));
    }
    system.power_off();
    history
}

fn check(boot: &Boot, disk: &Disk, allowed: &[(usize, String)]) {
    let mut system = boot.clone().disk(disk).start();
    system.wait_for_anywhere("Mounted /dev/vda on /data");
    system.wait_for_anywhere("Displayed org.morula.launcher");
    let state = state(&mut system);
    let is_allowed = allowed.iter().any(|(_, allowed)| *allowed == state);
    assert!(is_allowed, "{state}is none of {allowed:#?}");
    let is_loss = |line: &&String| line.contains("is kept as") || line.contains("Failed to scan");
    assert_eq!(system.lines().iter().find(is_loss), None);
    check_console(&mut system, false);
    system.power_off();
    disk.assert_clean();
}

#[test]
fn after_a_power_cut_home_comes_up_and_each_change_is_whole_or_absent() {
    let (mut run, log, boot) = (Run::new(3), WriteLog::new(64), boot());
    let history = record(&log);
    while run.goes_on_for(CUTS) {
        // Every third cut comes just as a command reports success, and spares nothing unflushed.
        let is_harsh = run.rounds % 3 == 0;
        let count = if is_harsh {
            run.dice.pick(&history[1..]).0
        } else {
            run.dice.below(log.count() + 1)
        };
        let disk = log.cut(count, || !is_harsh && run.dice.one_in(2));
        let done = history.iter().rposition(|(at, _)| *at <= count).unwrap();
        let running = usize::from(!is_harsh && done + 1 < history.len());
        check(&boot, &disk, &history[done..=done + running]);
    }
    let (cuts, writes) = (run.rounds, log.count());
    run.report(&format!("{cuts} cuts among {writes} writes and flushes"));
}
