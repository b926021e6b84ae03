//! The packets between the adb server and a device.
//!
//! ```text
//! command, two arguments, payload length, checksum, !command    six little-endian words
//! ```

use alloc::vec::Vec;

/// The version from which checksums are no longer checked.
pub const VERSION: u32 = 0x0100_0001;
/// The largest payload that we accept, which `CNXN` tells the host.
pub const MAX_PAYLOAD: usize = 256 << 10;
/// No client accepts this as a header, so it drops the connection and makes a new one.
pub const HANG_UP: [u8; HEADER] = [0xff; HEADER];

const HEADER: usize = 24;

/// What a packet asks. In all but `Connect`, the arguments are the sender's stream and the
/// receiver's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Command {
    /// Its arguments are the version and the largest payload.
    Connect = u32::from_le_bytes(*b"CNXN"),
    /// Opens a stream to the service that the payload names.
    Open = u32::from_le_bytes(*b"OPEN"),
    /// The stream is ready for one more `Write`.
    Okay = u32::from_le_bytes(*b"OKAY"),
    /// Carries a stream's bytes.
    Write = u32::from_le_bytes(*b"WRTE"),
    /// Ends a stream in both directions.
    Close = u32::from_le_bytes(*b"CLSE"),
}

/// One packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// What it asks.
    pub command: Command,
    /// See [`Command`].
    pub arguments: [u32; 2],
    /// Its data.
    pub payload: Vec<u8>,
}

/// A packet as bytes. Only clients older than [`VERSION`] need the checksum.
pub fn encode(
    command: Command,
    [first, second]: [u32; 2],
    payload: &[u8],
    checksum: bool,
) -> Vec<u8> {
    let sum = if checksum {
        payload.iter().map(|&byte| u32::from(byte)).sum()
    } else {
        0
    };
    let header = [
        command as u32,
        first,
        second,
        payload.len() as u32,
        sum,
        !(command as u32),
    ];
    [header.map(u32::to_le_bytes).as_flattened(), payload].concat()
}

/// The bytes are no packet, or one that is too large.
#[derive(Debug, PartialEq, Eq)]
pub struct Malformed;

/// Cuts a stream of bytes into packets.
#[derive(Debug, Default)]
pub struct Decoder {
    bytes: Vec<u8>,
    /// How many of them are done with.
    start: usize,
    is_connected: bool,
}

impl Decoder {
    /// Takes more bytes.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.bytes.drain(..core::mem::take(&mut self.start));
        self.bytes.extend_from_slice(bytes);
    }

    /// The next whole packet. Before a `Connect`, and after an error, everything up to the next
    /// `Connect` is an error too, and is skipped.
    pub fn next_packet(&mut self) -> Result<Option<Packet>, Malformed> {
        let rest = &self.bytes[self.start..];
        let Some(header) = rest.first_chunk() else {
            return Ok(None);
        };
        let Some((command, arguments, len)) = parse_header(header, self.is_connected) else {
            let is_connect = |window: &[u8; HEADER]| parse_header(window, false).is_some();
            let next = rest.array_windows().position(is_connect);
            self.start += next.unwrap_or(rest.len() + 1 - HEADER);
            self.is_connected = false;
            return Err(Malformed);
        };
        let Some(payload) = rest.get(HEADER..HEADER + len) else {
            return Ok(None);
        };
        self.start += HEADER + len;
        self.is_connected = true;
        Ok(Some(Packet {
            command,
            arguments,
            payload: payload.into(),
        }))
    }
}

fn parse_header(header: &[u8; HEADER], is_connected: bool) -> Option<(Command, [u32; 2], usize)> {
    use Command::*;
    let word = |index: usize| u32::from_le_bytes(header.as_chunks().0[index]);
    let command = [Connect, Open, Okay, Write, Close]
        .into_iter()
        .find(|command| *command as u32 == word(0))?;
    let is_sound = word(5) == !word(0) && word(3) as usize <= MAX_PAYLOAD;
    (is_sound && (is_connected || command == Connect))
        .then(|| (command, [word(1), word(2)], word(3) as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn connect() -> Vec<u8> {
        encode(Command::Connect, [VERSION, 4096], b"host::", true)
    }

    fn commands(bytes: &[u8], piece: usize) -> Vec<Option<Command>> {
        let (mut decoder, mut seen) = (Decoder::default(), Vec::new());
        for piece in bytes.chunks(piece) {
            decoder.feed(piece);
            while let Some(next) = decoder.next_packet().transpose() {
                seen.push(next.ok().map(|packet| packet.command));
            }
        }
        seen.dedup();
        seen
    }

    #[test]
    fn a_header_is_six_words() {
        let bytes = encode(Command::Write, [1, 2], b"ab", true);
        assert_eq!(
            bytes,
            b"WRTE\x01\0\0\0\x02\0\0\0\x02\0\0\0\xc3\0\0\0\xa8\xad\xab\xbaab"
        );
    }

    #[test]
    fn packets_are_found_however_the_bytes_are_cut() {
        let bytes = [connect(), encode(Command::Open, [1, 0], b"sync:\0", false)].concat();
        for piece in 1..=bytes.len() {
            assert_eq!(
                commands(&bytes, piece),
                [Some(Command::Connect), Some(Command::Open)]
            );
        }
    }

    #[test]
    fn after_a_bad_packet_only_a_new_connection_is_heard() {
        let oversized = encode(Command::Write, [1, 1], &[0; MAX_PAYLOAD + 1], false);
        let open = encode(Command::Open, [1, 0], b"sync:\0", false);
        let bytes = [connect(), oversized, open, connect()].concat();
        for piece in [7, 4096, bytes.len()] {
            assert_eq!(
                commands(&bytes, piece),
                [Some(Command::Connect), None, Some(Command::Connect)]
            );
        }
    }
}
