//! A log entry, and its two forms on the wire: to logd, and from it.

use crate::events;
use alloc::borrow::Cow;
use alloc::{string::String, vec::Vec};
use sys::time::Duration;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// The longest payload. What is longer is cut off.
pub const MAX_PAYLOAD: usize = 4068;

/// One of logd's buffers, by Android's `log_id_t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    /// Apps and daemons.
    Main = 0,
    /// The modem. There is none, but `logcat -b radio` is a valid request.
    Radio = 1,
    /// Binary [`events`].
    Events = 2,
    /// system_server.
    System = 3,
    /// Backtraces.
    Crash = 4,
}

impl Buffer {
    /// All buffers, by number.
    pub const ALL: [Self; 5] = [
        Self::Main,
        Self::Radio,
        Self::Events,
        Self::System,
        Self::Crash,
    ];

    /// What `logcat -b` calls it.
    pub fn name(self) -> &'static str {
        ["main", "radio", "events", "system", "crash"][self as usize]
    }

    /// The buffer with this number.
    pub fn from_id(id: usize) -> Option<Self> {
        Self::ALL.get(id).copied()
    }
}

/// How much a line matters, by Android's `android_LogPriority`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Priority {
    Verbose = 2,
    Debug,
    Info,
    Warn,
    Error,
    Fatal,
    /// Only in filters, where it lets nothing through.
    Silent,
}

impl Priority {
    const ALL: [Self; 7] = {
        use Priority::*;
        [Verbose, Debug, Info, Warn, Error, Fatal, Silent]
    };

    /// One of `VDIWEFS`.
    pub fn letter(self) -> char {
        b"VDIWEFS"[self as usize - Self::Verbose as usize].into()
    }

    /// The priority whose name starts as `name` does, in either case.
    pub fn from_name(name: &str) -> Option<Self> {
        let letter = name.chars().next()?.to_ascii_uppercase();
        Self::ALL
            .into_iter()
            .find(|priority| priority.letter() == letter)
    }

    /// The priority of a line that is nearest to `number`.
    pub fn from_number(number: u8) -> Self {
        Self::ALL[usize::from(number.clamp(Self::Verbose as u8, Self::Fatal as u8)) - 2]
    }
}

impl From<log::Level> for Priority {
    fn from(level: log::Level) -> Self {
        match level {
            log::Level::Trace => Self::Verbose,
            log::Level::Debug => Self::Debug,
            log::Level::Info => Self::Info,
            log::Level::Warn => Self::Warn,
            log::Level::Error => Self::Error,
        }
    }
}

/// What precedes a payload on its way to logd: `android_log_header_t`.
/// It has no pid or uid, because logd believes only the kernel about those.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
pub(crate) struct WriteHeader {
    buffer: u8,
    tid: u16,
    seconds: u32,
    nanoseconds: u32,
}

impl WriteHeader {
    pub(crate) fn new(buffer: Buffer, tid: i32, time: Duration) -> Self {
        let (seconds, nanoseconds) = (time.as_secs() as u32, time.subsec_nanos());
        Self {
            buffer: buffer as u8,
            tid: tid as u16,
            seconds,
            nanoseconds,
        }
    }
}

/// What precedes a payload on its way from logd: `logger_entry_v4`.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ReadHeader {
    payload_size: u16,
    header_size: u16,
    pid: i32,
    tid: i32,
    seconds: u32,
    nanoseconds: u32,
    buffer: u32,
    uid: u32,
}

/// One call to the log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Entry {
    pub buffer: Buffer,
    pub pid: i32,
    pub tid: i32,
    pub uid: u32,
    /// Since 1970.
    pub time: Duration,
    /// `priority tag NUL message NUL`, or in the events buffer a tag number and a value.
    pub payload: Vec<u8>,
}

impl Entry {
    /// A line by the calling thread, now.
    pub fn new(buffer: Buffer, priority: Priority, tag: &str, message: &str) -> Self {
        let mut payload = [&[priority as u8], tag.as_bytes(), b"\0", message.as_bytes()].concat();
        payload.truncate(MAX_PAYLOAD - 1);
        payload.push(0);
        let (pid, tid, uid) = (sys::process::id(), sys::thread::id(), sys::process::uid());
        Self {
            buffer,
            pid,
            tid,
            uid,
            time: sys::time::since_epoch(),
            payload,
        }
    }

