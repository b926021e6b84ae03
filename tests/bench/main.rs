//! `make bench`: Morula against Linux, and against its own targets. `docs/performance.md` gives the
//! method.
//!
//! It prints tables, and writes the same to `target/bench.json`. `ONLY` picks the parts whose names
//! have that text, and `RUNS` says how often each is repeated.

mod building;
mod disk;
mod growth;
mod java;
mod kernel;
mod replay;
mod report;
mod shell;
mod system;

use report::Report;

type Part = fn(&mut Report);

const PARTS: &[(&str, Part)] = &[
    ("instructions", kernel::instructions),
    ("wall", kernel::wall_time),
    ("scale", kernel::scale),
    ("disk", disk::disk),
    ("shell", shell::growth),
    ("growth", growth::growth),
    ("activities", system::many_activities),
    ("java", java::java),
    ("boot", system::boot),
    ("later-boot", system::later_boot),
    ("start", system::cold_start),
    ("frame", system::frame),
    ("memory", system::memory),
    ("packages", system::packages),
    ("replay", replay::moves_back),
    ("build", building::build),
];

/// How often a measurement is made.
fn runs() -> usize {
    let runs = std::env::var("RUNS").ok().filter(|runs| !runs.is_empty());
    runs.map_or(3, |runs| runs.parse().expect("RUNS is a number"))
}

fn main() {
    let (only, mut report) = (std::env::var("ONLY").unwrap_or_default(), Report::default());
    for (name, part) in PARTS.iter().filter(|part| part.0.contains(&only)) {
        eprintln!("measuring: {name}");
        part(&mut report);
    }
    let path = harness::root().join("target/bench.json");
    std::fs::write(&path, report.to_json()).expect("target can be written");
    println!("\nThe same is in {}", path.display());
}
