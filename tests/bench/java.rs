//! The virtual machine, beside OpenJDK's two interpreters on Linux. The programs are in `java/`.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use harness::probe::Probe;
use harness::{Boot, java, root};
use morula::files::TempDir;

use crate::kernel::COUNTING;
use crate::report::{Report, Samples, Target};
use crate::system::busy_millis;

const ROWS: [&str; 6] = [
    "arithmetic",
    "calls",
    "interfaces",
    "sieve",
    "allocation",
    "library",
];

type Figures = BTreeMap<String, f64>;

/// The lines that read `name value ns`.
fn figures<'a>(lines: impl Iterator<Item = &'a str>) -> Figures {
    let figure = |line: &str| match Vec::from_iter(line.split(' '))[..] {
        [name, value, "ns"] => Some((name.into(), value.parse().ok()?)),
        _ => None,
    };
    lines.filter_map(figure).collect()
}

fn one(figure: f64) -> Samples {
    Samples(vec![figure])
}

fn geometric_mean(figures: &Figures) -> Samples {
    let logarithms = ROWS.map(|row| figures[row].ln());
    one((logarithms.iter().sum::<f64>() / ROWS.len() as f64).exp())
}

fn counting() -> Boot {
    Boot::new().cpus(1).qemu_args(&COUNTING)
}

/// For Java 8, since from 9 on OpenJDK joins strings with method handles, which interpret slowly.
fn compile(classes: &Path) {
    let mut javac = core_library::Jdk::find()
        .expect("there is a JDK")
        .tool("javac");
    javac
        .args(["--release", "8", "-Xlint:-options", "-d"])
        .arg(classes);
    javac.args(morula::files::list(&root().join("tests/bench/java")).unwrap());
    assert!(javac.status().expect("javac runs").success());
}

fn on_openjdk(classes: &Path, interpreter: &str) -> Figures {
    let mut fetch = Command::new(root().join("tests/reference/fetch-openjdk"));
    let fetched = fetch
        .stderr(Stdio::inherit())
        .output()
        .expect("the script starts");
    assert!(fetched.status.success(), "cannot fetch OpenJDK");
    let openjdk = String::from_utf8(fetched.stdout).unwrap();
    let probe = Probe::new().expect("there is a C cross compiler");
    let probe = probe.overlay(Path::new(openjdk.trim())).overlay(classes);
    let options = format!("{interpreter} -XX:+UseSerialGC -Xshare:off -Xmx32m");
    let script = format!("/usr/lib/jvm/java-17-openjdk-arm64/bin/java {options} -cp / Bench");
    let lines = probe.run_script(counting().linux().memory("2G"), &script);
    let figures = figures(lines.iter().map(String::as_str));
    assert_eq!(figures.len(), ROWS.len(), "{lines:#?}");
    figures
}

/// Each figure is from one run, as the counts repeat.
pub fn java(report: &mut Report) {
    if !java::is_in_image() {
        return;
    }
    let classes = TempDir::new().expect("there is room for temporary files");
    compile(classes.path());
    let mut system = counting()
        .file("/bench.dex", java::dex_of_classes(classes.path()))
        .start();
    let said =
        system.ok("sleep 2; dalvikvm -cp /bench.dex Bench; dalvikvm -cp /bench.dex Collection");
    let ours = figures(said.lines());

    const STARTS: usize = 20;
    let said = system.ok(&format!(
        "cat /proc/uptime; for i in $(seq {STARTS}); do \
        dalvikvm -cp /bench.dex Hello > /dev/null || exit; done; cat /proc/uptime"
    ));
    let (before, after) = said.trim().split_once('\n').expect("two readings");
    let hello = (busy_millis(after) - busy_millis(before)) / STARTS as f64;
    report.list("million instructions for dalvikvm");
    report.figure(
        "to print hello, from exec to exit",
        &one(hello),
        Target::Under(40.0),
    );
    let collection = one(ours["collection"] / 1e6);
    report.figure(
        "to collect, with 500,000 live objects",
        &collection,
        Target::Under(60.0),
    );

    let rivals = [
        (
            "OpenJDK's Zero",
            "-zero",
            Target::AtLeast(1.3),
            Target::None,
        ),
        (
            "OpenJDK's template interpreter",
            "-Xint",
            Target::None,
            Target::AtLeast(1.0),
        ),
    ];
    for (name, option, for_each, for_mean) in rivals {
        let theirs = on_openjdk(classes.path(), option);
        report.comparison("instructions for each operation", [name, "Morula"]);
        for row in ROWS {
            report.compare(row, [&one(theirs[row]), &one(ours[row])], for_each);
        }
        let means = [&geometric_mean(&theirs), &geometric_mean(&ours)];
        report.compare("their geometric mean", means, for_mean);
    }
}
