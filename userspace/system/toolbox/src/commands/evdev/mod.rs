//! `getevent` and `sendevent`: input as the kernel has it, before Android makes touches and keys of
//! it. Android: `toolbox/getevent.c`, and toybox's `sendevent`.
//!
//! What `input` injects does not pass here. Differs from Android: devices cannot come and go.

mod labels;

use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, exactly, number};
use crate::output;
use alloc::{format, string::String, vec::Vec};
use hal::evdev::{Device, EV_ABS, EV_KEY, EV_SYN, Event};
use sys::abi::{O_RDONLY, O_RDWR};
use sys::poll::{self, PollFd, READABLE};

pub const GETEVENT: &str = "[-tnlqr] [-p | -i | -v[MASK]] [-c COUNT] [DEVICE]
  -t  with times      -l  with names for numbers    -r  with the rate of reports
  -n  no newlines     -q  no list of the devices    -c  end after so many events
  -p  print the events that each device can send, and end; -i prints all about it
  -v  describe a device by: 2 path, 4 name, 8 ids, 16 version, 32 events, 64 properties";

// The bits of `-v`.
const PATH: u32 = 2;
const NAME: u32 = 4;
const IDS: u32 = 8;
const VERSION: u32 = 16;
const EVENTS: u32 = 32;
const PROPERTIES: u32 = 64;

pub fn sendevent(words: &[String]) -> Outcome {
    let [path, kind, code, value] = exactly(words)?;
    let event = Event {
        kind: number(kind)?,
        code: number(code)?,
        // getevent prints -1 as ffffffff, which scripts turn into 4294967295.
        value: number::<i64>(value)? as i32,
        ..Event::default()
    };
    Device::open(path, O_RDWR)
        .and_then(|device| device.write(event))
        .about(path)
}

pub fn getevent(words: &[String]) -> Outcome {
    // The mask of -v is attached or absent, so that option is taken out first.
    let (masks, words): (Vec<_>, Vec<_>) = words.iter().partition(|word| {
        word.strip_prefix("-v")
            .is_some_and(|mask| mask.starts_with(|it: char| it.is_numeric()))
    });
    let options = Options::parse(&words, "t n l q r p i v d c: s: S")?;
    if options.has("s") || options.has("S") {
        return Err("-s, -S: no device here has switches".into());
    }
    let (devices, mut parts) = match options.operands[..] {
        [] => (open_all()?, PATH | NAME),
        [path] => (Vec::from([Device::open(path, O_RDONLY).about(path)?]), 0),
        _ => return Err(Failure::usage("too many arguments")),
    };
    let choices = [
        ("q", 0),
        ("v", PATH | NAME | IDS | VERSION),
        ("p", PATH | NAME | EVENTS | PROPERTIES),
        ("i", u32::MAX),
    ];
    let chosen = choices.iter().filter(|(flag, _)| options.has(flag));
    let chosen = chosen.map(|(_, parts)| Ok(*parts));
    let chosen = chosen.chain(masks.iter().map(|word| number(&word[2..])));
    let chosen = Outcome::<Vec<u32>>::from_iter(chosen)?;
    parts = chosen
        .into_iter()
        .reduce(|all, more| all | more)
        .unwrap_or(parts);
    for (device, place) in devices.iter().zip(1..) {
        describe(device, place, parts, options.has("l"))?;
    }
    if !options.has("c") && (options.has("p") || options.has("i")) {
        return Ok(());
    }
    follow(&devices, &options)
}

fn open_all() -> Outcome<Vec<Device>> {
    let mut names = sys::fs::read_dir("/dev/input").about("/dev/input")?;
    names.retain(|name| name.starts_with("event"));
    names.sort();
    let paths = names.iter().map(|name| format!("/dev/input/{name}"));
    paths
        .map(|path| Device::open(&path, O_RDONLY).about(path))
        .collect()
}

