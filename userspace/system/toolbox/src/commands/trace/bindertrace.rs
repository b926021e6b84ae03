//! `bindertrace`: who calls whom. Not in Android, where Perfetto shows the same events.
//!
//! The kernel says which process sent each transaction and which thread got it. Only the receiver
//! knows the method's name, and says it in the slice that it begins next.

use alloc::collections::BTreeMap;
use alloc::{format, string::String};

use sys::time::Duration;

use super::{Line, Trace, ending_signals, process_name};
use crate::commands::process::launch::spawn;
use crate::failure::{Failure, Outcome};

/// What a command sets going may outlast it, so the trace ends only after this much quiet.
const LINGER: Duration = Duration::from_millis(500);

struct Call {
    caller: String,
    is_one_way: bool,
}

pub fn bindertrace(command: &[String]) -> Outcome {
    let (mut trace, signals) = (Trace::open()?, ending_signals()?);
    trace.start(&["binder", "aidl"], None, None)?;
    let child = (!command.is_empty()).then(|| spawn(command)).transpose();
    let child = child.inspect_err(|_| _ = super::stop_tracing())?;

    // By transaction until they are received, and then by the receiving thread.
    let (mut sent, mut received) = (BTreeMap::new(), BTreeMap::new());
    let mut names = BTreeMap::new();
    trace.follow(&signals, LINGER, |text| {
        let Some(line) = Line::parse(text) else {
            outln!("{text}");
            return Ok(true);
        };
        // The last name is kept, since a process may be gone by the time that its events are read.
        names.extend(process_name(line.pid).map(|name| (line.pid, name)));
        let name = || names.get(&line.pid).cloned().unwrap_or(line.name.into());
        let sending = |key| line.field("binder_transaction", key);
        if let (Some(number), Some("0")) = (sending("transaction"), sending("reply")) {
            let is_one_way = sending("flags").is_some_and(|flags| flags.ends_with('1'));
            let caller = name();
            sent.insert(String::from(number), Call { caller, is_one_way });
        } else if let Some(number) = line.field("binder_transaction_received", "transaction") {
            received.extend(sent.remove(number).map(|call| (line.tid, call)));
        } else if let Some(method) = served_method(line.event)
            && let Some(call) = received.remove(&line.tid)
        {
            let Call { caller, is_one_way } = call;
            let kind = if is_one_way { " (one-way)" } else { "" };
            outln!("{} {caller} → {} {method}{kind}", line.seconds, name());
        }
        Ok(true)
    })?;
    match child.map(sys::process::try_wait).transpose()?.flatten() {
        Some((_, status)) if !status.success() => Err(Failure::Status(status.code())),
        _ => Ok(()),
    }
}

fn served_method(event: &str) -> Option<String> {
    let name = event
        .split_once("|AIDL::rust::")?
        .1
        .strip_suffix("::server")?;
    let (interface, method) = name.split_once("::")?;
    Some(format!("{interface}.{method}"))
}
