//! The shell and its tools: ten times the work should take about ten times the instructions.

use harness::{Boot, System};

use crate::report::{Report, Samples, Target};

const WORDS: &str = "s=$(seq $n | tr '\\n' ' ')";
const LETTERS: &str = "s=$(yes a | head -n $n | tr -d '\\n')";
const FILES: &str = "seq $n | xargs touch";
const LINES: &str = "seq $n > lines";
const TREE: &str = "(for i in $(seq $n); do mkdir d; cd d; done)";
/// Opens a pipe as 3 and 4. Jobs that read it all live at once, until 4 is closed.
const GATE: &str = ": | sleep 9 & sleep 1; exec 4>/proc/$!/fd/0 3</proc/$!/fd/0; kill $!; wait";
const AT_THE_GATE: &str = "for i in $(seq $n); do cat <&3 4>&- & done; exec 4>&-; wait";

/// Each job's name, its smaller size `$n`, what prepares it, and what is counted.
#[rustfmt::skip]
const JOBS: &[(&str, u32, &str, &str)] = &[
    ("rounds of a loop", 300, "i=0", "while [ $i -lt $n ]; do i=$((i + 1)); done"),
    ("variables", 300, "", "for i in $(seq $n); do eval v$i=$i; done"),
    ("appends to a string", 300, "", "for i in $(seq $n); do s=\"$s word $i\"; done"),
    ("words cut off a string", 500, WORDS, "while [ ${#s} != 0 ]; do s=${s#* }; done"),
    ("letters taken by index", 200, LETTERS, "for i in $(seq $n); do c=${s:$i:1}; done"),
    ("letters in a replacement", 300, LETTERS, "s=${s//a*b/c}"),
    ("letters in a pattern", 300, LETTERS, "[[ $s == \"$s\" ]]"),
    ("letters for `grep -o`", 300, LETTERS, "echo $s | grep -o -e a -e b"),
    ("arguments shifted", 300, "set -- $(seq $n)", "while [ $# -gt 0 ]; do shift; done"),
    ("arguments added", 100, "", "for i in $(seq $n); do set -- \"$@\" $i; done"),
    ("substitutions", 30, "", "for i in $(seq $n); do s=$(echo $i); done"),
    ("background jobs", 60, GATE, AT_THE_GATE),
    ("jobs awaited by pid", 60, "", "for i in $(seq $n); do : & s=\"$s $!\"; done; wait $s"),
    ("stages of a pipeline", 20, "s=$(yes '| cat' | head -n $n)", "eval echo $s"),
    ("lines of a script", 300, "yes ': word' | head -n $n > lines", ". ./lines"),
    ("lines for `read`", 300, LINES, "while read line; do :; done < lines"),
    ("lines for `sort`", 2000, LINES, "sort -r lines"),
    ("lines for `grep`, `tail`", 2000, LINES, "grep -B 9 1 lines | tail -n $n | uniq | wc"),
    ("names for a wildcard", 400, FILES, "echo *"),
    ("names for `ls -l`", 400, FILES, "ls -l"),
    ("names for `find`, `rm -r`", 400, "mkdir d; (cd d; seq $n | xargs touch)", "find d; rm -r d"),
    ("levels for `mkdir -p`", 200, "s=$(yes d | head -n $n | tr '\\n' /)", "mkdir -p $s"),
    ("levels for `cp -r`, `du`, `rm -r`", 200, TREE, "cp -r d e && du e && rm -r d e"),
];

/// Millions of instructions, which the guest's clock counts as milliseconds.
fn count(system: &mut System, size: u32, prepare: &str, job: &str) -> Samples {
    let folder = "/data/local/tmp/job";
    let times = system.ok(&format!(
        "mkdir {folder}; cd {folder}; n={size}\n{prepare}\n\
        start=$EPOCHREALTIME; {{ {job}; }} > /dev/null && echo $start $EPOCHREALTIME"
    ));
    system.ok(&format!("rm -r {folder}"));
    let (start, end) = times.trim().split_once(' ').expect("two times");
    let [start, end] = [start, end].map(|time| time.parse::<f64>().expect("a time"));
    Samples(vec![1000.0 * (end - start)])
}

/// The same for jobs that stay asleep. The count goes on until each has reached its sleep, and
/// what it costs to look at them all is measured again and taken off.
fn count_sleepers(system: &mut System, size: u32) -> Samples {
    let times = system.ok(&format!(
        "all_asleep() {{ for pid in $pids; do \
        until read stat < /proc/$pid/stat && [[ $stat == *'(sleep) S'* ]]; do (:); done; done; }}
        start=$EPOCHREALTIME; for i in $(seq {size}); do sleep 1000 & pids=\"$pids $!\"; done
        all_asleep; asleep=$EPOCHREALTIME; all_asleep; echo $start $asleep $EPOCHREALTIME
        kill $pids; wait"
    ));
    let times = times
        .split_whitespace()
        .map(|time| time.parse::<f64>().expect("a time"));
    let [start, asleep, end] = Vec::from_iter(times).try_into().expect("three times");
    Samples(vec![1000.0 * ((asleep - start) - (end - asleep))])
}

pub fn growth(report: &mut Report) {
    let counting = ["-icount", "shift=0"];
    let mut system = Boot::new().cpus(1).qemu_args(&counting).start();
    // With the framework stopped, nothing else runs.
    system.ok("stop");
    report.comparison(
        "millions of instructions in the shell",
        ["ten times the job", "the job"],
    );
    for &(name, size, prepare, job) in JOBS {
        let [large, small] = [10 * size, size].map(|size| count(&mut system, size, prepare, job));
        let name = format!("{size} {name}");
        report.compare(&name, [&large, &small], Target::Under(15.0));
    }
    let [large, small] = [600, 60].map(|size| count_sleepers(&mut system, size));
    let name = "60 background jobs that sleep";
    report.compare(name, [&large, &small], Target::Under(15.0));
}