fn describe(device: &Device, place: usize, parts: u32, has_labels: bool) -> Outcome {
    let has = |part| parts & part != 0;
    if has(PATH) {
        outln!("add device {place}: {}", device.path);
    }
    if has(IDS) {
        let [bus, vendor, product, version] = device.ids();
        outln!("  bus:      {bus:04x}\n  vendor    {vendor:04x}");
        outln!("  product   {product:04x}\n  version   {version:04x}");
    }
    if has(NAME) {
        outln!("  name:     \"{}\"", device.name());
    }
    if has(VERSION) {
        let [_, major, minor, patch] = device.driver_version().to_be_bytes();
        outln!("  version:  {major}.{minor}.{patch}");
    }
    if has(EVENTS) {
        outln!("  events:");
        (1..0x20).try_for_each(|kind| possible_events(device, kind, has_labels))?;
    }
    if has(PROPERTIES) {
        let names = Vec::from_iter(device.properties().into_iter().map(labels::property));
        let names = if names.is_empty() {
            "<none>".into()
        } else {
            names.join("\n    ")
        };
        outln!("  input props:\n    {names}");
    }
    Ok(())
}

fn possible_events(device: &Device, kind: u16, has_labels: bool) -> Outcome {
    let per_line = match (kind, has_labels) {
        (EV_ABS, _) => 1,
        (_, true) => 4,
        (_, false) => 8,
    };
    let mut start = format!(
        "    {:3} ({kind:04x}):",
        labels::kind(kind).unwrap_or("???")
    );
    for codes in device.codes(kind).chunks(per_line) {
        out!("{:15}", core::mem::take(&mut start));
        for &code in codes {
            if has_labels {
                out!(" {:21.20}", labels::code(kind, code))
            } else {
                out!(" {code:04x} ")
            }
        }
        let axis = device.axis(codes[0] as u8).filter(|_| kind == EV_ABS);
        if let Some([value, least, most, fuzz, flat, resolution]) = axis {
            out!(" : value {value}, min {least}, max {most}, fuzz {fuzz}, flat {flat}");
            out!(", resolution {resolution}");
        }
        outln!("");
    }
    Ok(())
}

fn follow(devices: &[Device], options: &Options) -> Outcome {
    let count = options.number::<u64>("c")?.filter(|&count| count > 0);
    let (mut printed, mut last_report) = (0, None);
    let mut fds = Vec::from_iter(devices.iter().map(|it| PollFd::new(it.fd(), READABLE)));
    loop {
        output::flush()?;
        poll::poll(&mut fds, None)?;
        for device in devices {
            for event in device.read() {
                if options.has("t") {
                    out!("[{:8}.{:06}] ", event.seconds, event.microseconds);
                }
                if options.operands.is_empty() {
                    out!("{}: ", device.path);
                }
                out!("{}", text_of(event, options.has("l")));
                let now = event.seconds * 1_000_000 + event.microseconds;
                if options.has("r")
                    && (event.kind, event.code) == (EV_SYN, 0)
                    && let Some(before) = last_report.replace(now)
                {
                    out!(" rate {}", 1_000_000 / now.saturating_sub(before).max(1));
                }
                out!("{}", if options.has("n") { "" } else { "\n" });
                printed += 1;
                if count == Some(printed) {
                    return Ok(());
                }
            }
        }
    }
}

fn text_of(
    Event {
        kind, code, value, ..
    }: Event,
    has_labels: bool,
) -> String {
    if !has_labels {
        return format!("{kind:04x} {code:04x} {value:08x}");
    }
    let value = match (kind, value) {
        (EV_KEY, 0..=2) => ["UP", "DOWN", "REPEAT"][value as usize].into(),
        _ => format!("{value:08x}"),
    };
    let name = labels::kind(kind).map_or_else(|| format!("{kind:04x}"), |it| format!("EV_{it}"));
    format!("{name:12} {:20.20} {value:20}", labels::code(kind, code))
}
