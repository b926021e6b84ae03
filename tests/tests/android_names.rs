//! The index of Android's names agrees with the code and the tour, and `docs/android-names.md` with
//! the index. `UPDATE=1` writes that page anew.

use std::fs;

use harness::morula::names::{Counterpart, Index, source};
use harness::root;

/// What write-ups of Android 2.3 to 9 speak of.
const IN_WRITE_UPS: &str = "startActivityForResult execStartActivity ActivityManagerProxy \
    startActivityAsUser startActivityMayWait startActivityUncheckedLocked \
    computeLaunchingTaskFlags getReusableIntentActivity resetTaskIfNeededLocked showStartingWindow \
    moveHomeStackTaskToTop resumeTopActivityInnerLocked Process.start startViaZygote \
    acceptCommandPeer handleSystemServerProcess startBootstrapServices startCoreServices \
    startOtherServices SystemServiceManager startBootPhase startSystemUi systemMain \
    installSystemApplicationInfo getHomeIntent queueOrSendMessage newActivity makeApplication \
    Activity.attach getLauncherActivities loadAllAppsByBatch showAllApps onItemClick init1 \
    runSelectLoopMode invokeStaticMain zygoteSendArgsAndGetResult attachApplicationLocked";

fn index() -> Index {
    Index::scan(root()).unwrap()
}

fn read(file: &str) -> String {
    fs::read_to_string(root().join(file)).unwrap()
}

#[test]
fn it_knows_what_write_ups_speak_of() {
    let index = index();
    let names = Vec::from_iter(index.entries.iter().flat_map(|entry| &entry.names));
    for wanted in IN_WRITE_UPS.split_whitespace() {
        let is_it = |name: &str| name == wanted || name.split('.').any(|part| part == wanted);
        assert!(names.iter().any(|name| is_it(&name.text)), "{wanted}");
    }
}

#[test]
fn its_functions_are_never_inlined() {
    for entry in index().entries {
        if entry.counterpart == Counterpart::Function {
            let text = read(&entry.file);
            let [above, line] = [2, 1].map(|up| text.lines().nth(entry.line - up).unwrap());
            let stays = above.contains("#[inline(never)]") || line.contains("extern \"C\"");
            assert!(stays, "{}:{}", entry.file, entry.line);
        }
    }
}

#[test]
fn each_step_that_the_code_logs_is_declared_on_its_function() {
    let (index, mut count) = (index(), 0);
    for (file, text) in source::files(root(), "userspace", &["rs"]).unwrap() {
        for line in text.lines().filter(|line| !line.contains("//")) {
            let calls = ["step!(\"", "logger::step(\"", "cx.step(\""];
            let Some((_, rest)) = calls.iter().find_map(|call| line.split_once(call)) else {
                continue;
            };
            let name = rest.split('"').next().unwrap();
            let entry = index.find(name).unwrap_or_else(|| panic!("{name}"));
            assert!(entry.step.is_some(), "{name} has no number");
            assert!(entry.file == file && entry.source.contains(name), "{name}");
            count += 1;
        }
    }
    assert!(count > 50, "only {count} steps were found");
}

#[test]
fn the_tour_gives_each_step_the_function_and_the_name_that_it_has_there() {
    let (index, tour) = (index(), read("docs/tour.md"));
    // The first two are the boot loader's, and assembly.
    for (section, step) in tour.split("\n### ").zip(0..).skip(3) {
        let quoted = |start: &str| section.split(start).nth(1)?.split('`').next();
        let name = quoted("- Android: `").unwrap();
        let entry = index.find(name).unwrap_or_else(|| panic!("{name}"));
        assert_eq!(entry.step, Some(step), "{name}");
        let link = format!("- Ours: [`{}`](../{})", entry.item, entry.file);
        assert!(section.contains(&link), "step {step} should have {link}");
    }
}

#[test]
fn the_page_lists_every_name() {
    let (page, path) = (index().to_markdown(), "docs/android-names.md");
    if std::env::var_os("UPDATE").is_some() {
        fs::write(root().join(path), &page).unwrap();
    }
    let stale = "the page is stale: run this test with UPDATE=1";
    assert!(read(path) == page, "{stale}");
}
