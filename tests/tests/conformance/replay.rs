//! A person records a run, and then follows `docs/replay.md` through it in real gdb.

use std::path::Path;
use std::process::Command;

use harness::morula::files::{self, TempDir};
use harness::morula::qemu::{Qmp, Session, Transcript};
use harness::{json, optional_tool, root, timeout};

use crate::host::{BUILD_TIME, Console, command, read, succeed, tool};

/// The middle of Lab's icon on Home, in the tablet's units.
const LAB: [(&str, i32); 2] = [("x", 71 * 32768 / 480), ("y", 535 * 32768 / 800)];

fn morula(name: &str, folder: &Path) -> Command {
    let mut morula = command(tool());
    morula.args([name, "--gui", "0"]).env("RECORDING", folder);
    morula
}

/// Types, taps Lab with the tablet, and plants the panic. Returns the instruction at which it has
/// taken a picture of the screen.
fn record(folder: &Path, picture: &Path) -> u64 {
    let socket = folder.with_file_name("qmp");
    let mut record = morula("record", folder);
    record.arg("--").args(Qmp::qemu_args(&socket));
    let mut console = Console::start(record);
    // All of it at once, before the boot: far more than the serial port holds.
    let words = "pasted 一行 ".repeat(20);
    console.type_line(&format!("echo {words}$((6 * 7))"));
    console.wait_for(&format!("{words}42"), BUILD_TIME);
    console.wait_for("Boot completed in", timeout());
    console.type_line("ui wait Lab > /dev/null; echo Home is $((1 + 1))");
    console.wait_for("Home is 2", timeout());

    let mut qmp = Qmp::connect(&socket, timeout()).unwrap();
    let mut ask = |command, arguments| qmp.execute(command, arguments).unwrap();
    let place =
        LAB.map(|(axis, value)| json!({"type": "abs", "data": {"axis": axis, "value": value}}));
    let button = |down| json!([{"type": "btn", "data": {"button": "left", "down": down}}]);
    for events in [json!(place), button(true), button(false)] {
        ask("input-send-event", json!({ "events": events }));
    }
    console.wait_for("Displayed org.morula.lab", timeout());
    ask("stop", json!({}));
    let moment = ask("query-replay", json!({}))["icount"].as_u64().unwrap();
    ask("screendump", json!({ "filename": picture }));
    ask("cont", json!({}));

    console.type_line("echo W > /proc/sysrq-trigger");
    console.type_line("sleep 1");
    console.wait_for("Kernel panic - not syncing: it is seeded", timeout());
    console.wait_for("million instructions in", timeout());
    moment
}

/// Each command of the page's sessions with gdb, and the lines that it is shown to print.
fn walks() -> Vec<(String, Vec<String>)> {
    let page = read(&root().join("docs/replay.md"));
    let sessions = page.split("```text\n").skip(1);
    let sessions = sessions.map(|rest| rest.split("```").next().unwrap());
    let steps = sessions.flat_map(|session| session.split("(gdb) ").skip(1));
    let parse = |step: &str| {
        let mut lines = step.lines().map(String::from);
        (lines.next().unwrap(), lines.collect())
    };
    steps.map(parse).collect()
}

/// The page leaves things out with `…`, and its numbers are those of another run.
#[track_caller]
fn assert_shows(said: &str, shown: &[String]) {
    let plain =
        |text: &str| text.replace(|it: char| it.is_ascii_digit() || ", \t".contains(it), "");
    let all = plain(said);
    let pieces = shown.iter().flat_map(|line| line.split('…'));
    pieces.fold(all.as_str(), |rest, piece| {
        let found = rest.split_once(plain(piece).trim());
        found
            .unwrap_or_else(|| panic!("no {piece:?} in its place in:\n{said}"))
            .1
    });
}

