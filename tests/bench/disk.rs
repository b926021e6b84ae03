//! The disk's speed: `tests/reference/disk.c` on both kernels, each with a copy of the same disk.

use harness::probe::MOUNT_DISK;
use harness::{Boot, Disk, System, json};

use crate::kernel::{Figures, probe_with};
use crate::report::{Report, Target};
use crate::runs;

const JOBS: [(&str, &str); 4] = [
    ("write", "write 64 MiB, and `fsync`"),
    ("read", "read 64 MiB that are not cached"),
    ("files", "create 2,000 small files, and remove them"),
    ("fsync", "append and `fsync` 200 times"),
];

/// The instructions between the program's two pauses for a job.
fn count(system: &mut System, job: &str) -> f64 {
    let [before, after] = [(); 2].map(|()| {
        system.wait_for(&format!("pause {job}"));
        let so_far = system.qmp("query-replay", json!({}))["icount"].as_f64();
        system.type_line("");
        so_far.expect("QEMU counts instructions")
    });
    after - before
}

pub fn disk(report: &mut Report) {
    let probe = probe_with("disk").with_disk_modules();
    let script = format!("{MOUNT_DISK}; /bench");
    // With `sleep=off`, each wait for the disk would let the guest's clock race through its timers.
    let boot = Boot::new().cpus(1).qemu_args(&["-icount", "shift=0"]);
    let mut all = [Figures::new(), Figures::new()];
    for _ in 0..runs() {
        for (boot, figures) in [boot.clone().linux(), boot.clone()]
            .into_iter()
            .zip(&mut all)
        {
            let disk = Disk::formatted(512);
            let mut system = probe.launch_script(boot.disk(&disk), &script);
            let pauses = count(&mut system, "nothing");
            for (job, _) in JOBS {
                let millions = (count(&mut system, job) - pauses) / 1e6;
                figures.entry(job.into()).or_default().0.push(millions);
            }
            system.wait_for("1 passed, 0 failed");
        }
    }
    report.comparison("million instructions to", ["Linux", "Morula"]);
    for (job, title) in JOBS {
        report.compare(title, [&all[0][job], &all[1][job]], Target::AtLeast(1.0));
    }
}
