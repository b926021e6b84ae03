//! What binder calls carry, as text. Not in Android.
//!
//! A parcel has no tags, so only the AIDL can say what its bytes mean. The kernel's trace has the
//! start of each parcel, an [`outline`] has each method's types, and [`values`] joins the two.
//! Whatever does not fit its type is shown as bytes.

mod outline;
#[cfg(test)]
mod tests;
mod values;

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};

use binder::pieces;
use binder::pieces::one_way::{FETCH_TRANSACTION, RING_TRANSACTION};
use binder_uapi::{TF_ONE_WAY, TF_STATUS_CODE};
use parcel::{Error, Parcel, Reader};

use super::Line;
use outline::{Found, Method, Outlines};
use values::{Values, hexadecimal};

/// The most characters that are shown of a call or a reply.
const MAX_LENGTH: usize = 1000;
/// The most calls that wait for a reply. One whose server has died never gets it.
pub const MAX_WAITING: usize = 4096;

/// A call or a reply, decoded.
#[derive(Debug, PartialEq)]
pub struct Contents {
    /// The number that a call and its reply share.
    pub transaction: u32,
    pub is_reply: bool,
    /// A call's arguments. For a reply: `returns …`, `throws …` or `fails with …`.
    pub text: String,
}

/// A `binder_transaction` event.
struct Sent {
    transaction: u32,
    is_reply: bool,
    flags: u32,
    code: u32,
}

/// How to read the reply to a call.
enum Awaited {
    Method(Found),
    /// One of those that every object takes. Its reply has no header.
    Plain(Method),
    /// A one-way call that had to wait comes as the reply to its receiver: see [`pieces`].
    Call,
}

/// Follows a trace, line by line.
pub struct Decoder {
    outlines: Outlines,
    /// What each thread has just sent. The bytes are its next event.
    sent: BTreeMap<i32, Sent>,
    /// By transaction.
    awaited: BTreeMap<u32, Awaited>,
}

impl Decoder {
    pub fn new() -> Self {
        Self::with(Outlines::of_this_system())
    }

    fn with(outlines: Outlines) -> Self {
        let (sent, awaited) = Default::default();
        Self {
            outlines,
            sent,
            awaited,
        }
    }

    /// Takes the next line. If that has a parcel's bytes, the result says what they mean.
    pub fn feed(&mut self, line: &Line) -> Option<Contents> {
        if let Some(sent) = Sent::parse(line) {
            self.sent.insert(line.tid, sent);
        }
        let digits = line.field("binder_data", "bytes")?.as_bytes().chunks(2);
        let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let bytes = digits.map(byte).collect::<Option<Vec<u8>>>()?;
        let is_cut = line.field("binder_data", "cut")? == "1";
        let (sent, parcel) = (
            self.sent.remove(&line.tid)?,
            Parcel::from_parts(bytes, Vec::new()),
        );
        let text = if sent.is_reply {
            self.reply(&sent, &mut parcel.reader(), is_cut)
        } else {
            self.call(&sent, &mut parcel.reader(), is_cut)
        };
        Some(Contents {
            transaction: sent.transaction,
            is_reply: sent.is_reply,
            text: bounded(&text),
        })
    }

    /// The interface and the method, if a thread begins to serve a call with this line. A server
    /// knows only the number of an app's own method, and here that gets its name.
    pub fn served_method(&mut self, line: &Line) -> Option<(String, String)> {
        let name = line.event.split_once("|AIDL::rust::")?.1;
        let (interface, method) = name.strip_suffix("::server")?.split_once("::")?;
        // A new process may be of an app that has just been installed.
        self.outlines.are_fresh &= method != "attachApplication";
        let found = method.strip_prefix('#').and_then(|code| {
            let process = super::process_name(line.pid).unwrap_or_default();
            let package = process.split(':').next()?;
            (self.outlines).method_of(package, interface, code.parse().ok()?)
        });
        let method = found.map_or(method.into(), |found| bounded(&found.method.name));
        Some((interface.into(), method))
    }

    fn call(&mut self, sent: &Sent, data: &mut Reader, is_cut: bool) -> String {
        let (text, awaited) = match every_objects_method(sent.code) {
            Some(method) => {
                let text = fields(Values::new(&[], is_cut), &method.arguments, data);
                let is_fetch = sent.code == FETCH_TRANSACTION;
                (
                    text,
                    Some(if is_fetch {
                        Awaited::Call
                    } else {
                        Awaited::Plain(method)
                    }),
                )
            }
            None => {
                let (text, found) = self.arguments(sent.code, data, is_cut);
                (text, found.map(Awaited::Method))
            }
        };
        if let Some(awaited) = awaited.filter(|_| sent.flags & TF_ONE_WAY == 0) {
            self.awaited.insert(sent.transaction, awaited);
        }
        if self.awaited.len() > MAX_WAITING {
            self.awaited.pop_first();
        }
        text
    }

