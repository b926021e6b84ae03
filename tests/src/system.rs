//! A running system, as a test sees it through the serial console.
//!
//! The console is read like a stream: [`System::wait_for`] moves a cursor past the line that it
//! finds, so a series of waits checks an order. Running a command does not move it.

use std::process::ExitStatus;
use std::time::{Duration, Instant};

use morula::files::TempDir;
use morula::qemu::{Machine, Qmp, Session, Transcript};
use serde_json::Value;

use crate::relay::{self, Output};
use crate::timeout;

/// How the shell's prompt begins.
const PROMPT: &str = "console:/";

/// A QEMU that ends when this is dropped.
#[derive(Debug)]
pub struct System {
    /// What it was started with.
    pub machine: Machine,
    session: Session,
    /// The first line that no wait has passed.
    cursor: usize,
    /// The first line in which the next prompt can stand.
    prompt_from: usize,
    qmp: Option<Qmp>,
    scratch: TempDir,
}

impl System {
    pub(crate) fn start(machine: Machine, scratch: TempDir) -> Self {
        let mut command = machine.command("stdio");
        command.args(Qmp::qemu_args(&scratch.path().join("qmp")));
        Self {
            session: Session::start(command).expect("QEMU starts"),
            machine,
            cursor: 0,
            prompt_from: 0,
            qmp: None,
            scratch,
        }
    }

    /// Starts exactly this machine, whose initrd may be damaged or absent.
    pub fn launch(machine: Machine) -> Self {
        Self::start(machine, TempDir::new().expect("a temporary folder"))
    }

