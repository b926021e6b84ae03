//! `bindertrace`: who calls whom, and with what. Not in Android, where Perfetto shows the calls.
//!
//! The kernel says which process sent each transaction and which thread got it. The receiver says
//! which method it is, in the slice that it begins next.

use alloc::collections::BTreeMap;
use alloc::{format, string::String};

use sys::time::Duration;

use super::contents::{Decoder, MAX_WAITING};
use super::{Line, Trace, ending_signals, process_name};
use crate::commands::process::launch::spawn;
use crate::failure::{Failure, Outcome};
use crate::options::Options;

pub const USAGE: &str = "[-v] [COMMAND...]
  -v  with each call's arguments, and a line for its reply";

/// What a command sets going may outlast it, so the trace ends only after this much quiet.
const LINGER: Duration = Duration::from_millis(500);

pub fn bindertrace(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+v")?;
    let command = &words[words.len() - options.operands.len()..];
    let (mut trace, signals) = (Trace::open()?, ending_signals()?);
    let groups = ["binder", "aidl", "binder_data"];
    trace.start(&groups[..if options.has("v") { 3 } else { 2 }], None, None)?;
    let child = (!command.is_empty()).then(|| spawn(command)).transpose();
    let child = child.inspect_err(|_| _ = super::stop_tracing())?;

    let mut calls = Calls::new();
    trace.follow(&signals, LINGER, |text| {
        match Line::parse(text) {
            Some(line) => {
                if let Some(said) = calls.feed(&line) {
                    outln!("{} {said}", line.seconds);
                }
            }
            None => outln!("{text}"),
        }
        Ok(true)
    })?;
    match child.map(sys::process::try_wait).transpose()?.flatten() {
        Some((_, status)) if !status.success() => Err(Failure::Status(status.code())),
        _ => Ok(()),
    }
}

struct Call {
    caller: String,
    is_one_way: bool,
    /// With `-v`.
    arguments: Option<String>,
    /// Once it is being served.
    method: String,
}

/// The calls that are under way.
struct Calls {
    decoder: Decoder,
    /// By transaction.
    sent: BTreeMap<u32, Call>,
    /// The transaction that each thread has just got.
    received: BTreeMap<i32, u32>,
    /// A process may be gone by the time that its events are read, so its last name is kept.
    names: BTreeMap<i32, String>,
}

impl Calls {
    fn new() -> Self {
        let (sent, received, names) = Default::default();
        Self {
            decoder: Decoder::new(),
            sent,
            received,
            names,
        }
    }

    /// What there is to say after this line.
    fn feed(&mut self, line: &Line) -> Option<String> {
        (self.names).extend(process_name(line.pid).map(|name| (line.pid, name)));
        let me = self.names.get(&line.pid).map_or(line.name, String::as_str);
        let sending = |key| line.field("binder_transaction", key);
        if let Some(contents) = self.decoder.feed(line) {
            if contents.is_reply {
                let Call { caller, method, .. } = self.sent.remove(&contents.transaction)?;
                return Some(format!("{caller} ← {me} {method} {}", contents.text));
            }
            self.sent.get_mut(&contents.transaction)?.arguments = Some(contents.text);
        } else if sending("reply") == Some("0") {
            let call = Call {
                caller: me.into(),
                is_one_way: sending("flags")?.ends_with('1'),
                arguments: None,
                method: String::new(),
            };
            self.sent
                .insert(sending("transaction")?.parse().ok()?, call);
            if self.sent.len() > MAX_WAITING {
                self.sent.pop_first();
            }
        } else if let Some(number) = line.field("binder_transaction_received", "transaction") {
            self.received.insert(line.tid, number.parse().ok()?);
        } else if let Some((interface, method)) = self.decoder.served_method(line) {
            let number = self.received.remove(&line.tid)?;
            let mut call = self.sent.remove(&number)?;
            call.method = format!("{interface}.{method}");
            let mut said = format!("{} → {me} {}", call.caller, call.method);
            said.extend(call.arguments.iter().map(|text| format!("({text})")));
            if call.is_one_way {
                said += " (one-way)";
            } else if call.arguments.is_some() {
                self.sent.insert(number, call);
            }
            return Some(said);
        }
        None
    }
}