    /// Encodes this for logd.
    pub fn to_datagram(&self) -> Vec<u8> {
        [
            WriteHeader::new(self.buffer, self.tid, self.time).as_bytes(),
            &self.payload,
        ]
        .concat()
    }

    /// Decodes what `pid` sent to logd.
    pub fn from_datagram(datagram: &[u8], pid: i32, uid: u32) -> Option<Self> {
        let (header, payload) = WriteHeader::read_from_prefix(datagram).ok()?;
        (!payload.is_empty()).then_some(Self {
            buffer: Buffer::from_id(header.buffer.into())?,
            pid,
            tid: header.tid.into(),
            uid,
            time: Duration::new(header.seconds.into(), header.nanoseconds),
            payload: payload[..payload.len().min(MAX_PAYLOAD)].into(),
        })
    }

    /// Encodes this for a reader.
    pub fn to_packet(&self) -> Vec<u8> {
        let header = ReadHeader {
            payload_size: self.payload.len() as u16,
            header_size: size_of::<ReadHeader>() as u16,
            pid: self.pid,
            tid: self.tid,
            seconds: self.time.as_secs() as u32,
            nanoseconds: self.time.subsec_nanos(),
            buffer: self.buffer as u32,
            uid: self.uid,
        };
        [header.as_bytes(), &self.payload].concat()
    }

    /// The reverse of [`to_packet`](Self::to_packet).
    pub fn from_packet(packet: &[u8]) -> Option<Self> {
        let (header, _) = ReadHeader::read_from_prefix(packet).ok()?;
        let payload = packet
            .get(header.header_size.into()..)?
            .get(..header.payload_size.into())?;
        Some(Self {
            buffer: Buffer::from_id(header.buffer as usize)?,
            pid: header.pid,
            tid: header.tid,
            uid: header.uid,
            time: Duration::new(header.seconds.into(), header.nanoseconds),
            payload: payload.into(),
        })
    }

    /// The priority. That of an event is `Info`.
    pub fn priority(&self) -> Priority {
        match self.payload.first() {
            Some(&number) if self.buffer != Buffer::Events => Priority::from_number(number),
            _ => Priority::Info,
        }
    }

    /// The tag and the message.
    pub fn text(&self) -> (Cow<'_, str>, Cow<'_, str>) {
        if self.buffer == Buffer::Events {
            let (tag, message) = events::describe(&self.payload);
            return (tag, message.into());
        }
        let mut strings = self
            .payload
            .get(1..)
            .unwrap_or_default()
            .split(|&byte| byte == 0);
        let mut next = || String::from_utf8_lossy(strings.next().unwrap_or_default());
        (next(), next())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_survives_the_way_to_a_reader() {
        let mut entry = Entry::new(Buffer::System, Priority::Warn, "Tag", "text");
        entry.pid = 7;
        entry.tid = 8;
        entry.uid = 1000;
        assert_eq!(entry.payload, b"\x05Tag\0text\0");
        assert_eq!(Entry::from_packet(&entry.to_packet()), Some(entry));
    }

    #[test]
    fn a_malformed_datagram_is_refused_or_read_as_far_as_it_goes() {
        let read = |buffer, payload: &[u8]| {
            Entry::from_datagram(&[&[buffer], &[0xff; 10][..], payload].concat(), 1, 0)
        };
        assert_eq!(Entry::from_datagram(b"short", 1, 0), None);
        assert_eq!(read(9, b"\x04Tag\0text\0"), None);
        assert_eq!(read(0, b""), None);
        let odd = read(0, b"\xffno end").unwrap();
        assert_eq!(odd.priority(), Priority::Fatal);
        assert_eq!(odd.text(), ("no end".into(), "".into()));
        assert_eq!(read(0, &[4; 9000]).unwrap().payload.len(), MAX_PAYLOAD);
    }
}
