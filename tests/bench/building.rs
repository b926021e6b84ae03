//! How long a build takes, in a copy of the checkout.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use harness::morula::files::TempDir;

use crate::report::{Report, Samples, Target};

const EDITS: [(&str, &str); 2] = [
    ("an app", "userspace/apps/clock/src/clock.rs"),
    (
        "a service",
        "userspace/system/system_server/src/alarm/mod.rs",
    ),
];

fn seconds_for_image(checkout: &Path) -> Samples {
    let start = Instant::now();
    let made = Command::new("make")
        .arg("image")
        .current_dir(checkout)
        .output()
        .unwrap();
    assert!(
        made.status.success(),
        "{}",
        String::from_utf8_lossy(&made.stderr)
    );
    Samples(vec![start.elapsed().as_secs_f64()])
}

pub fn build(report: &mut Report) {
    let copy = TempDir::new().unwrap();
    let mut clone = Command::new("git");
    clone
        .args(["clone", "--quiet"])
        .arg(harness::root())
        .arg(copy.path());
    assert!(clone.status().unwrap().success());
    report.list("seconds for `make image`");
    let clean = seconds_for_image(copy.path());
    report.figure("from a clean checkout", &clean, Target::None);

    for (what, file) in EDITS {
        let file = copy.path().join(file);
        let source = std::fs::read_to_string(&file).unwrap();
        // The line goes first among the imports, so that it moves all the code below it.
        let edited = source.replacen("\nuse ", "\nconst _: u32 = 1;\nuse ", 1);
        assert_ne!(edited, source);
        std::fs::write(&file, edited).unwrap();
        let name = format!("after a one-line change to {what}");
        report.figure(&name, &seconds_for_image(copy.path()), Target::None);
    }
}
