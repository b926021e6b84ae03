//! How long a build takes, in a copy of the checkout.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use harness::morula::files::TempDir;

use crate::report::{Report, Samples, Target};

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
    let clean = seconds_for_image(copy.path());

    let file = copy.path().join("userspace/apps/clock/src/main.rs");
    let source = std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, source + "const _: u32 = 1;\n").unwrap();
    let again = seconds_for_image(copy.path());
    report.list("seconds for `make image`");
    report.figure("from a clean checkout", &clean, Target::None);
    report.figure("after a one-line change to an app", &again, Target::None);
}