    /// Those of a call to a method of AIDL, and that method.
    fn arguments(&mut self, code: u32, data: &mut Reader, is_cut: bool) -> (String, Option<Found>) {
        let mut rest = data.clone();
        let Ok(descriptor) = rest.interface_token() else {
            return (unread(data, is_cut), None);
        };
        let Some(found) = self.outlines.method(&descriptor, code) else {
            return (unread(&mut rest, is_cut), None);
        };
        let values = Values::new(&found.scopes, is_cut);
        (
            fields(values, &found.method.arguments, &mut rest),
            Some(found),
        )
    }

    fn reply(&mut self, sent: &Sent, data: &mut Reader, is_cut: bool) -> String {
        let (awaited, mut rest) = (self.awaited.remove(&sent.transaction), data.clone());
        let results = match (awaited, rest.read::<i32>()) {
            (_, Ok(status)) if sent.flags & TF_STATUS_CODE != 0 => {
                return format!("fails with {}", Error::from_status(status));
            }
            (_, Ok(mark)) if mark as u32 == pieces::reply::MARK => {
                let size: u32 = rest.read().unwrap_or_default();
                format!("{size} bytes, to be fetched in pieces")
            }
            (Some(Awaited::Plain(method)), _) => {
                fields(Values::new(&[], is_cut), &method.results, data)
            }
            (Some(Awaited::Method(found)), Ok(0)) => {
                let values = Values::new(&found.scopes, is_cut);
                fields(values, &found.method.results, &mut rest)
            }
            (Some(Awaited::Method(_)), Ok(-9..0)) => match Error::read_exception(data) {
                Err(exception) => return format!("throws {exception}"),
                Ok(()) => String::new(),
            },
            (Some(Awaited::Call), Ok(0)) => match rest.read() {
                Ok(Some(code)) => match self.arguments(code, &mut rest, is_cut) {
                    (text, Some(found)) => format!("the call {}({text})", found.method.name),
                    (text, None) => format!("the call #{code}({text})"),
                },
                _ => "no more calls".into(),
            },
            _ => unread(data, is_cut),
        };
        format!("returns {results}").trim_end().into()
    }
}

impl Sent {
    fn parse(line: &Line) -> Option<Self> {
        let field = |key| line.field("binder_transaction", key);
        let hexadecimal = |key| u32::from_str_radix(field(key)?.strip_prefix("0x")?, 16).ok();
        Some(Self {
            transaction: field("transaction")?.parse().ok()?,
            is_reply: field("reply")? == "1",
            flags: hexadecimal("flags")?,
            code: hexadecimal("code")?,
        })
    }
}

/// The calls that are in no AIDL file.
fn every_objects_method(code: u32) -> Option<Method> {
    const FD: &str = "FileDescriptor";
    const ARGS: (&str, &str) = ("args", "String[]");
    type Names<'a> = &'a [(&'a str, &'a str)];
    let (arguments, results): (Names, Names) = match code {
        parcel::PING_TRANSACTION | FETCH_TRANSACTION => (&[], &[]),
        RING_TRANSACTION => (&[("queue", "IBinder")], &[]),
        parcel::INTERFACE_TRANSACTION => (&[], &[("return", "String")]),
        parcel::DUMP_TRANSACTION => (&[("out", FD), ARGS], &[]),
        parcel::SHELL_COMMAND_TRANSACTION => {
            let callbacks = ("shellCallback", "IBinder");
            let receiver = ("resultReceiver", "IBinder");
            let streams = [("in", FD), ("out", FD), ("err", FD)];
            (&[&streams[..], &[ARGS, callbacks, receiver]].concat(), &[])
        }
        _ => return None,
    };
    let owned = |names: Names| Vec::from_iter(names.iter().map(|it| (it.0.into(), it.1.into())));
    Some(Method {
        name: String::new(),
        arguments: owned(arguments),
        results: owned(results),
    })
}

/// `NAME=VALUE, …`, as far as the bytes fit the types, and then the bytes that are left.
fn fields(values: Values, fields: &[(String, String)], from: &mut Reader) -> String {
    let (mut parts, is_cut) = (Vec::new(), values.is_cut);
    for (name, ty) in fields {
        let mut after = from.clone();
        let label = match name.as_str() {
            "return" => String::new(),
            _ => format!("{name}="),
        };
        match values.read(ty, &mut after) {
            Ok(value) => parts.push(label + &value),
            Err(_) if is_cut => return [&parts[..], &[label + "…"]].concat().join(", "),
            Err(_) => {
                let bytes = from.bytes(from.remaining()).unwrap_or_default();
                parts.push(format!("{label}unreadable {}", hexadecimal(bytes)));
                break;
            }
        }
        *from = after;
    }
    parts.extend((from.remaining() > 0).then(|| unread(from, is_cut)));
    parts.join(", ")
}

fn unread(from: &mut Reader, is_cut: bool) -> String {
    match from.bytes(from.remaining()).unwrap_or_default() {
        [] if is_cut => "…".into(),
        [] => String::new(),
        bytes => hexadecimal(bytes),
    }
}

/// One line that cannot steer a terminal.
fn bounded(text: &str) -> String {
    let mut letters = text
        .chars()
        .map(|it| if it.is_control() { '?' } else { it });
    let start = String::from_iter(letters.by_ref().take(MAX_LENGTH));
    start + letters.next().map_or("", |_| "…")
}
