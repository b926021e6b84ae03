//! The host's side of the tests that use Morula from outside its checkout.

use std::ffi::OsStr;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use harness::morula::files;
use harness::morula::qemu::Session;
use harness::{root, timeout};

/// The first run of an installed tool builds the whole system.
pub const BUILD_TIME: Duration = Duration::from_secs(1800);

/// A command as a user would type it, with none of the variables that this run of make was given.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    let of_make = "MAKEFLAGS MAKELEVEL CARGO_TARGET_DIR";
    let of_morula =
        "SMP MEM APPEND OVERLAY DATA GUI ADB_PORT GDB_PORT PROFILE KERNEL QEMU_ARGS GDB_ARGS";
    let of_record = "DO RECORDING BLUETOOTH";
    for name in [of_make, of_morula, of_record].join(" ").split(' ') {
        command.env_remove(name);
    }
    command
}

/// Runs a command that must succeed, and gives what it printed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command
        .env_remove("CARGO_TARGET_DIR")
        .output()
        .expect("the command starts");
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{printed}");
    printed
}

pub fn read(path: &Path) -> String {
    String::from_utf8(files::read(path).unwrap()).unwrap()
}

/// The `morula` of `make image`.
pub fn tool() -> &'static Path {
    static TOOL: OnceLock<PathBuf> = OnceLock::new();
    TOOL.get_or_init(|| {
        succeed(Command::new("make").arg("image").current_dir(root()));
        root().join("target/image/morula")
    })
}

/// Makes `to` hold the checkout's files as they are now, and no others but its `target`.
pub fn copy_checkout(to: &Path) {
    let is_source = |path: &PathBuf| !path.ends_with("target") && !path.ends_with(".git");
    for old in files::list(to)
        .unwrap_or_default()
        .into_iter()
        .filter(is_source)
    {
        succeed(Command::new("rm").arg("-r").arg(old));
    }
    std::fs::create_dir_all(to).unwrap();
    let sources = files::list(root()).unwrap().into_iter().filter(is_source);
    succeed(Command::new("cp").arg("-Rp").args(sources).arg(to));
}

/// A command that has QEMU under it, which must not outlive the test.
pub struct Console(Session);

impl Console {
    pub fn start(command: Command) -> Self {
        Self(Session::start(command).unwrap())
    }

    /// Waits until any line contains `text`, and gives the first that does.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str, patience: Duration) -> String {
        let found = self.0.wait_for(patience, |transcript| {
            let mut lines = transcript.lines().iter();
            lines.find(|line| line.contains(text)).cloned()
        });
        found
            .unwrap_or_else(|_| panic!("no {text} in:\n{}", self.0.transcript().lines().join("\n")))
    }

    /// All finished lines.
    pub fn text(&mut self) -> String {
        self.0.transcript().lines().join("\n")
    }

    pub fn type_line(&mut self, line: &str) {
        self.0.send(format!("{line}\n").as_bytes()).unwrap();
    }

    pub fn power_off(&mut self) {
        self.type_line("poweroff");
        assert!(self.0.wait_for_exit(timeout()).unwrap().success());
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        _ = self.0.send(b"\x01x");
        _ = self.0.terminate(Duration::from_secs(10));
    }
}

pub fn free_port() -> String {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    listener.local_addr().unwrap().port().to_string()
}
