//! How a process asks init to set a property. Android: `PROP_MSG_SETPROP2`.
//!
//! A request is that command, then the name and the value, each after its length. The reply is
//! a code. All numbers have 32 bits, and a connection carries one request.

use alloc::vec::Vec;
use core::fmt;
use sys::Errno;

/// Where init listens.
pub const SOCKET: &str = "/dev/socket/property_service";
/// The longest name or value in a request.
pub const MAX_STRING: usize = 4096;

const SETPROP2: u32 = 0x0002_0001;

/// Why a property was not set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The request was not one.
    InvalidRequest,
    /// It is an `ro.*` property that has a value.
    ReadOnly,
    /// See [`is_legal_name`](crate::is_legal_name).
    InvalidName,
    /// The value is too long, or not text.
    InvalidValue,
    /// The caller's uid may not set it.
    PermissionDenied,
    /// The area has no room for another name.
    Full,
    /// A `ctl.*` property names a service that init does not know.
    NoSuchService,
    /// It is a `persist.*` property, and init could not write it to `/data`.
    NotSaved,
    /// init could not be reached.
    Io(Errno),
}

/// bionic's `PROP_ERROR_*`, and one of our own.
const CODES: [(Error, u32); 8] = [
    (Error::ReadOnly, 0x0b),
    (Error::InvalidName, 0x10),
    (Error::InvalidValue, 0x14),
    (Error::PermissionDenied, 0x18),
    (Error::InvalidRequest, 0x1b),
    (Error::NoSuchService, 0x20),
    (Error::Full, SET_FAILED),
    (Error::NotSaved, 0x100),
];
const SET_FAILED: u32 = 0x24;

impl From<Errno> for Error {
    fn from(error: Errno) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InvalidRequest => "Malformed request",
            Self::NotSaved => "Cannot write it to /data; init has logged why",
            Self::ReadOnly => "Read-only property was already set",
            Self::InvalidName => "Illegal property name",
            Self::InvalidValue => "Property value is not text of at most 91 bytes",
            Self::PermissionDenied => "Permission denied",
            Self::NoSuchService => "No such service",
            Self::Full => "No room for another property",
            Self::Io(error) => return write!(f, "{SOCKET}: {error}"),
        })
    }
}

impl core::error::Error for Error {}

/// The request to set `name` to `value`.
pub fn encode(name: &str, value: &str) -> Vec<u8> {
    let mut request = Vec::from(SETPROP2.to_ne_bytes());
    for text in [name, value] {
        request.extend((text.len() as u32).to_ne_bytes());
        request.extend(text.bytes());
    }
    request
}

/// The name and the value in a request, or `None` if more of it has yet to arrive.
pub fn decode(mut request: &[u8]) -> Option<Result<(&str, &str), Error>> {
    if take_number(&mut request)? != SETPROP2 {
        return Some(Err(Error::InvalidRequest));
    }
    let mut strings = [""; 2];
    for (string, invalid) in strings
        .iter_mut()
        .zip([Error::InvalidName, Error::InvalidValue])
    {
        let length = take_number(&mut request)? as usize;
        if length > MAX_STRING {
            return Some(Err(invalid));
        }
        match str::from_utf8(request.split_off(..length)?) {
            Ok(text) => *string = text,
            Err(_) => return Some(Err(invalid)),
        }
    }
    Some(Ok(strings.into()))
}

fn take_number(request: &mut &[u8]) -> Option<u32> {
    request
        .split_off(..4)?
        .try_into()
        .ok()
        .map(u32::from_ne_bytes)
}

/// The reply that tells of `result`.
pub fn encode_reply(result: Result<(), Error>) -> [u8; 4] {
    let code = |error| {
        CODES
            .iter()
            .find(|row| row.0 == error)
            .map_or(SET_FAILED, |row| row.1)
    };
    result.err().map_or(0, code).to_ne_bytes()
}

/// The reverse of [`encode_reply`].
pub fn decode_reply(reply: [u8; 4]) -> Result<(), Error> {
    match u32::from_ne_bytes(reply) {
        0 => Ok(()),
        code => Err(CODES
            .iter()
            .find(|row| row.1 == code)
            .map_or(Errno::EPROTO.into(), |row| row.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_is_complete_only_with_its_last_byte() {
        let request = encode("sys.a", "1");
        assert!((0..request.len()).all(|length| decode(&request[..length]).is_none()));
        assert_eq!(decode(&request), Some(Ok(("sys.a", "1"))));
    }

    #[test]
    fn a_bad_request_is_refused_as_soon_as_that_shows() {
        assert_eq!(decode(b"GET "), Some(Err(Error::InvalidRequest)));
        assert_eq!(
            decode(b"\x01\0\x02\0\xff\xff\xff\xff"),
            Some(Err(Error::InvalidName))
        );
        assert_eq!(
            decode(b"\x01\0\x02\0\x01\0\0\0a\x01\0\0\0\xff"),
            Some(Err(Error::InvalidValue))
        );
    }

    #[test]
    fn each_refusal_survives_the_reply() {
        for result in CODES.map(|row| Err(row.0)).into_iter().chain([Ok(())]) {
            assert_eq!(decode_reply(encode_reply(result)), result);
        }
    }
}
