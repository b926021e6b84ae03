//! Reads and clears logd's buffers. Android: `logd_reader.c`.

use crate::{Buffer, Entry, MAX_PAYLOAD};
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt;
use sys::net::{Kind, Socket};
use sys::time::Duration;
use sys::{Errno, Result};

/// The longest that a reader waits for a wrap. The reader keeps this time, and not logd.
pub const WRAP_TIMEOUT: Duration = Duration::from_secs(7200);

/// What a reader asks for. On the wire it is text: `dumpAndClose lids=0,3 tail=5 pid=42`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// Whether to go on with new entries after the stored ones.
    pub follow: bool,
    /// The buffers to read.
    pub buffers: Vec<Buffer>,
    /// Only this many of the newest stored entries.
    pub tail: Option<usize>,
    /// Only the entries from this time on, since 1970.
    pub start: Option<Duration>,
    /// Send nothing until the entries from `start` on are about to be pushed out.
    pub waits_for_wrap: bool,
    /// Only the entries of this process.
    pub pid: Option<i32>,
    /// The reader prints on the console, so logd should not do that too. Not in Android.
    pub takes_console: bool,
}

impl Request {
    /// Reads a request. As on Android, a word that is not known is skipped.
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.trim_end_matches('\0').split_ascii_whitespace();
        let follow = match words.next()? {
            "stream" => true,
            "dumpAndClose" => false,
            _ => return None,
        };
        let mut request = Self {
            follow,
            buffers: Buffer::ALL.into(),
            ..Self::default()
        };
        for word in words {
            match word.split_once('=') {
                Some(("lids", ids)) => {
                    let buffers = ids.split(',').map(|id| Buffer::from_id(id.parse().ok()?));
                    request.buffers = buffers.collect::<Option<_>>()?;
                }
                Some(("tail", count)) => request.tail = Some(count.parse().ok()?),
                Some(("start", time)) => {
                    let (seconds, nanoseconds) = time.split_once('.')?;
                    let seconds = Duration::from_secs(seconds.parse::<u32>().ok()?.into());
                    let rest = Duration::from_nanos(nanoseconds.parse::<u32>().ok()?.into());
                    request.start = Some(seconds + rest);
                }
                Some(("timeout", _)) => request.waits_for_wrap = true,
                Some(("pid", pid)) => request.pid = Some(pid.parse().ok()?),
                _ => request.takes_console |= word == "console",
            }
        }
        Some(request)
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ids: Vec<_> = self
            .buffers
            .iter()
            .map(|&id| (id as u8).to_string())
            .collect();
        f.write_str(if self.follow {
            "stream"
        } else {
            "dumpAndClose"
        })?;
        write!(f, " lids={}", ids.join(","))?;
        if let Some(count) = self.tail {
            write!(f, " tail={count}")?;
        }
        if self.waits_for_wrap {
            write!(f, " timeout={}", WRAP_TIMEOUT.as_secs())?;
        }
        if let Some(time) = self.start {
            write!(f, " start={}.{:09}", time.as_secs(), time.subsec_nanos())?;
        }
        if let Some(pid) = self.pid {
            write!(f, " pid={pid}")?;
        }
        f.write_str(if self.takes_console { " console" } else { "" })
    }
}

/// A connection over which logd sends entries, oldest first.
pub struct Reader(Socket);

impl Reader {
    /// Sends `request` to logd.
    pub fn open(request: &Request) -> Result<Self> {
        let socket = Socket::connect("/dev/socket/logdr", Kind::SeqPacket)?;
        socket.send(request.to_string().as_bytes())?;
        Ok(Self(socket))
    }

    /// Whether logd says anything within `patience`.
    pub fn has_news_within(&self, patience: Duration) -> Result<bool> {
        sys::raw::retry(|| self.0.wait_for(sys::poll::READABLE, Some(patience)))
    }

    /// Waits for the next entry. There is none once logd has closed the connection.
    pub fn read(&self) -> Result<Option<Entry>> {
        let mut packet = [0; MAX_PAYLOAD + 64];
        match self.0.read(&mut packet)? {
            0 => Ok(None),
            length => Entry::from_packet(&packet[..length])
                .map(Some)
                .ok_or(Errno::EBADMSG),
        }
    }
}

/// Sends logd a command such as `clear 0` or `getLogSize 0`, and returns its answer.
pub fn control(command: &str) -> Result<String> {
    let socket = Socket::connect("/dev/socket/logd", Kind::Stream)?;
    socket.send_all(format!("{command}\0").as_bytes())?;
    let mut answer = Vec::new();
    sys::io::BufReader::new(*socket).read_until(0, &mut answer)?;
    answer.pop_if(|last| *last == 0).ok_or(Errno::ECONNRESET)?;
    String::from_utf8(answer).map_err(|_| Errno::EBADMSG)
}

#[test]
fn a_request_is_androids_text() {
    let text = "dumpAndClose lids=0,3 tail=5 timeout=7200 start=9.000000001 pid=42";
    assert_eq!(Request::parse(text).unwrap().to_string(), text);
    for bad in [
        "",
        "hello",
        "stream lids=9",
        "stream lids=",
        "stream tail=-1",
    ] {
        assert_eq!(Request::parse(bad), None);
    }
}
