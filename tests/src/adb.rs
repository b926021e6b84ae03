//! The real `adb`, with a server of its own that looks for no other device.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use morula::files::TempDir;

use crate::boot::free_port;
use crate::{System, optional_tool, timeout};

/// An adb server, which ends when this is dropped.
#[derive(Debug)]
pub struct Adb {
    program: PathBuf,
    /// Where it listens, on 127.0.0.1.
    pub port: u16,
    server: Option<Child>,
    /// Its home, where it keeps its key, and the folder that commands run in.
    pub home: TempDir,
}

impl Adb {
    /// Starts a server. Without adb, the test is skipped.
    pub fn start() -> Option<Self> {
        let (program, home) = (
            optional_tool("adb")?,
            TempDir::new().expect("a temporary folder"),
        );
        let mut adb = Self {
            program,
            port: free_port(),
            server: None,
            home,
        };
        let mut server = adb.base();
        server.args(["-P", &adb.port.to_string(), "server", "nodaemon"]);
        adb.server = Some(server.stderr(Stdio::null()).spawn().expect("adb starts"));
        let deadline = Instant::now() + timeout();
        // A client that found no server would start one that outlives the test.
        while std::net::TcpStream::connect(("127.0.0.1", adb.port)).is_err() {
            assert!(Instant::now() < deadline, "the adb server does not listen");
            std::thread::sleep(Duration::from_millis(20));
        }
        Some(adb)
    }

    fn base(&self) -> Command {
        let mut command = Command::new(&self.program);
        command
            .env_clear()
            .env("HOME", self.home.path())
            .env("TMPDIR", self.home.path());
        command.envs(["ADB_EMU", "ADB_MDNS", "ADB_USB"].map(|name| (name, "0")));
        command.current_dir(self.home.path());
        command
    }

    /// An `adb` command for this server, with all three streams piped.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.base();
        command.args(["-P", &self.port.to_string()]).args(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Connects to a system that was booted with [`Boot::adb`](crate::Boot::adb).
    #[track_caller]
    pub fn connect(&self, system: &System) {
        let port = system.machine.adb_port.expect("the system has an adb port");
        let answer = self.ok(&["connect", &format!("127.0.0.1:{port}")]);
        assert!(answer.starts_with("connected to"), "{answer}");
    }

    /// Runs a command to its end, with `input` as its standard input.
    #[track_caller]
    pub fn run(&self, arguments: &[&str], input: &[u8]) -> std::process::Output {
        let mut child = self.command(arguments).spawn().expect("adb starts");
        let (mut stdin, input) = (child.stdin.take().expect("it is piped"), input.to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || sender.send(child.wait_with_output()));
        // A command that hangs ends with its server.
        let output = output.recv_timeout(timeout());
        output
            .unwrap_or_else(|_| panic!("adb {arguments:?} hangs"))
            .expect("adb ends")
    }

    /// Runs a command that must succeed, and returns its output without the last line break.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments, b"");
        assert!(output.status.success(), "adb {arguments:?}: {output:?}");
        String::from_utf8_lossy(&output.stdout).trim_end().into()
    }

    /// Runs a command that must fail, and returns all that it printed.
    #[track_caller]
    pub fn fails(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments, b"");
        assert!(
            !output.status.success(),
            "adb {arguments:?} succeeded: {output:?}"
        );
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into()
    }
}

impl Drop for Adb {
    fn drop(&mut self) {
        if let Some(server) = &mut self.server {
            _ = server.kill().and_then(|()| server.wait());
        }
    }
}
