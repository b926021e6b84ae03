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
    if let Err(error) = mount_data() {
        failures.push(format!("Cannot set up /data: {error}"));
    }
    let _ = fs::create_dir("/dev/socket", 0o755);
    set_device_permissions();
    fill_standard_streams();
    failures
}

/// A phone's `/data` is a partition. Ours is a file system of limited size too, so that apps can
/// fill it without taking all memory. It starts with what the initrd has in `/data`.
fn mount_data() -> sys::Result<()> {
    const SEED: &str = "/data.initrd";
    let has_seed = fs::rename("/data", SEED).is_ok();
    fs::create_dir("/data", 0o771)?;
    let mounted = fs::mount("tmpfs", "/data", "tmpfs", MS_NOSUID, "size=40%,mode=0771");
    if has_seed {
        move_contents(SEED, "/data").and(mounted)
    } else {
        mounted
    }
}

fn move_contents(from: &str, to: &str) -> sys::Result<()> {
    for name in fs::read_dir(from)? {
        let (from, to) = (format!("{from}/{name}"), format!("{to}/{name}"));
        let found = fs::symlink_metadata(&from)?;
        if found.is_dir() {
            fs::create_dir(&to, found.permissions())?;
            move_contents(&from, &to)?;
        } else if found.is_symlink() {
            fs::symlink(&fs::read_link(&from)?, &to).and(fs::remove_file(&from))?;
        } else {
            fs::write(&to, crate::rc::read_regular_file(&from, u64::MAX)?)?;
            fs::set_permissions(&to, found.permissions()).and(fs::remove_file(&from))?;
        }
        fs::chown(&to, found.uid, found.gid)?;
    }
    fs::remove_dir(from)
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
