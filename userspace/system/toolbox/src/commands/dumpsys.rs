//! `dumpsys`: has services describe their state. Android: `cmds/dumpsys`.
//!
//! The service writes into a pipe that it is sent, and a thread makes the call, so that a stuck
//! service costs only its time-out.

use super::service::{find, names};
use crate::failure::{About, Failure, Outcome};
use crate::options::Options;
use crate::output;
use alloc::{format, string::String, vec::Vec};
use sys::poll::READABLE;
use sys::time::{Duration, Instant};

pub const USAGE: &str = "[-t SECONDS] [-l | SERVICE [ARGUMENT...]]
  -l  list the services
  -t  how long each may take (10)";

pub fn dumpsys(arguments: &[String]) -> Outcome {
    let options = Options::parse(arguments, "+l t:")?;
    let timeout = Duration::from_secs(options.number::<u32>("t")?.unwrap_or(10).into());
    if let [name, arguments @ ..] = &options.operands[..] {
        return dump(name, arguments, timeout);
    }
    let names = names()?;
    outln!("Currently running services:");
    for name in &names {
        outln!("  {name}");
    }
    let mut outcome = Ok(());
    for name in names.iter().filter(|_| !options.has("l")) {
        outln!("{:-<79}\nDUMP OF SERVICE {name}:", "");
        if let Err(Failure::Message(message)) = dump(name, &[], timeout) {
            outln!("{message}");
            outcome = Err(Failure::Status(1));
        }
    }
    outcome
}

fn dump(name: &str, arguments: &[&str], timeout: Duration) -> Outcome {
    let service = find(name)?;
    let arguments = Vec::from_iter(arguments.iter().map(|&word| String::from(word)));
    let (reader, writer) = sys::fd::pipe()?;
    let call = move || service.dump(&binder::file::wrap(writer), &arguments);
    let call = sys::thread::spawn_named("dump", call)?;

    let (start, mut buffer) = (Instant::now(), [0; 4096]);
    while reader.wait_for(READABLE, Some(timeout.saturating_sub(start.elapsed())))? {
        match reader.read(&mut buffer)? {
            0 => return call.join().about(name),
            count => output::write(&buffer[..count])?,
        }
    }
    let milliseconds = timeout.as_millis();
    Err(format!("*** SERVICE '{name}' DUMP TIMEOUT ({milliseconds}ms) EXPIRED ***").into())
}
