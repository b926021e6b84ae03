//! One disk under both kernels.

use harness::probe::{MOUNT_DISK, Probe};
use harness::{Boot, Disk, built, root};

/// Each takes over from a power cut of the other, reads all that is there, and changes it.
#[test]
fn linux_and_morula_take_turns_on_a_disk() {
    let Some(probe) = Probe::new() else { return };
    let script = root().join("tests/reference/disk.sh");
    let probe = probe.with_disk_modules().copy("/script", &script);
    let disk = Disk::formatted(160);
    for (turn, name) in ["morula", "linux", "morula-again"].into_iter().enumerate() {
        let boot = if name == "linux" {
            Boot::new().linux()
        } else {
            Boot::new()
        };
        let script = format!("{MOUNT_DISK}; sh /script {name}");
        let mut system = probe.launch_script(boot.disk(&disk), &script);
        let mut next = || {
            system.wait_for_line("a result", |line| {
                line.starts_with("ok ") || line.contains("init: exit")
            })
        };
        if turn > 0 {
            assert_eq!(next(), format!("ok {name} reads what was written"));
        }
        assert_eq!(next(), format!("ok {name} has written"));
        system.wait_for_exit();
        assert!(disk.run("dumpe2fs", &["-h"]).contains("needs_recovery"));
    }
    disk.recover();
    crate::row("disk", &["Linux and Morula read each other's files".into()]);
}

/// `make test` runs them on Morula. Here Linux shows that they ask the right things of a disk.
#[test]
fn the_file_probes_pass_on_a_disk_under_linux() {
    let Some(probe) = Probe::new() else { return };
    let probe = probe
        .with_disk_modules()
        .program("/probe", built("file-probe").entry.data);
    let disk = Disk::formatted(512);
    let boot = Boot::new().linux().memory("512M").disk(&disk);
    let lines = probe.run_script(boot, &format!("{MOUNT_DISK}; /probe disk /data/probe"));
    let failed = Vec::from_iter(lines.iter().filter_map(|line| line.strip_prefix("FAIL ")));
    // Linux has `fallocate` only for files with extents.
    assert!(
        matches!(failed[..], [only] if only.starts_with("allocation:")),
        "{lines:#?}"
    );
}
