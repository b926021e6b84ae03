//! An app's uid makes random system calls, binder commands and calls to services, on 4 CPUs.

use std::collections::BTreeMap;

use harness::morula::files;
use harness::{Boot, System, root};

use super::{Run, check_console};

/// No package has it.
const STRANGER: &str = "19000";
/// With no servicemanager, and nothing else whose memory could change.
const BARE: &str = "on early-init\n export PATH /system/bin\n start console\n\
    service console /system/bin/sh\n console\n setenv HOSTNAME console\n";
/// In KiB. The heap keeps 96 freed objects at hand, each of which may hold a page, and some stacks.
const SLACK: u64 = 512;

/// For each thing, how often it was tried and how often it succeeded.
#[derive(Default)]
struct Tally(BTreeMap<String, [u64; 2]>);

impl Tally {
    fn add_round(&mut self, system: &mut System, run: &mut Run, what: &str, count: u32, fail: u32) {
        for line in system
            .ok(&format!("rogue {what} {} {count} {fail}", run.dice.any()))
            .lines()
        {
            let words: Vec<_> = line.split(' ').collect();
            let counts = self.0.entry(words[0].into()).or_default();
            (0..2).for_each(|at| counts[at] += words[1 + at].parse::<u64>().expect(line));
        }
    }

    fn tried(&self) -> impl Iterator<Item = (&String, &[u64; 2])> {
        self.0.iter().filter(|(_, counts)| counts[0] > 0)
    }

    fn report(&self, run: &Run) {
        let total = |at: usize| self.0.values().map(|counts| counts[at]).sum::<u64>();
        let rows = self
            .tried()
            .map(|(name, [tried, ok])| format!("\n{name:<56}{ok:>9} of {tried}"));
        run.report(&format!(
            "{} of {} succeeded{}",
            total(1),
            total(0),
            String::from_iter(rows)
        ));
    }

    /// Each thing must have succeeded, but for those marked `!`, which never may.
    #[track_caller]
    fn check_each_succeeded(&self) {
        let is_wrong = |(name, [_, ok]): &(&String, &[u64; 2])| name.starts_with('!') != (*ok == 0);
        assert_eq!(Vec::from_iter(self.0.iter().filter(is_wrong)), []);
    }
}

fn free_memory(meminfo: &str) -> u64 {
    meminfo
        .split_whitespace()
        .nth(4)
        .and_then(|figure| figure.parse().ok())
        .unwrap_or(0)
}

fn bare_system(program: &str) -> System {
    let boot = Boot::new().cpus(4).with(program).remove("/system/etc/init");
    boot.file("/init.rc", BARE).launch()
}

/// Abuses the kernel alone, which must then have all its memory back.
fn abuse_kernel(modes: &[&str], count: u32, failure_intervals: &[u32]) -> Tally {
    let (mut run, mut tally) = (Run::new(1), Tally::default());
    let mut system = bare_system("rogue");
    let before = free_memory(&system.ok("cat /proc/meminfo"));
    while run.goes_on() {
        for mode in modes {
            for &fail in failure_intervals {
                tally.add_round(
                    &mut system,
                    &mut run,
                    &format!("{mode} {STRANGER}"),
                    count,
                    fail,
                );
            }
        }
        system.eventually("cat /proc/meminfo", |now| {
            free_memory(now) + SLACK >= before
        });
    }
    tally.report(&run);
    tally
}

#[test]
fn random_system_calls() {
    let tally = abuse_kernel(&["calls"], 100_000, &[0]);
    tally.check_each_succeeded();
    let read = |path| String::from_utf8(files::read(&root().join(path)).unwrap()).unwrap();
    let known = read("tests/guest/programs/rogue/calls.txt");
    for row in read("kernel/src/syscall/table.rs")
        .lines()
        .filter_map(|row| row.split_once(" => "))
    {
        let is_call = row.0.trim().parse::<u32>().is_ok();
        assert!(
            !is_call || known.contains(&format!("\n{} ", row.0.trim())),
            "calls.txt lacks {row:?}"
        );
    }
}

#[test]
fn random_binder_commands() {
    abuse_kernel(&["binder"], 100_000, &[0]).check_each_succeeded();
}

#[test]
fn failed_allocations() {
    let tally = abuse_kernel(&["calls", "binder"], 15_000, &[13, 41]);
    for name in ["clone", "execve", "mmap", "BC_TRANSACTION"] {
        let [tried, succeeded] = tally.0[name];
        assert!(
            0 < succeeded && succeeded < tried,
            "{name}: {succeeded} of {tried}"
        );
    }
}

#[test]
fn failed_allocations_one_by_one() {
    let (run, mut system) = (Run::new(1), bare_system("fail_nth"));
    let before = free_memory(&system.ok("cat /proc/meminfo"));
    let report = system.ok(&format!("fail_nth {STRANGER}"));
    run.report(&format!(
        "each job's allocations, and its refusals\n{report}"
    ));
    assert_eq!(report.lines().count(), 6);
    for line in report.lines() {
        let counts = line.split(' ').skip(1);
        let counts = counts.map(|count| count.parse().expect(line));
        let [points, refused] = Vec::<u32>::from_iter(counts)[..] else {
            panic!("{line}");
        };
        assert!(points >= 10 && refused > 0, "{line}");
    }
    let objects = system.ok("cat /sys/kernel/debug/binder/stats");
    let are_gone = objects.lines().all(|line| line.ends_with(" 0"));
    assert!(are_gone, "{objects}");
    system.eventually("cat /proc/meminfo", |now| {
        free_memory(now) + SLACK >= before
    });
}

#[test]
fn random_parcels() {
    let (mut run, mut tally) = (Run::new(1), Tally::default());
    let mut system = Boot::new().cpus(4).with("rogue").start();
    let lab = system.ok("pm list packages -U org.morula.lab");
    let (what, services) = (
        format!("parcels {}", lab.trim().rsplit(':').next().unwrap()),
        system.ok("service list"),
    );
    while run.goes_on() {
        tally.add_round(&mut system, &mut run, &what, 5000, 0);
        check_console(&mut system, true);
        assert_eq!(system.ok("service list"), services);
        // An app may disable itself, and some of the calls do.
        system.ok("pm enable org.morula.lab && am force-stop org.morula.lab");
        system.ok("am start -W -a android.intent.action.MAIN -c android.intent.category.HOME");
    }
    tally.report(&run);
    let accepted = tally.tried().filter(|(_, counts)| counts[1] > 0).count();
    assert!(
        3 * accepted > tally.tried().count(),
        "only {accepted} methods accepted a call"
    );
}
