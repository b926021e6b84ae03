//! Runs the probes of `tests/reference`, and other static Linux programs, with none of Morula's
//! userspace around them.
//!
//! `init.c` is pid 1. A probe prints `ok CASE` or `FAIL CASE: why` for each case, and then
//! `N passed, M failed`.

use std::path::Path;
use std::process::Command;

use morula::files::{self, TempDir};
use morula::image::cpio::{Archive, Entry};
use morula::linux::{DISK_MODULES, Linux};

use crate::{Boot, System, optional_tool, root};

const COMPILER: &str = "aarch64-linux-gnu-gcc";

/// A line for a script of a probe [`with_disk_modules`](Probe::with_disk_modules). It mounts the
/// disk on `/data`, and goes there.
pub const MOUNT_DISK: &str = "[ -e /dev/vda ] || \
    for module in $(cat /disk-modules); do insmod $module; done; \
    mkdir /data && mount -t ext4 -o noatime /dev/vda /data && cd /data || exit";

/// Compiles `tests/reference/NAME.c`. Without the cross compiler, the test is skipped.
pub fn compile(name: &str) -> Option<Vec<u8>> {
    let compiler = optional_tool(COMPILER)?;
    let folder = TempDir::new().expect("there is room for temporary files");
    let output = folder.path().join(name);
    let mut command = Command::new(compiler);
    command
        .args(["-static", "-O2", "-Wall", "-Wextra", "-pthread", "-o"])
        .arg(&output);
    let status = command
        .arg(root().join(format!("tests/reference/{name}.c")))
        .status();
    assert!(
        status.expect("the compiler starts").success(),
        "cannot compile {name}.c"
    );
    Some(files::read(&output).expect("it was compiled"))
}

/// The folder that holds rsbinder's `rsb_service` and `rsb_hub`. The first call builds them.
pub fn rsbinder_tools() -> Option<std::path::PathBuf> {
    optional_tool(COMPILER)?;
    let mut fetch = Command::new(root().join("tests/reference/fetch-rsbinder"));
    let output = fetch
        .stderr(std::process::Stdio::inherit())
        .output()
        .expect("the script starts");
    assert!(output.status.success(), "cannot build rsbinder's tools");
    Some(String::from_utf8_lossy(&output.stdout).trim().into())
}

/// An initrd with `init.c`, busybox, and whatever a test adds.
#[derive(Clone, Debug)]
#[must_use]
pub struct Probe {
    rootfs: Archive,
}

impl Probe {
    /// `None` if the test must be skipped.
    pub fn new() -> Option<Self> {
        let mut rootfs = Archive::default();
        rootfs.insert("/init", Entry::program(compile("init")?));
        for (folder, permissions) in [("/dev", 0o755), ("/proc", 0o555), ("/tmp", 0o1777)] {
            rootfs.insert(folder, Entry::folder(permissions));
        }
        let linux = Linux::fetch(root()).expect("Linux is at hand");
        linux.add_binder_module(&mut rootfs).expect("it has binder");
        Some(Self { rootfs }.copy("/bin/busybox", &linux.folder.join("busybox")))
    }

    /// Adds what Linux needs for [`MOUNT_DISK`].
    pub fn with_disk_modules(mut self) -> Self {
        let linux = Linux::fetch(root()).expect("Linux is at hand");
        let added = linux.add_disk_modules(&mut self.rootfs);
        added.expect("it has them");
        let paths = DISK_MODULES.map(|name| format!("/{name}.ko\n"));
        self.program("/disk-modules", paths.concat())
    }

    /// Adds a program or a script.
    pub fn program(mut self, path: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.rootfs.insert(path, Entry::program(contents));
        self
    }

    /// Adds a program or a script from the host.
    pub fn copy(self, path: &str, source: &Path) -> Self {
        self.program(path, files::read(source).expect("the program can be read"))
    }

    /// Adds all that is in a folder of the host.
    pub fn overlay(mut self, folder: &Path) -> Self {
        self.rootfs
            .add_folder(folder)
            .expect("the folder can be read");
        self
    }

    /// Boots the machine of `boot` with this initrd, to run `command` and power off.
    pub fn launch(&self, mut boot: Boot, command: &[&str]) -> System {
        boot.rootfs = self.rootfs.clone();
        let command: String = command.iter().flat_map(|word| [word, "\0"]).collect();
        boot.file("/command", command)
            .append("rdinit=/init quiet")
            .launch()
    }

    /// Starts a script in busybox's shell, with its applets in `/bin`.
    #[track_caller]
    pub fn launch_script(&self, boot: Boot, script: &str) -> System {
        let script = format!("/bin/busybox --install -s /bin\n{script}");
        let mut system = self.launch(boot, &["/bin/busybox", "sh", "-c", &script]);
        system.wait_for("init: start");
        system
    }

    /// Runs such a script, and returns what it printed.
    #[track_caller]
    pub fn run_script(&self, boot: Boot, script: &str) -> Vec<String> {
        let mut system = self.launch_script(boot, script);
        // Each line has its own time-out, so a long run is no hang.
        let lines =
            std::iter::repeat_with(|| system.wait_for_line("the probe's next line", |_| true));
        lines
            .take_while(|line| !line.contains("init: exit"))
            .collect()
    }
}
