//! The options of `logcat` that give logd a command, and print no log.

use super::arguments::Arguments;
use crate::failure::{About, Failure, Outcome};
use crate::options::number;
use alloc::{format, string::String};
use liblog::{MAX_PAYLOAD, reader};

/// Android's `LOGGER_ENTRY_MAX_LEN`: a buffer of this size holds any entry.
const MAX_ENTRY: usize = 5 << 10;

fn ask(command: String) -> Outcome<String> {
    reader::control(&command).about("logd")
}

/// `range` says what logd takes, if it should find a value out of it.
fn order(command: String, subject: &str, range: &str) -> Outcome {
    match ask(command)?.as_str() {
        "success" => Ok(()),
        "Range Error" => Err(range.into()),
        refusal => Err(refusal).about(subject),
    }
}

/// Carries out those that were given, and says whether there were any.
pub fn run(arguments: &Arguments) -> Outcome<bool> {
    if let Some(files) = arguments.file.as_ref().filter(|_| arguments.has("c")) {
        files.remove()?;
    }
    let mut ids = String::new();
    for buffer in &arguments.request.buffers {
        let (name, id) = (buffer.name(), *buffer as u8);
        ids += &format!(" {id}");
        if arguments.has("c") && arguments.file.is_none() {
            order(format!("clear {id}"), name, "no such buffer")?;
        }
        if let Some(size) = arguments.value("G") {
            let command = format!("setLogSize {id} {}", bytes(size)?);
            order(command, name, "a buffer's size is from 64K to 16M")?;
        }
        if arguments.has("g") {
            let size = |command| Outcome::Ok(short(number(&ask(format!("{command} {id}"))?)?));
            let (size, used) = (size("getLogSize")?, size("getLogSizeUsed")?);
            out!("{name}: ring buffer is {size} ({used} consumed), ");
            outln!("max entry is {MAX_ENTRY}b, max payload is {MAX_PAYLOAD}b");
        }
    }
    if let Some(list) = arguments.value("P") {
        let range = "a prune list has up to 16 of [~]UID, [~]UID/PID, [~]/PID and ~!";
        order(format!("setPruneList {list}"), "-P", range)?;
    } else if arguments.has("p") {
        outln!("{}", ask("getPruneList".into())?);
    } else if arguments.has("S") {
        out!("{}", ask(format!("getStatistics{ids}"))?);
    }
    let letters = ["c", "g", "G", "p", "P", "S"];
    Ok(letters.iter().any(|letter| arguments.has(letter)))
}

/// Reads `65536`, `64K`, `1Mb` or `1g`.
fn bytes(text: &str) -> Outcome<u64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[digits.len()..].to_uppercase().trim_end_matches('B') {
        "" => 0,
        "K" => 10,
        "M" => 20,
        "G" => 30,
        _ => return Err(Failure::usage(format_args!("bad size '{text}'"))),
    };
    Ok(u64::from(number::<u32>(digits)?) << shift)
}

/// In the largest unit of which it is at least one.
fn short(bytes: u64) -> String {
    match bytes {
        ..1024 => format!("{bytes}b"),
        1024..0x10_0000 => format!("{}Kb", bytes >> 10),
        _ => format!("{}Mb", bytes >> 20),
    }
}
