//! Each allocation that can fail does, in turn. The call says so, and all memory comes back.

use harness::{Boot, System};

fn free_kilobytes(system: &mut System) -> u64 {
    let line = system.ok("grep MemFree /proc/meminfo");
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn every_failed_allocation_is_an_error_and_leaks_nothing() {
    let mut system = Boot::new()
        .with("starved")
        .remove("/system/bin/app_process64")
        .launch();
    system.ok("stop zygote; stop surfaceflinger; stop bootanim; service list");
    // servicemanager keeps the pages of its buffer, so this comes first.
    let refusals = |said: String| said.split(' ').next().unwrap().parse::<u32>().unwrap();
    assert!(refusals(system.ok("starved binder")) >= 3);
    let stats = "grep -v thread /sys/kernel/debug/binder/stats";
    let (records, before) = (system.ok(stats), free_kilobytes(&mut system));
    assert!(
        records.contains("transaction: active 0\nbuffer: active 0"),
        "{records}"
    );

    for _ in 0..5 {
        for operation in ["fork", "exec", "mmap"] {
            assert!(
                refusals(system.ok(&format!("starved {operation}"))) >= 3,
                "{operation}"
            );
        }
    }
    // A page lost at each failure would be megabytes by now.
    let after = free_kilobytes(&mut system);
    assert!(
        after + 128 >= before,
        "{before} KiB were free, and {after} are"
    );
}