    /// Waits for the next line that contains `text`, and returns it.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        self.wait_for_line(text, |line| line.contains(text))
    }

    /// Waits for the next line that `matches`, and returns it. `what` names it in a failure.
    #[track_caller]
    pub fn wait_for_line(&mut self, what: &str, matches: impl FnMut(&str) -> bool) -> String {
        let index = self.find(self.cursor, what, matches);
        self.cursor = index + 1;
        self.lines()[index].clone()
    }

    /// Waits for lines that contain these texts, in this order.
    #[track_caller]
    pub fn wait_in_order(&mut self, texts: &[&str]) {
        for text in texts {
            self.wait_for(text);
        }
    }

    /// Waits for lines that contain these texts, in any order, and moves past the last.
    #[track_caller]
    pub fn wait_for_all(&mut self, texts: &[&str]) {
        let from = self.cursor;
        for text in texts {
            let index = self.find(from, text, |line| line.contains(text));
            self.cursor = self.cursor.max(index + 1);
        }
    }

    /// Waits until any line since power-on contains `text`, and leaves the cursor alone.
    #[track_caller]
    pub fn wait_for_anywhere(&mut self, text: &str) -> String {
        let index = self.find(0, text, |line| line.contains(text));
        self.lines()[index].clone()
    }

    /// Moves the cursor to the end, and returns the lines that it passed.
    pub fn take_lines(&mut self) -> Vec<String> {
        let from = self.cursor;
        let lines = self.lines()[from..].to_vec();
        self.cursor += lines.len();
        lines
    }

    /// Every line of the console until now.
    pub fn lines(&mut self) -> &[String] {
        self.session.transcript().lines()
    }

    /// Runs a command in a fresh root shell, as `adb shell COMMAND` would.
    #[track_caller]
    pub fn run(&mut self, command: &str) -> Output {
        self.wait_for_prompt();
        let from = self.lines().len();
        self.type_line(&relay::request(command));
        let end = self.find(from, &format!("the end of `{command}`"), relay::is_end);
        self.prompt_from = end + 1;
        relay::answer(&self.lines()[from..=end])
    }

    /// Runs a command that must succeed, and returns its output.
    #[track_caller]
    pub fn ok(&mut self, command: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
            ..
        } = self.run(command);
        assert!(status == 0, "`{command}` gave {status}:\n{stdout}{stderr}");
        stdout
    }

    /// Runs a command that must fail, and returns its output followed by its errors.
    #[track_caller]
    pub fn fails(&mut self, command: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
            ..
        } = self.run(command);
        assert!(status != 0, "`{command}` succeeded:\n{stdout}{stderr}");
        stdout + &stderr
    }

    /// Repeats a command until its output `is_ready`, for a change that logs no line.
    #[track_caller]
    pub fn eventually(&mut self, command: &str, mut is_ready: impl FnMut(&str) -> bool) -> String {
        let deadline = Instant::now() + timeout();
        loop {
            let stdout = self.run(command).stdout;
            if is_ready(&stdout) {
                return stdout;
            }
            assert!(Instant::now() < deadline, "`{command}` stays at:\n{stdout}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Waits until the console's shell has printed a prompt since the last line typed.
    #[track_caller]
    pub fn wait_for_prompt(&mut self) {
        let from = self.prompt_from;
        self.wait("the shell's prompt", |transcript| {
            // On Linux, a log line that follows the prompt ends up on the same line.
            let finished = transcript.lines().get(from..)?;
            let shown = transcript.unfinished().contains(PROMPT)
                || finished.iter().any(|line| line.contains(PROMPT));
            shown.then_some(())
        });
    }

    /// Types a line on the console, followed by Enter.
    #[track_caller]
    pub fn type_line(&mut self, line: &str) {
        self.type_keys(&format!("{line}\r"));
    }

    /// Types keys on the console, such as `"\t"` or `"\x03"`.
    #[track_caller]
    pub fn type_keys(&mut self, keys: &str) {
        if keys.contains(['\r', '\n']) {
            self.prompt_from = self.lines().len() + 1;
        }
        let sent = self.session.send(keys.as_bytes());
        sent.expect("the console takes keys");
    }

    /// Waits until the unfinished last line, which shows what is being typed, contains `text`.
    #[track_caller]
    pub fn wait_for_unfinished(&mut self, text: &str) -> String {
        self.wait(text, |transcript| {
            Some(transcript.unfinished()).filter(|line| line.contains(text))
        })
    }

    /// Waits for QEMU to end by itself.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        let status = self.session.wait_for_exit(timeout());
        status.expect("QEMU ends")
    }

    /// Turns the system off in good order, and waits until QEMU has ended.
    #[track_caller]
    pub fn power_off(&mut self) {
        self.wait_for_prompt();
        self.type_line("poweroff");
        assert!(self.wait_for_exit().success());
        assert_eq!(self.panic(), None);
    }

    /// The line with which the kernel panicked, if it has.
    pub fn panic(&mut self) -> Option<String> {
        self.session.transcript().panic().map(String::from)
    }

    /// Gives QEMU itself a command, such as `input-send-event` or `screendump`.
    #[track_caller]
    pub fn qmp(&mut self, command: &str, arguments: Value) -> Value {
        let socket = self.scratch.path().join("qmp");
        let connect = || Qmp::connect(&socket, timeout()).expect("QEMU has started");
        let result = self
            .qmp
            .get_or_insert_with(connect)
            .execute(command, arguments);
        result.expect("QEMU takes the command")
    }

    /// A folder on the host that lasts as long as this system.
    pub fn scratch(&self) -> &std::path::Path {
        self.scratch.path()
    }

    #[track_caller]
    fn find(
        &mut self,
        mut next: usize,
        what: &str,
        mut matches: impl FnMut(&str) -> bool,
    ) -> usize {
        self.wait(what, |transcript| {
            while !matches(transcript.lines().get(next)?) {
                next += 1;
            }
            Some(next)
        })
    }

    #[track_caller]
    fn wait<T>(&mut self, what: &str, find: impl FnMut(&Transcript) -> Option<T>) -> T {
        match self.session.wait_for(timeout(), find) {
            Ok(found) => found,
            Err(error) => panic!("while waiting for {what:?}: {error}"),
        }
    }
}

impl Drop for System {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let transcript = self.session.transcript();
            let text = relay::readable(transcript.lines()) + &transcript.unfinished();
            eprintln!("---- the console ----\n{text}\n---- end of the console ----");
        }
    }
}