#[test]
fn a_run_replays_three_times_and_gdb_walks_back_through_it() {
    let scratch = TempDir::new().unwrap();
    let [folder, recorded, replayed] =
        ["run", "1.ppm", "2.ppm"].map(|name| scratch.path().join(name));
    let moment = record(&folder, &recorded);
    let log = files::read(&folder.join("console.log")).unwrap();
    for _ in 0..3 {
        let played = morula("replay", &folder).arg("--play").output().unwrap();
        let text = String::from_utf8_lossy(&played.stdout);
        assert!(played.status.success() && played.stdout == log, "{text}");
    }

    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let mut steps = walks();
    assert!(steps.len() > 10);
    let more = [
        ("morula back nothing-at-all", "Back to what?"),
        (
            "morula break org.example.Main.run",
            "a replay cannot change",
        ),
        ("morula goto end", "At instruction"),
        ("continue", "The recording ends here"),
        ("reverse-stepi", "asm!"),
        (&format!("morula goto {moment}"), "At instruction"),
        (&format!("monitor screendump {}", replayed.display()), ""),
        ("morula back init", "This is pid 1"),
        ("morula goto 1000000", "At instruction"),
        ("reverse-continue", "The recording begins here"),
    ];
    steps.extend(more.map(|(command, said)| (command.into(), vec![said.into()])));
    let mut replay = morula("replay", &folder);
    replay.args(["--", "-batch", "-nx"]);
    for (command, _) in &steps {
        replay.args(["-ex", "echo @@\\n", "-ex", command]);
    }
    let mut gdb = Console::start({
        replay.args(["-ex", "echo @@\\nthat was all\\n"]);
        replay
    });
    gdb.wait_for("that was all", 5 * timeout());
    let said = gdb.text();
    println!("{said}");
    assert!(!said.contains("Python Exception"));
    for (said, (_, shown)) in said.split("@@\n").skip(1).zip(&steps) {
        assert_shows(said, shown);
    }

    let [recorded, replayed] = [recorded, replayed].map(|path| files::read(&path).unwrap());
    assert!(recorded.starts_with(b"P6\n480 800\n") && recorded[99..].iter().any(|&byte| byte > 0));
    assert!(recorded == replayed, "the screen is the same to the pixel");
}

#[test]
fn a_recording_that_fails_or_is_cancelled_leaves_the_last_one() {
    let scratch = TempDir::new().unwrap();
    let (folder, disk) = (scratch.path().join("run"), scratch.path().join("disk"));
    let record = |commands: &str| {
        let mut record = morula("record", &folder);
        record.args(["--do", commands]).env("DATA", &disk);
        record
    };
    std::fs::write(&disk, "").unwrap();
    succeed(&mut record("true"));
    assert_eq!(read(&disk), "");
    let (before, qemu) = (read(&folder.join("checksums")), scratch.path().join("pid"));

    for (kills_qemu, status) in [(false, 128 + 15), (true, 1)] {
        let mut record = record("echo begun; sleep 1000");
        record.args(["--", "-pidfile"]).arg(&qemu);
        let mut session = Session::start(record).unwrap();
        let begun = |seen: &Transcript| seen.lines().contains(&"begun".into()).then_some(());
        session.wait_for(timeout(), begun).unwrap();
        let ended = if kills_qemu {
            succeed(Command::new("sh").args(["-c", &format!("kill -KILL {}", read(&qemu))]));
            session.wait_for_exit(timeout())
        } else {
            session.terminate(timeout())
        };
        assert_eq!(ended.unwrap().code(), Some(status));
        assert_eq!(read(&folder.join("checksums")), before);
    }
}

#[test]
fn what_cannot_be_recorded_says_why() {
    let scratch = TempDir::new().unwrap();
    for (variable, value, why) in [
        (
            "SMP",
            "2",
            "with 2 CPUs: QEMU counts the instructions of one",
        ),
        ("ADB_PORT", "6555", "with adb: QEMU does not record"),
        ("BLUETOOTH", "7000", "with Bluetooth: QEMU does not record"),
    ] {
        let output = morula("record", scratch.path())
            .env(variable, value)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(why), "{said}");
    }
    assert!(succeed(command(tool()).args(["record", "--help"])).contains("one CPU"));
}
