//! `logcat`, `log` and `dmesg`.

use crate::failure::{About, Failure, Outcome};
use crate::input::for_each_file;
use crate::language::regex::{Dialect, Regex};
use crate::options::{Options, number};
use crate::output;
use alloc::{format, string::String, vec::Vec};
use liblog::reader::{self, Reader, Request};
use liblog::{Buffer, Priority, filter::Filter, format::Format};
use sys::fs::{self, File};
use sys::{Errno, abi, fd::Fd};

pub const USAGE: &str = "[OPTION...] [TAG[:PRIORITY]...]
  -b BUFFER   main, system, crash (these three by default), events, radio or all
  -d          print the log and end        -t N  only the last N lines, and end
  -c          clear the log                -T N  the last N lines, and go on
  -s          only the tags that are named -e RE only messages that match
  --pid PID   only this process            -m N  end after N lines
  -g          print the buffers' sizes     -G N  set them, such as 1M
  -v FORMAT   brief, long, process, raw, tag, thread, threadtime or time,
              and color, epoch, uid, usec or year
A priority is one of V D I W E F S, and the tag * is all others: logcat init:D '*:W'";

const DEFAULT_BUFFERS: [Buffer; 3] = [Buffer::Main, Buffer::System, Buffer::Crash];

pub fn logcat(words: &[String]) -> Outcome {
    let options = Options::parse(words, "b: c d e: g G: m: s t: T: v: pid:")?;
    let buffers = buffers(&options)?;
    if options.has("c") || options.has("g") || options.has("G") {
        return buffers
            .into_iter()
            .try_for_each(|buffer| control(buffer, &options));
    }
    let mut format = Format::default();
    if let Some(word) = options
        .values("v")
        .flat_map(|list| list.split(','))
        .find(|word| !format.choose(word))
    {
        return Err(Failure::usage(format_args!(
            "Invalid parameter '{word}' to -v"
        )));
    }
    let mut filter = Filter::new(if options.has("s") {
        Priority::Silent
    } else {
        Priority::Verbose
    });
    let added = options
        .operands
        .iter()
        .try_for_each(|rules| filter.add(rules));
    added.map_err(|rule| Failure::usage(format_args!("Invalid filter expression '{rule}'")))?;
    let pattern = options
        .value("e")
        .map(|pattern| Regex::new(pattern, Dialect::Extended))
        .transpose()?;
    let request = Request {
        follow: !options.has("d") && !options.has("t"),
        buffers,
        tail: options.number("t")?.or(options.number("T")?),
        start: None,
        waits_for_wrap: false,
        pid: options.number("pid")?,
        takes_console: is_console(Fd::STDOUT) && sys::terminal::is_terminal(Fd::STDIN),
    };

    let (reader, mut begun) = (Reader::open(&request).about("logd")?, Vec::new());
    let mut left = options.number("m")?.unwrap_or(u64::MAX);
    while left > 0 {
        let Some(entry) = reader.read().about("logd")? else {
            return if request.follow {
                Err("logd has ended".into())
            } else {
                Ok(())
            };
        };
        if !filter.allows(&entry)
            || pattern
                .as_ref()
                .is_some_and(|pattern| !pattern.is_match(&entry.text().1))
        {
            continue;
        }
        if request.buffers.len() > 1 && !begun.contains(&entry.buffer) {
            begun.push(entry.buffer);
            outln!("--------- beginning of {}", entry.buffer.name());
        }
        out!("{}", format.render(&entry));
        if request.follow {
            output::flush()?;
        }
        left -= 1;
    }
    Ok(())
}

fn is_console(fd: Fd) -> bool {
    let devices = fd.metadata().ok().zip(fs::metadata("/dev/console").ok());
    devices.is_some_and(|(ours, console)| ours.rdev == console.rdev)
}

fn buffers(options: &Options) -> Outcome<Vec<Buffer>> {
    let mut named = Vec::new();
    for name in options.values("b").flat_map(|names| names.split(',')) {
        let buffer = Buffer::ALL.into_iter().find(|buffer| buffer.name() == name);
        match (name, buffer) {
            ("all", _) => named.extend(Buffer::ALL),
            ("default", _) => named.extend(DEFAULT_BUFFERS),
            (_, Some(buffer)) => named.push(buffer),
            _ => return Err(Failure::usage(format_args!("unknown buffer {name}"))),
        }
    }
    if named.is_empty() {
        Ok(DEFAULT_BUFFERS.into())
    } else {
        Ok(Buffer::ALL
            .into_iter()
            .filter(|buffer| named.contains(buffer))
            .collect())
    }
}

fn control(buffer: Buffer, options: &Options) -> Outcome {
    let (name, id) = (buffer.name(), buffer as u8);
    let ask = |command: String| reader::control(&command).about("logd");
    let order = |command| match ask(command)?.as_str() {
        "success" => Outcome::Ok(()),
        "Range Error" => Err("a buffer's size is from 64K to 16M".into()),
        refusal => Err(refusal).about(name),
    };
    if options.has("c") {
        order(format!("clear {id}"))?;
    }
    if let Some(size) = options.value("G").map(str::to_uppercase) {
        let unit = if size.contains('M') {
            1 << 20
        } else if size.contains('K') {
            1 << 10
        } else {
            1
        };
        let amount: u32 = number(size.trim_end_matches(['K', 'M', 'B']))?;
        order(format!("setLogSize {id} {}", u64::from(amount) * unit))?;
    }
    if options.has("g") {
        let kib = |command| Outcome::Ok(number::<usize>(&ask(format!("{command} {id}"))?)? / 1024);
        let (size, used) = (kib("getLogSize")?, kib("getLogSizeUsed")?);
        outln!("{name}: ring buffer is {size}Kb ({used}Kb consumed)");
    }
    Ok(())
}

/// Logs its arguments, or else each line of its input.
pub fn log(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+p: t:")?;
    let name = options.value("p").unwrap_or("i");
    let priority = Priority::from_name(name).ok_or(format!("unknown priority '{name}'"))?;
    let write = |text: &str| {
        liblog::write(
            Buffer::Main,
            priority,
            options.value("t").unwrap_or("log"),
            text,
        )
    };
    if !options.operands.is_empty() {
        write(&options.operands.join(" "));
        return Ok(());
    }
    for_each_file(&[], |input| {
        while let Some(line) = input.text_line()? {
            write(&line);
        }
        Ok(())
    })
}

/// Each read of `/dev/kmsg` is one record: `LEVEL,NUMBER,MICROSECONDS,FLAGS;TEXT`.
pub fn dmesg(words: &[String]) -> Outcome {
    let follows = Options::parse(words, "w")?.has("w");
    let flags = abi::O_RDONLY | if follows { 0 } else { abi::O_NONBLOCK };
    let (log, mut bytes) = (
        File::open_with("/dev/kmsg", flags, 0).about("/dev/kmsg")?,
        [0; 8192],
    );
    loop {
        let record = match log.read(&mut bytes) {
            Ok(0) | Err(Errno::EAGAIN) => return Ok(()),
            // Some records were overwritten before they were read.
            Err(Errno::EPIPE) => continue,
            length => String::from_utf8_lossy(&bytes[..length?]).into_owned(),
        };
        let (header, text) = record.split_once(';').ok_or(Errno::EBADMSG)?;
        let time: u64 = number(header.split(',').nth(2).unwrap_or_default())?;
        let text = text.lines().next().unwrap_or_default();
        outln!("[{:5}.{:06}] {text}", time / 1_000_000, time % 1_000_000);
        if follows {
            output::flush()?;
        }
    }
}
