//! The little that must exist before `init.rc` can be read. Android: init's first stage.

use alloc::{format, string::String, vec::Vec};
use sys::abi::{MS_NOSUID, O_NOCTTY, O_RDWR};
use sys::fd::{Fd, OwnedFd};
use sys::fs::{self, File};
use sys::users;

/// Each with its type, its place and its options. Only the group `readproc` sees others' processes.
const MOUNTS: [(&str, &str, &str); 5] = [
    ("devtmpfs", "/dev", ""),
    ("devpts", "/dev/pts", "ptmxmode=0666"),
    ("proc", "/proc", "hidepid=2,gid=3009"),
    ("sysfs", "/sys", ""),
    ("tracefs", "/sys/kernel/tracing", ""),
];

/// Each with its mode and its group. logd prints on the console.
const DEVICES: [(&str, u32, u32); 4] = [
    ("/dev/binder", 0o666, users::ROOT),
    ("/dev/console", 0o620, users::LOG),
    ("/dev/graphics/fb0", 0o660, users::GRAPHICS),
    ("/dev/fb0", 0o660, users::GRAPHICS),
];

/// Mounts the kernel's own file systems, and returns what failed: there is no console before.
pub fn mount_file_systems() -> Vec<String> {
    fs::umask(0);
    let mut failures = Vec::new();
    for (kind, target, options) in MOUNTS {
        let _ = fs::create_dir(target, 0o755);
        if let Err(error) = fs::mount(kind, target, kind, MS_NOSUID, options) {
            failures.push(format!("Cannot mount {kind} on {target}: {error}"));
        }
    }
    let _ = fs::create_dir("/data", 0o771);
    let _ = fs::create_dir("/dev/socket", 0o755);
    set_device_permissions();
    fill_standard_streams();
    failures
}

/// Android: ueventd, and its `ueventd.rc`. A device that the machine lacks is passed over.
fn set_device_permissions() {
    let inputs = fs::read_dir("/dev/input").unwrap_or_default().into_iter();
    let inputs = inputs.map(|name| (format!("/dev/input/{name}"), 0o660, users::INPUT));
    let others = DEVICES.map(|(path, mode, group)| (path.into(), mode, group));
    for (path, mode, group) in inputs.chain(others) {
        let _ = fs::chown(&path, users::ROOT, group).and(fs::set_permissions(&path, mode));
    }
}

/// A kernel that found no console leaves descriptors 0 to 2 free, and a socket must not get one.
fn fill_standard_streams() {
    while let Ok(console) = File::open_with("/dev/console", O_RDWR | O_NOCTTY, 0) {
        if *console > Fd::STDERR {
            break;
        }
        OwnedFd::from(console).into_raw_fd();
    }
}
