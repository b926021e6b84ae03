//! The C benchmarks of `tests/reference`: one binary, on both kernels in turn.

use std::collections::BTreeMap;

use harness::Boot;
use harness::probe::{Probe, compile};

use crate::report::{Report, Samples, Target};
use crate::runs;

/// Each row of `bench.c`, and how many times fewer instructions than Linux it should take.
const ROWS: [(&str, f64); 10] = [
    ("null_syscall", 2.0),
    ("binder_call_0", 8.0),
    ("binder_call_4k", 6.0),
    ("binder_call_64k", 3.0),
    ("binder_oneway", 8.0),
    ("pipe_ping_pong", 6.0),
    ("futex_ping_pong", 6.0),
    ("fork_16m", 6.0),
    ("cow_fault", 2.0),
    ("anon_fault", 3.0),
];

/// With this, a nanosecond in the guest is an instruction.
pub const COUNTING: [&str; 2] = ["-icount", "shift=0,sleep=off"];

pub fn probe_with(program: &str) -> Probe {
    let (probe, program) = Probe::new()
        .zip(compile(program))
        .expect("there is a C cross compiler");
    probe.program("/bench", program)
}

pub type Figures = BTreeMap<String, Samples>;

/// Runs the program on each machine in turn, and divides its nanoseconds by `unit`.
pub fn measure<const N: usize>(
    probe: &Probe,
    cases: &str,
    machines: [Boot; N],
    unit: f64,
) -> [Figures; N] {
    let mut all = [const { Figures::new() }; N];
    for _ in 0..runs() {
        for (boot, figures) in machines.iter().zip(&mut all) {
            let lines = probe.run_script(boot.clone(), &format!("/bench {cases}"));
            assert!(
                lines.iter().any(|line| line.ends_with(" 0 failed")),
                "{lines:#?}"
            );
            for line in lines {
                if let [name, value, "ns"] = Vec::from_iter(line.split(' '))[..] {
                    let samples = figures.entry(name.into()).or_default();
                    samples.0.push(value.parse::<f64>().unwrap() / unit);
                }
            }
        }
    }
    all
}

pub fn instructions(report: &mut Report) {
    let boot = Boot::new().cpus(1).qemu_args(&COUNTING);
    let [linux, ours] = measure(&probe_with("bench"), "", [boot.clone().linux(), boot], 1.0);
    report.comparison("instructions", ["Linux", "Morula"]);
    for (name, least) in ROWS {
        report.compare(name, [&linux[name], &ours[name]], Target::AtLeast(least));
    }
}

pub fn wall_time(report: &mut Report) {
    let probe = probe_with("bench");
    for (cpus, title) in [(1, "µs with 1 CPU"), (2, "µs with 2 CPUs")] {
        let boot = Boot::new().cpus(cpus);
        let [linux, ours] = measure(&probe, "", [boot.clone().linux(), boot], 1000.0);
        report.comparison(title, ["Linux", "Morula"]);
        for (name, _) in ROWS {
            let least = if name == "binder_call_0" { 3.0 } else { 1.0 };
            report.compare(name, [&linux[name], &ours[name]], Target::AtLeast(least));
        }
    }
}

pub fn scale(report: &mut Report) {
    let probe = probe_with("scale");
    let [pairs] = measure(&probe, "one_pair two_pairs", [Boot::new().cpus(2)], 1000.0);
    report.comparison("µs for each call, 2 CPUs", ["one pair", "two pairs"]);
    let both = [&pairs["one_pair"], &pairs["two_pairs"]];
    report.compare("binder, clients and servers", both, Target::AtLeast(1.3));

    let cases = "handles_1000 handles_10000 processes_100 processes_1000";
    let [load] = measure(
        &probe,
        cases,
        [Boot::new().cpus(1).qemu_args(&COUNTING)],
        1.0,
    );
    report.comparison("instructions under load", ["ten times", "once"]);
    let handles = [&load["handles_10000"], &load["handles_1000"]];
    report.compare("a call, with 1,000 handles", handles, Target::Under(1.5));
    let processes = [&load["processes_1000"], &load["processes_100"]];
    report.compare(
        "a switch, among 100 processes",
        processes,
        Target::Under(1.5),
    );
}
