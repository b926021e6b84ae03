//! `getsockopt` and `setsockopt`, at the level `SOL_SOCKET`. Linux: `net/core/sock.c`.

use alloc::vec::Vec;

use linux_raw_sys::net::*;
use zerocopy::IntoBytes;

use super::{DEFAULT_BUFFER, Identity, Link, Socket};
use crate::errno::{Errno, Result};
use crate::memory::UserAddr;
use crate::time::Duration;

/// Linux's `SOCK_MIN_SNDBUF`.
const MIN_BUFFER: usize = 4608;

impl Socket {
    pub fn option(&self, name: u32) -> Result<Vec<u8>> {
        let mut state = self.state.lock();
        let options = state.options;
        let timeval = |time: Option<Duration>| {
            let time = time.unwrap_or_default();
            Ok([time.as_secs(), time.subsec_micros().into()]
                .as_bytes()
                .into())
        };
        let number = match name {
            SO_TYPE => self.kind as u32,
            SO_DOMAIN => AF_UNIX,
            SO_PROTOCOL => 0,
            SO_ERROR => state.error.take().map_or(0, |error| error.0.into()),
            SO_ACCEPTCONN => matches!(state.link, Link::Listening { .. }).into(),
            SO_PASSCRED => options.pass_credentials.into(),
            SO_SNDBUF => options.send_buffer as u32,
            SO_RCVBUF => options.receive_buffer as u32,
            SO_SNDTIMEO_OLD | SO_SNDTIMEO_NEW => return timeval(options.send_timeout),
            SO_RCVTIMEO_OLD | SO_RCVTIMEO_NEW => return timeval(options.receive_timeout),
            SO_PEERCRED => {
                let identity = match &state.link {
                    Link::Connected(peer) => peer.identity,
                    Link::Listening { identity, .. } => *identity,
                    Link::None => Identity::NOBODY,
                };
                return Ok(identity.as_bytes().into());
            }
            _ => return Err(Errno::ENOPROTOOPT),
        };
        Ok(number.as_bytes().into())
    }

    pub fn set_option(&self, name: u32, value: UserAddr, len: usize) -> Result<()> {
        if len < size_of::<u32>() {
            return Err(Errno::EINVAL);
        }
        let number = value.cast::<u32>().read()? as usize;
        // Linux doubles the size, to allow for its bookkeeping.
        let size = (number.min(DEFAULT_BUFFER) * 2).max(MIN_BUFFER);
        let state = &self.state;
        match name {
            SO_PASSCRED => state.lock().options.pass_credentials = number != 0,
            SO_SNDBUF => state.lock().options.send_buffer = size,
            SO_RCVBUF => state.lock().options.receive_buffer = size,
            SO_SNDTIMEO_OLD | SO_SNDTIMEO_NEW => {
                let time = timeout(value, len)?;
                state.lock().options.send_timeout = time;
            }
            SO_RCVTIMEO_OLD | SO_RCVTIMEO_NEW => {
                let time = timeout(value, len)?;
                state.lock().options.receive_timeout = time;
            }
            // These mean nothing to a unix socket, on Linux too.
            SO_REUSEADDR | SO_KEEPALIVE => {}
            _ => return Err(Errno::ENOPROTOOPT),
        }
        Ok(())
    }
}

/// Reads a `struct timeval`, in which zero means for ever.
fn timeout(value: UserAddr, len: usize) -> Result<Option<Duration>> {
    if len < size_of::<[i64; 2]>() {
        return Err(Errno::EINVAL);
    }
    match value.cast::<[i64; 2]>().read()? {
        [0, 0] => Ok(None),
        [seconds, micros @ 0..1_000_000] => Ok(Some(Duration::new(
            seconds.clamp(0, 1 << 32) as u64,
            micros as u32 * 1000,
        ))),
        _ => Err(Errno::EDOM),
    }
}
