//! The suites that test the kernel alone. `RUNS=20` repeats each that often in every boot of
//! Morula.

use harness::probe::{Probe, compile, rsbinder_tools};
use harness::{Boot, built, root};

/// Notes the memory in use. Files in `/tmp` and dying processes would count too.
const MEASURE: &str =
    "rm -rf /tmp/*; sleep 0.2; grep -E '^(MemFree|Slab|KernelStack):' /proc/meminfo";

#[test]
fn binder() {
    c_probe("binder");
}

#[test]
fn syscalls() {
    c_probe("syscalls");
}

#[test]
fn corners() {
    c_probe("corners");
}

#[test]
fn reserve() {
    let Some((probe, program)) = Probe::new().zip(compile("reserve")) else {
        return;
    };
    let lines = probe
        .program("/probe", program)
        .run_script(Boot::new(), "/probe");
    assert!(lines.contains(&"1 passed, 0 failed".into()), "{lines:#?}");
}

#[test]
fn files() {
    let Some(probe) = Probe::new() else { return };
    judge(
        "files",
        &probe.program("/probe", built("file-probe").entry.data),
        "/probe",
    );
}

#[test]
fn busybox() {
    let Some(probe) = Probe::new() else { return };
    let probe = probe.copy("/script", &root().join("tests/reference/busybox.sh"));
    judge("busybox", &probe, "sh /script");
}

#[test]
fn rsbinder() {
    let Some((probe, tools)) = Probe::new().zip(rsbinder_tools()) else {
        return;
    };
    let probe = probe
        .copy("/script", &root().join("tests/reference/rsbinder.sh"))
        .copy("/bin/rsb_hub", &tools.join("rsb_hub"))
        .copy("/bin/rsb_service", &tools.join("rsb_service"));
    judge("rsbinder", &probe, "sh /script");
}

fn c_probe(name: &str) {
    let Some((probe, program)) = Probe::new().zip(compile(name)) else {
        return;
    };
    judge(name, &probe.program("/probe", program), "/probe");
}

/// Runs a suite on Linux, and on Morula with 1 and 4 CPUs. Each run must pass the same cases, and
/// leave as much memory free as there was before.
fn judge(suite: &str, probe: &Probe, command: &str) {
    let runs = std::env::var("RUNS").ok().filter(|runs| !runs.is_empty());
    let runs: usize = runs.map_or(2, |runs| runs.parse().expect("RUNS is a number"));
    let script =
        |runs| format!("{MEASURE}\nfor run in $(seq {runs}); do {command}; {MEASURE}; done");
    let boot = |cpus| Boot::new().cpus(cpus).memory("512M");
    let linux = Outcome(probe.run_script(boot(1).linux(), &script(1)));
    let ours = [1, 4].map(|cpus| Outcome(probe.run_script(boot(cpus), &script(runs))));
    crate::row(
        suite,
        &[
            linux.cell("Linux"),
            ours[0].cell("1 CPU"),
            ours[1].cell("4 CPUs"),
        ],
    );

    let cases = linux.count("ok ");
    assert!(
        cases > 0 && linux.count("FAIL ") == 0,
        "on Linux:\n{}",
        linux.report()
    );
    for outcome in ours {
        let passed = outcome.count(&format!("{cases} passed, 0 failed"));
        assert_eq!(passed, runs, "{}", outcome.report());
        let [free, heap, stacks] =
            ["MemFree:", "Slab:", "KernelStack:"].map(|title| outcome.figures(title));
        let with_caches = |run: usize| free[run] + heap[run] + stacks[run];
        let is_back =
            |run| free[run] + CACHES >= free[0] && with_caches(run) + SLACK >= with_caches(0);
        assert!(
            (1..=runs).all(is_back),
            "KiB free {free:?}, heap {heap:?}, stacks {stacks:?}"
        );
    }
}

/// In KiB: how many freed stacks and heap objects the kernel may keep for the next use.
const CACHES: usize = 256;
/// In KiB: all else, which is the shell's own growth and the page tables of those stacks.
const SLACK: usize = 32;

/// What a boot printed.
struct Outcome(Vec<String>);

impl Outcome {
    fn count(&self, start: &str) -> usize {
        self.0.iter().filter(|line| line.starts_with(start)).count()
    }

    fn cell(&self, name: &str) -> String {
        format!(
            "{name}: {} of {}",
            self.count("ok "),
            self.count("ok ") + self.count("FAIL ")
        )
    }

    fn report(&self) -> String {
        let notable = self.0.iter().filter(|line| !line.starts_with("ok "));
        notable.flat_map(|line| [line, "\n"]).collect()
    }

    /// A line of `/proc/meminfo`, before the first run and after each.
    fn figures(&self, name: &str) -> Vec<usize> {
        let figure = |line: &String| {
            line.strip_prefix(name)?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        };
        self.0.iter().filter_map(figure).collect()
    }
}
