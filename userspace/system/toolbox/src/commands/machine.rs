//! The commands about the machine as a whole: its memory, its clocks and its name.

use super::files::ls::readable_size;
use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, exactly, number};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::proc;
use sys::time::{self, DateTime, Duration};

pub fn free(words: &[String]) -> Outcome {
    let options = Options::parse(words, "b k m h")?;
    let memory = proc::meminfo().about("/proc/meminfo")?;
    let (total, free) = (memory.total_kb, memory.free_kb);
    let amounts = [
        total,
        total - free,
        free,
        memory.shared_kb,
        memory.buffers_kb,
    ];
    let cells = amounts.map(|kib| match ["h", "m", "k"].map(|flag| options.has(flag)) {
        [true, _, _] => readable_size(kib << 10),
        [_, true, _] => (kib >> 10).to_string(),
        [_, _, true] => kib.to_string(),
        _ => (kib << 10).to_string(),
    });
    let titles = ["total", "used", "free", "shared", "buffers"].map(String::from);
    for (label, cells) in [("", titles), ("Mem:", cells)] {
        outln!(
            "{label:9}{}",
            cells.map(|cell| format!("{cell:>12}")).concat()
        );
    }
    Ok(())
}

pub fn uptime(_: &[String]) -> Outcome {
    let (now, seconds) = (time::since_epoch(), time::uptime().as_secs());
    let loads = match sys::fs::read_to_string("/proc/loadavg") {
        // An app may not read it.
        Err(sys::Errno::EACCES) => String::new(),
        read => {
            let text = read.about("/proc/loadavg")?;
            let averages = Vec::from_iter(text.split(' ').take(3)).join(", ");
            format!(",  load average: {averages}")
        }
    };
    outln!(
        " {} up {} min, {} s{loads}",
        format_time("%T", now)?,
        seconds / 60,
        seconds % 60
    );
    Ok(())
}

pub fn date(words: &[String]) -> Outcome {
    let options = Options::parse(words, "u d:")?;
    let time = match options.value("d") {
        Some(given) => Duration::from_secs(number(given.trim_start_matches('@'))?),
        None => time::since_epoch(),
    };
    let format = match options.operands[..] {
        [] => "%a %b %e %T %Z %Y",
        [format] if format.starts_with('+') => &format[1..],
        _ => return Err(Failure::usage("the clock is QEMU's, and cannot be set")),
    };
    outln!("{}", format_time(format, time)?);
    Ok(())
}

/// C's `strftime`, in UTC.
fn format_time(format: &str, time: Duration) -> Outcome<String> {
    let date = DateTime::from_epoch(time.as_secs());
    let name = |names: &str, index: u64| names[3 * index as usize..][..3].to_string();
    let (mut letters, mut text) = (format.chars(), String::new());
    while let Some(letter) = letters.next() {
        text += &match (letter == '%').then(|| letters.next()).flatten() {
            None | Some('%') => letter.to_string(),
            Some('Y') => date.year.to_string(),
            Some('y') => format!("{:02}", date.year % 100),
            Some('m') => format!("{:02}", date.month),
            Some('d') => format!("{:02}", date.day),
            Some('e') => format!("{:2}", date.day),
            Some('H') => format!("{:02}", date.hour),
            Some('M') => format!("{:02}", date.minute),
            Some('S') => format!("{:02}", date.second),
            Some('N') => format!("{:09}", time.subsec_nanos()),
            Some('s') => time.as_secs().to_string(),
            Some('a') => name("SunMonTueWedThuFriSat", date.weekday),
            Some('b') => name("JanFebMarAprMayJunJulAugSepOctNovDec", date.month - 1),
            Some('F') => format_time("%Y-%m-%d", time)?,
            Some('T') => format_time("%H:%M:%S", time)?,
            Some('Z') => "UTC".into(),
            Some('z') => "+0000".into(),
            Some(other) => return Err(format!("unknown field %{other}").into()),
        };
    }
    Ok(text)
}

/// `1.5`, `90s`, `2m`, `1h` or `1d`.
pub fn duration(text: &str) -> Outcome<Duration> {
    let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86400.0)];
    let unit = units
        .iter()
        .find_map(|&(letter, seconds)| Some((text.strip_suffix(letter)?, seconds)));
    let (amount, seconds) = unit.unwrap_or((text, 1.0));
    Duration::try_from_secs_f64(number::<f64>(amount)? * seconds).about(text)
}

pub fn sleep(words: &[String]) -> Outcome {
    let [time] = exactly(words)?;
    sys::thread::sleep(duration(time)?);
    Ok(())
}

pub fn uname(words: &[String]) -> Outcome {
    let (options, names) = (Options::parse(words, "a s n r v m")?, sys::system::uname()?);
    let fields = [
        ("s", names.system),
        ("n", names.node),
        ("r", names.release),
        ("v", names.version),
        ("m", names.machine),
    ];
    let is_shown = |flag| options.has("a") || options.has(flag) || words.is_empty() && flag == "s";
    let shown = fields.into_iter().filter(|field| is_shown(field.0));
    outln!("{}", Vec::from_iter(shown.map(|field| field.1)).join(" "));
    Ok(())
}
