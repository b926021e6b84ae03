//! `service`: lists services, and calls their methods by number. Android: `cmds/service`.

use crate::failure::{About, Failure, Outcome};
use crate::options::number;
use alloc::{format, string::String, vec::Vec};
use interfaces::i_service_manager::DUMP_FLAG_PRIORITY_ALL;
use parcel::{Binder, Parcel};

pub const USAGE: &str = "list | check NAME | call NAME CODE [ARGUMENT...]
  CODE      a method's place in its .aidl file, from 1
  ARGUMENT  i32 N, i64 N, f N, d N, s16 TEXT or null";

pub fn service(arguments: &[String]) -> Outcome {
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["list"] => list(),
        ["check", name] => check(name),
        ["call", name, code, ref arguments @ ..] => call(name, number(code)?, arguments),
        _ => Err(Failure::usage("expected list, check or call")),
    }
}

/// The names of all services, sorted.
pub fn names() -> Outcome<Vec<String>> {
    let manager = binder::services::manager();
    manager
        .list_services(DUMP_FLAG_PRIORITY_ALL)
        .about("servicemanager")
}

/// The service that a command is for.
pub fn find(name: &str) -> Outcome<Binder> {
    Ok(binder::services::check(name).ok_or_else(|| format!("Can't find service: {name}"))?)
}

fn list() -> Outcome {
    let names = names()?;
    outln!("Found {} services:", names.len());
    for (index, name) in names.iter().enumerate() {
        let descriptor = find(name)
            .ok()
            .and_then(|service| service.interface_descriptor().ok());
        outln!("{index}\t{name}: [{}]", descriptor.unwrap_or_default());
    }
    Ok(())
}

fn check(name: &str) -> Outcome {
    let found = find(name).is_ok();
    outln!(
        "Service {name}: {}",
        if found { "found" } else { "not found" }
    );
    found.then_some(()).ok_or(Failure::Status(1))
}

fn call(name: &str, code: u32, mut arguments: &[&str]) -> Outcome {
    let service = find(name)?;
    let mut data = Parcel::for_interface(&service.interface_descriptor()?);
    while let Some((&kind, rest)) = arguments.split_first() {
        match (kind, rest.first()) {
            ("null", _) => data.write(&None::<Binder>),
            ("i32", Some(value)) => data.write(&number::<i32>(value)?),
            ("i64", Some(value)) => data.write(&number::<i64>(value)?),
            ("f", Some(value)) => data.write(&number::<f32>(value)?),
            ("d", Some(value)) => data.write(&number::<f64>(value)?),
            ("s16", Some(text)) => data.write(*text),
            _ => return Err(Failure::usage(format_args!("bad argument '{kind}'"))),
        };
        arguments = &rest[usize::from(kind != "null")..];
    }
    let reply = service.transact(code, data, 0)?;
    let rows = Vec::from_iter(reply.data().chunks(16));
    out!("Result: Parcel(");
    match rows[..] {
        [] => out!("NULL"),
        [row] => out!("{}", hex_row(row, row.len().div_ceil(4))),
        _ => {
            for (index, row) in rows.iter().enumerate() {
                out!("\n  {:#010x}: {}", index * 16, hex_row(row, 4));
            }
        }
    }
    outln!(")");
    crate::output::flush()?;
    // Only the methods of an interface answer with a place for an exception.
    if code <= parcel::LAST_CALL_TRANSACTION {
        reply.void_result()?;
    }
    Ok(())
}

/// `words` columns of 32 bits each, and then the same bytes as text.
fn hex_row(bytes: &[u8], words: usize) -> String {
    let (whole, _) = bytes.as_chunks();
    let hex = String::from_iter(
        whole
            .iter()
            .map(|word| format!("{:08x} ", u32::from_le_bytes(*word))),
    );
    let shown = |&byte: &u8| {
        char::from(if (b' '..=b'~').contains(&byte) {
            byte
        } else {
            b'.'
        })
    };
    let text = String::from_iter(bytes.iter().map(shown));
    format!("{hex:<0$}'{text:<1$}'", words * 9, words * 4)
}
