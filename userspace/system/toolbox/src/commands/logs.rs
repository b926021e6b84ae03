//! `log` and `dmesg`.

use crate::failure::{About, Outcome};
use crate::input::for_each_file;
use crate::options::{Options, number};
use crate::output;
use alloc::{format, string::String};
use liblog::{Buffer, Priority};
use sys::fs::File;
use sys::{Errno, abi};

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
