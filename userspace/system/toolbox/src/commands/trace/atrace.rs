//! `atrace`. Android: `frameworks/native/cmds/atrace`.

use alloc::{format, string::String, vec::Vec};

use sys::fs::File;
use sys::poll::READABLE;
use sys::time::Duration;

use super::contents::Decoder;
use super::{Line, Trace, ending_signals, process_name};
use crate::commands::process::Task;
use crate::failure::{About, Failure, Outcome};
use crate::options::Options;
use crate::output;

pub const USAGE: &str =
    "[-t SECONDS] [-b KB] [-o FILE] [--async_start | --async_stop] [CATEGORY...]
  -t  how long to record (5)
  -b  the size of the ring (8192)
  --async_start      start, and return at once
  --async_stop       stop and print; this also ends a trace that began with the boot
  --list_categories  the default is all but binder_data and syscalls";

/// Each with the kernel's group that it stands for. All slices are under `aidl`.
const CATEGORIES: [(&str, &str, &str); 9] = [
    ("sched", "sched", "CPU Scheduling"),
    ("binder_driver", "binder", "Binder Kernel driver"),
    ("binder_data", "binder_data", "What binder calls carry"),
    ("aidl", "aidl", "AIDL calls"),
    (
        "am",
        "aidl",
        "Activity Manager, and every other step of the tour",
    ),
    ("wm", "aidl", "Window Manager: the same slices"),
    ("gfx", "aidl", "Graphics: the same slices"),
    ("view", "aidl", "View System: the same slices"),
    ("syscalls", "syscalls", "System calls"),
];

pub fn atrace(words: &[String]) -> Outcome {
    let options = Options::parse(words, "t: b: o: async_start async_stop list_categories")?;
    if options.has("list_categories") {
        for (name, _, about) in CATEGORIES {
            outln!("{name:>14} - {about}");
        }
        return Ok(());
    }
    let group = |name: &&str| {
        let known = CATEGORIES.iter().find(|known| known.0 == *name);
        known
            .map(|&(_, group, ..)| group)
            .ok_or(Failure::Usage(format!("unknown category '{name}'")))
    };
    let mut groups: Vec<_> = options.operands.iter().map(group).collect::<Outcome<_>>()?;
    if groups.is_empty() {
        groups = ["sched", "binder", "aidl"].into();
    } else if groups.contains(&"binder_data") {
        groups.push("binder");
    }
    let duration = Duration::from_secs(options.number::<u32>("t")?.unwrap_or(5).into());
    let mut trace = Trace::open()?;
    let file = options
        .value("o")
        .map(|path| File::create(path).about(path))
        .transpose()?;

    if !options.has("async_stop") {
        let signals = ending_signals()?;
        trace.start(&groups, None, options.number("b")?)?;
        if options.has("async_start") {
            return Ok(());
        }
        signals.wait_for(READABLE, Some(duration))?;
    }
    super::stop_tracing()?;

    let write = |line: &str| {
        let line = format!("{line}\n");
        Ok(match &file {
            Some(file) => file.write_all(line.as_bytes()),
            None => output::write(line.as_bytes()),
        }?)
    };
    write("TRACE:\n# tracer: nop\n#")?;
    // Events carry only the last 15 bytes of a name.
    for Task { pid, .. } in Task::all(false) {
        if let Some(name) = process_name(pid) {
            write(&format!("# process {pid} {name}"))?;
        }
    }
    let mut decoder = Decoder::new();
    trace.drain(&mut |text| write(decoded(&mut decoder, text).as_deref().unwrap_or(text)))
}

/// The line with a parcel's meaning in place of its bytes, or a method's name in place of its
/// number. Only here is it known which apps the device has.
fn decoded(decoder: &mut Decoder, text: &str) -> Option<String> {
    let line = Line::parse(text)?;
    let head = text.strip_suffix(line.event)?;
    if let Some(contents) = decoder.feed(&line) {
        let (number, reply) = (contents.transaction, u8::from(contents.is_reply));
        let fields = format!("transaction={number} reply={reply} text={}", contents.text);
        return Some(format!("{head}binder_contents: {fields}"));
    }
    let (interface, method) = decoder.served_method(&line)?;
    let (mark, _) = line.event.split_once("AIDL::")?;
    let name = format!("AIDL::rust::{interface}::{method}::server");
    Some(format!("{head}{mark}{name}"))
}
