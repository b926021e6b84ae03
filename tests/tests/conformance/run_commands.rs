//! `morula boot --run`, as a script would use it: with no terminal.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use harness::morula::files::TempDir;

use crate::host::{command, succeed, tool};

fn run(commands: &str) -> Command {
    let mut boot = command(tool());
    boot.args(["boot", "--run", commands]).stdin(Stdio::null());
    boot
}

/// The status, the standard output and the standard error.
fn outcome(boot: &mut Command) -> (i32, Vec<u8>, String) {
    let output = boot.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr).into();
    (output.status.code().unwrap(), output.stdout, errors)
}

#[test]
fn the_output_and_the_status_are_the_commands_own() {
    let long = "长 'a' $b ".repeat(2000);
    let every_byte = String::from_iter((0..=255).map(|byte| format!("\\{byte:03o}")));
    let commands = format!(
        "getprop sys.boot_completed; cat\nlog a line for the console\n\
         cat <<'END'\n{long}\nEND\nprintf '{every_byte}'\necho \"it's bad\" >&2\n\
         sleep 1000 &\nseq 30000; poweroff; exit 42"
    );
    let mut expected = format!("1\n{long}\n").into_bytes();
    expected.extend(0..=255);
    expected.extend((1..=30000).flat_map(|number| format!("{number}\n").into_bytes()));
    let (status, output, errors) = outcome(&mut run(&commands));
    assert_eq!(status, 42, "{errors}");
    assert!(output == expected, "{}", String::from_utf8_lossy(&output));
    assert!(errors.ends_with("it's bad\n"), "{errors}");
}

#[test]
fn a_time_out_and_a_panic_are_told_apart() {
    let (status, _, errors) = outcome(run("sleep 1000").args(["--timeout", "0.1"]));
    assert!(
        status == 124 && errors.contains("morula: timed out before"),
        "{errors}"
    );
    let (status, output, errors) = outcome(&mut run("echo c > /proc/sysrq-trigger"));
    assert!(status == 125 && output.is_empty(), "{errors}");
    assert!(errors.contains("Call trace:") && errors.contains("morula: the kernel panicked"));
    let (status, _, errors) = outcome(run("true").args(["--timeout", "soon"]));
    assert!(
        status == 1 && errors.contains("a number of seconds"),
        "{errors}"
    );
}

#[test]
fn a_reboot_is_a_failure_and_a_log_line_is_no_panic() {
    let words = "Kernel panic - not syncing";
    let commands = format!("log '[ 1.0] {words}'; log -t '{words}' x; reboot; true");
    let (status, _, errors) = outcome(&mut run(&commands));
    assert!(
        status == 125 && errors.contains("morula: the machine rebooted"),
        "{errors}"
    );
}

#[test]
fn a_signal_is_heard_while_nobody_reads_the_output() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut filler = writer.try_clone().unwrap();
    let mut boot = run("yes").stdout(writer).spawn().unwrap();
    reader.read_exact(&mut [0]).unwrap();
    // The guest would take seconds to fill the pipe.
    std::thread::spawn(move || filler.write_all(&vec![0; 1 << 20]));
    reader.read_exact(&mut [0; 1 << 17]).unwrap();
    succeed(Command::new("sh").args(["-c", &format!("kill -QUIT {}", boot.id())]));
    assert_eq!(boot.wait().unwrap().code(), Some(131));
}

#[test]
fn ctrl_c_powers_off_and_the_disk_keeps_what_was_written() {
    let (folder, temporary) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let disk = folder.path().join("phone.img");
    let mut boot = run("echo kept > /sdcard/note; echo written; sleep 1000");
    boot.env("DATA", &disk).env("TMPDIR", temporary.path());
    let mut boot = boot.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(boot.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "written");
    succeed(Command::new("sh").args(["-c", &format!("kill -INT {}", boot.id())]));
    assert_eq!(boot.wait().unwrap().code(), Some(130));
    assert_eq!(temporary.path().read_dir().unwrap().count(), 0);

    let (status, output, errors) = outcome(run("cat /sdcard/note").env("DATA", &disk));
    assert_eq!((status, &output[..]), (0, &b"kept\n"[..]), "{errors}");
}
