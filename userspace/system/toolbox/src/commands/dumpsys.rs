//! `dumpsys`: has services describe their state. Android: `cmds/dumpsys`.
//!
//! The service writes into a pipe that it is sent, and a thread makes the call, so that a stuck
//! service costs only its time-out.

use super::service::{find, names};
use crate::failure::{About, Failure, Outcome};
use crate::options::Options;
use crate::output;
use alloc::{format, string::String, vec::Vec};
use sys::time::{DateTime, Duration, Instant, since_epoch};
use sys::{Errno, poll::READABLE};

pub const USAGE: &str =
    "[-t SECONDS | -T MILLISECONDS] [-l | --skip SERVICE... | SERVICE [ARGUMENT...]]
  -l      list the services
  -t, -T  how long each may take (10 s)
  --skip  dump all but these";

pub fn dumpsys(arguments: &[String]) -> Outcome {
    let options = Options::parse(arguments, "+l t: T: skip priority: proto")?;
    if let Some(option) = ["priority", "proto"].iter().find(|name| options.has(name)) {
        return Err(format!("--{option}: each service has one dump, which is text").into());
    }
    let seconds = options.number::<u32>("t")?.unwrap_or(10);
    let milliseconds = options.number::<u32>("T")?.map(u64::from);
    let timeout = Duration::from_millis(milliseconds.unwrap_or(1000 * u64::from(seconds)));
    let skipped = match &options.operands[..] {
        [name, arguments @ ..] if !options.has("skip") => return dump(name, arguments, timeout),
        [] if options.has("skip") => return Err(Failure::usage("--skip needs a service")),
        names => names,
    };
    let mut names = names()?;
    let is_skipped = |name: &String| skipped.contains(&name.as_str());
    outln!("Currently running services:");
    for name in &names {
        outln!(
            "  {name}{}",
            if is_skipped(name) { " (skipped)" } else { "" }
        );
    }
    names.retain(|name| !options.has("l") && !is_skipped(name));
    let mut outcome = Ok(());
    for name in names {
        outln!("{:-<79}\nDUMP OF SERVICE {name}:", "");
        let start = Instant::now();
        if let Err(failure) = dump(&name, &[], timeout) {
            if let Failure::Message(message) = failure {
                outln!("{message}");
            }
            outcome = Err(Failure::Status(1));
        }
        let (took, now) = (start.elapsed().as_secs_f64(), since_epoch().as_secs());
        out!("--------- {took:.3}s was the duration of dumpsys {name}, ");
        outln!("ending at: {}", DateTime::from_epoch(now));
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
    let mut has_spoken = false;
    while reader.wait_for(READABLE, Some(timeout.saturating_sub(start.elapsed())))? {
        match reader.read(&mut buffer)? {
            0 => {
                return match call.join() {
                    // It has printed why it refuses the arguments, and scripts expect no more.
                    Err(error) if has_spoken && error.status() == -Errno::EINVAL.0 => {
                        Err(Failure::Status(1))
                    }
                    result => result.about(name),
                };
            }
            count => output::write(&buffer[..count])?,
        }
        has_spoken = true;
    }
    let milliseconds = timeout.as_millis();
    Err(format!("*** SERVICE '{name}' DUMP TIMEOUT ({milliseconds}ms) EXPIRED ***").into())
}
