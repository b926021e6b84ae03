//! The words and the lines of `dumpsys activity` and `am stack list`, as scripts read them.

use crate::fake::Device;
use crate::placement::device;

fn dump(device: &Device, words: &str) -> String {
    let words = Vec::from_iter(words.split_whitespace().map(String::from));
    let mut text = String::new();
    device.manager.dump(&mut text, &words).unwrap();
    text
}

/// The components in the `ACTIVITY` lines.
fn named(device: &Device, words: &str) -> String {
    let text = dump(device, words);
    let lines = text
        .lines()
        .filter_map(|line| line.strip_prefix("  ACTIVITY "));
    Vec::from_iter(lines.filter_map(|line| line.split(' ').next())).join(" ")
}

#[test]
fn top_is_the_activity_in_front_with_its_pid() {
    let device = device("A");
    let pid = device.process("app").pid;
    let start = format!("TASK app id=2 userId=0\n  ACTIVITY app/.A 3 pid={pid}\n");
    assert!(dump(&device, "top").starts_with(&start));
}

#[test]
fn any_other_word_picks_activities() {
    let mut device = device("A other/X B");
    for (words, activities) in [
        ("all", "home/.Home app/.A other/.X app/.B"),
        ("app", "app/.A app/.B"),
        ("app/.B", "app/.B"),
        ("app/app.B", "app/.B"),
        ("3", "app/.A"),
        ("-p other all", "other/.X"),
    ] {
        assert_eq!(named(&device, words), activities);
    }
    device.kill("other");
    assert!(dump(&device, "other").contains(" pid=(not running)\n"));
}

#[test]
fn a_package_narrows_each_section() {
    let mut device = device("A");
    device.launch("other/X");
    for words in ["-p app activities", "-a -p app r", "package app"] {
        let text = dump(&device, words);
        assert!(
            text.contains("app/.A") && !text.contains("other/.X"),
            "{text}"
        );
    }
}

#[test]
fn the_sections_have_the_lines_that_scripts_look_for() {
    let device = device("A");
    let whole = dump(&device, "");
    for line in [
        "  * Recent #0: TaskRecord{2 #2 A=app U=0 StackId=2 sz=1}",
        "    realActivity=app/.A",
        "  <no ANR has occurred since boot>",
        "  mLastStartActivityResult=0",
        "      * Hist #0: ActivityRecord{3 u0 app/.A t2}",
        "          packageName=app processName=app",
        "    mResumedActivity: ActivityRecord{3 u0 app/.A t2}",
    ] {
        assert!(
            whole.lines().any(|found| found == line),
            "no {line} in {whole}"
        );
    }
    let stack = &device.manager.stack_infos()[0].text;
    assert!(stack.starts_with("Stack id=2 bounds=[0,0][0,0] displayId=0 userId=0\n"));
    let task = "  taskId=2: app/app.A bounds=[0,0][0,0] userId=0 visible=true";
    assert!(stack.ends_with(&format!(
        "\n{task} topActivity=ComponentInfo{{app/app.A}}\n"
    )));
}

#[test]
fn a_word_that_means_nothing_is_named() {
    let device = device("A");
    for (word, why) in [
        ("nothing", "no activities match: nothing"),
        ("--proto", "Unknown argument: --proto;"),
        ("-p", "-p option requires package argument"),
        ("package", "package: no package name specified"),
    ] {
        let refusal = device.manager.dump(&mut String::new(), &[word.into()]);
        assert!(refusal.unwrap_err().to_string().contains(why), "{word}");
    }
    assert!(dump(&device, "-h").starts_with("Activity manager dump options:"));
}
