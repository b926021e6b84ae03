//! How a command's output gets past the log lines that share the console with it.
//!
//! The harness types `relay HEX`. That test program runs `sh -c COMMAND` and answers in frames:
//!
//! ```text
//! @relay-out HEX@    @relay-err HEX@    @relay-end HEX@    (the last holds the status)
//! ```
//!
//! In hex, no byte is changed by the terminal, and neither a command nor its output can be
//! mistaken for a log line that a test is waiting for.

/// What a command printed, and how it ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    /// Its standard output, as text.
    pub stdout: String,
    /// Its standard output, byte for byte.
    pub bytes: Vec<u8>,
    /// Its standard error.
    pub stderr: String,
    /// Its `$?`.
    pub status: i32,
}

const PROGRAM: &str = "/system/bin/relay ";

/// The line to type.
pub(crate) fn request(command: &str) -> String {
    let hex = String::from_iter(command.bytes().map(|byte| format!("{byte:02x}")));
    format!("{PROGRAM}{hex}")
}

/// Whether this is the last frame of an answer.
pub(crate) fn is_end(line: &str) -> bool {
    frame(line, "end").is_some()
}

/// Collects the frames among `lines`.
pub(crate) fn answer(lines: &[String]) -> Output {
    let collect =
        |kind| Vec::from_iter(lines.iter().filter_map(|line| frame(line, kind)).flatten());
    let bytes = collect("out");
    Output {
        stdout: String::from_utf8_lossy(&bytes).into(),
        bytes,
        stderr: String::from_utf8_lossy(&collect("err")).into(),
        status: collect("end")[0].into(),
    }
}

/// The console as a person can read it, with requests and frames decoded.
pub(crate) fn readable(lines: &[String]) -> String {
    let mut text = String::new();
    for line in lines {
        let request = line.split_once(PROGRAM);
        if let Some(bytes) = frame(line, "out").or_else(|| frame(line, "err")) {
            text += &String::from_utf8_lossy(&bytes);
        } else if let Some(status) = frame(line, "end") {
            text += &format!("(status {})\n", status[0]);
        } else if let Some((prompt, Some(command))) = request.map(|(a, hex)| (a, decode(hex))) {
            text += &format!("{prompt}{}\n", String::from_utf8_lossy(&command));
        } else {
            text += &format!("{line}\n");
        }
    }
    text
}

fn frame(line: &str, kind: &str) -> Option<Vec<u8>> {
    let (_, rest) = line.split_once("@relay-")?;
    let (hex, _) = rest.strip_prefix(kind)?.split_once('@')?;
    decode(hex.trim_start())
}

fn decode(hex: &str) -> Option<Vec<u8>> {
    let pairs = hex.as_bytes().chunks(2);
    pairs
        .map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok())
        .collect()
}
