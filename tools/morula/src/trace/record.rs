//! Boots a system, has it do something, and reads its trace from the console.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::files::{self, TempDir};
use crate::image::cpio::{Archive, Entry};
use crate::qemu::{Disk, Display, Machine, Session};

const PATIENCE: Duration = Duration::from_secs(300);
const MARKER: &str = "/sys/kernel/tracing/trace_marker";
const START: &str = "atrace --async_start sched aidl binder_data";
const SCRATCH: &str = "/data/local/tmp/morula.trace";
/// The script prints this last, with the status of its commands.
const END: &str = "end of the trace: ";

/// The trace of the boot and of a tap on Lab, or else of `commands` in a booted system.
pub fn record(mut machine: Machine, mut rootfs: Archive, commands: Option<&str>) -> Result<String> {
    let begin = match commands {
        Some(_) => format!("{START}; echo 'I|0|part: Commands' > {MARKER}"),
        None => {
            machine.append.push("trace".into());
            format!("ui wait Lab > /dev/null; echo 'I|0|part: Launch' > {MARKER}")
        }
    };
    let commands = commands.unwrap_or("ui tap Lab && ui wait --gone Apps");
    let script = format!(
        "{begin}\nsh /commands.sh > {SCRATCH}.said 2>&1; status=$?\n\
         atrace --async_stop -o {SCRATCH}; cat {SCRATCH}\n\
         said=$(tail -n 1 {SCRATCH}.said); rm {SCRATCH} {SCRATCH}.said; sync\n\
         echo \"{END}$status $said\"\n"
    );
    rootfs.insert("/commands.sh", Entry::file(commands));
    rootfs.insert("/trace.sh", Entry::file(script));
    let scratch = TempDir::new()?;
    let initrd = machine.initrd.insert(scratch.path().join("rootfs.cpio"));
    files::update(initrd, &rootfs.to_bytes()?)?;
    if machine.disk.is_none() {
        machine.disk = Some(Disk::temporary(&scratch.path().join("data.img"))?);
    }
    machine.screen = Some(Display::Hidden);

    let mut session = Session::start(machine.command("stdio"))?;
    wait_for(&mut session, "Boot completed").context("the system did not boot")?;
    session.send(b"sh /trace.sh\n")?;
    let end = wait_for(&mut session, END).context("the commands did not end")?;
    let (status, said) = end.split_once(' ').unwrap_or((&end, ""));
    ensure!(
        status == "0",
        "the commands failed with status {status}: {said}"
    );

    // The log shares the console.
    let lines = session.transcript().lines().iter();
    let lines = lines.skip_while(|line| *line != "TRACE:").filter(|line| {
        let is_remark = *line == "TRACE:" || line.starts_with('#') || line.starts_with("CPU:");
        is_remark || super::line::Line::parse(line).is_some()
    });
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

/// Returns what follows `text` in the first line that has it.
fn wait_for(session: &mut Session, text: &str) -> Result<String> {
    let mut seen = 0;
    session.wait_for(PATIENCE, |transcript| {
        let new = &transcript.lines()[std::mem::replace(&mut seen, transcript.lines().len())..];
        // An event may carry any text of the user's.
        new.iter()
            .filter(|line| super::line::Line::parse(line).is_none())
            .find_map(|line| Some(line.split_once(text)?.1.into()))
    })
}
