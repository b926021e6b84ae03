//! `devicestoragemonitor`, with a `/data` that is really full.

use super::{Device, PLAIN, PROBE};

fn figure(device: &mut Device, name: &str) -> u64 {
    let dump = device.ok("dumpsys devicestoragemonitor");
    let word = dump
        .split_whitespace()
        .find_map(|word| word.strip_prefix(name));
    word.unwrap().parse().unwrap()
}

/// Writes a file that leaves this much room, and has the monitor look.
fn leave(device: &mut Device, file: &str, bytes: u64) {
    // A file takes a little more room than its size, so it grows in ever smaller steps.
    loop {
        let pages = figure(device, "usableBytes=").saturating_sub(bytes) * 15 / 16 / 4096;
        if pages == 0 {
            break;
        }
        let size = pages * 4096;
        device.ok(&format!(
            "head -c {size} /dev/zero >> /data/local/tmp/{file}"
        ));
    }
    device.ok("cmd devicestoragemonitor check");
}

pub fn runs_low(device: &mut Device) {
    device.needs("clear-caches", "CLEAR_APP_CACHE");
    let (cache, low) = (
        format!("ls /data/data/{PROBE}/cache"),
        figure(device, "lowBytes="),
    );
    device.does(PROBE, &format!("cache {}", low / 2));
    device.ok("cmd devicestoragemonitor check");
    device.prints(&cache, "blob");

    // Clearing the cache is enough, so nobody is bothered.
    leave(device, "first", low * 3 / 4);
    device.prints(&cache, "");
    assert_eq!(device.ask(PLAIN, "is-low"), "false");

    // An install that would leave too little is refused, and gives its room back.
    leave(device, "second", low + 8192);
    device.refuses(
        "pm install /data/app/plain.apk",
        "INSTALL_FAILED_INSUFFICIENT_STORAGE",
    );
    device.hears("Plain", "heard DEVICE_STORAGE_OK");

    leave(device, "third", low / 2);
    device.hears("Plain", "heard DEVICE_STORAGE_LOW");
    device.refuses(
        "pm install /data/app/plain.apk",
        "INSTALL_FAILED_INSUFFICIENT_STORAGE",
    );
    // The broadcast is sticky: an app that comes later hears it too.
    device.kill(PLAIN);
    device.open(PLAIN);
    device.hears("Plain", "heard DEVICE_STORAGE_LOW");
    device.taps(&["Notifications", "Storage space running out"]);
    device.sees("Too little is left to install apps");

    device.ok("rm /data/local/tmp/*; pm install /data/app/plain.apk");
    device.hears("Probe", "heard DEVICE_STORAGE_OK");
    assert_eq!(device.ask(PROBE, "is-low"), "false");
    assert!(!device.ok("dumpsys notification").contains("Storage space"));
}
