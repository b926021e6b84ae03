//! A request as bytes: a count, then that many arguments, each on a line.

use alloc::{format, string::String, vec::Vec};

use crate::Refusal;

/// The most arguments in one request, as on Android.
pub const MAX_ARGUMENTS: usize = 1024;
/// The most bytes in one request.
pub const MAX_REQUEST_SIZE: usize = 64 * 1024;

/// The bytes of a request. A line break inside an argument would smuggle in another.
pub fn encode(arguments: &[String]) -> Result<String, Refusal> {
    if arguments.iter().any(|word| word.contains(['\n', '\r'])) {
        return Err(Refusal("embedded newlines not allowed".into()));
    }
    Ok(format!("{}\n{}\n", arguments.len(), arguments.join("\n")))
}

/// Puts requests together from bytes, in whatever pieces those arrive.
#[derive(Default)]
pub struct Decoder {
    line: Vec<u8>,
    count: Option<usize>,
    arguments: Vec<String>,
    size: usize,
}

impl Decoder {
    /// Whether a request has begun and not ended.
    pub fn is_midway(&self) -> bool {
        self.size > 0
    }

    /// Takes the next byte, and gives the request's arguments if it was the last.
    pub fn push(&mut self, byte: u8) -> Result<Option<Vec<String>>, Refusal> {
        self.size += 1;
        if self.size > MAX_REQUEST_SIZE {
            return Err(Refusal(format!("request is over {MAX_REQUEST_SIZE} bytes")));
        }
        if byte != b'\n' {
            self.line.push(byte);
            return Ok(None);
        }
        self.line.pop_if(|last| *last == b'\r');
        let line = String::from_utf8(core::mem::take(&mut self.line));
        let line = line.map_err(|_| Refusal("an argument is not UTF-8".into()))?;
        match self.count {
            Some(_) => self.arguments.push(line),
            None => self.count = Some(parse_count(&line)?),
        }
        let is_whole = self.count == Some(self.arguments.len());
        Ok(is_whole.then(|| core::mem::take(self).arguments))
    }
}

fn parse_count(line: &str) -> Result<usize, Refusal> {
    match line.parse() {
        Ok(count @ ..=MAX_ARGUMENTS) => Ok(count),
        Ok(_) => Err(Refusal("max arg count exceeded".into())),
        Err(_) => Err(Refusal("invalid wire format: non-int at argc".into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Result<Vec<Vec<String>>, Refusal> {
        let mut decoder = Decoder::default();
        let requests = bytes.iter().map(|&byte| decoder.push(byte));
        requests.filter_map(Result::transpose).collect()
    }

    #[test]
    fn requests_follow_one_another() {
        let requests = decode(b"2\na\n\n1\r\nb c\r\n3\nunfinished\n").unwrap();
        assert_eq!(requests, [vec!["a", ""], vec!["b c"]]);
        assert_eq!(encode(&requests[0]).unwrap(), "2\na\n\n");
    }

    #[test]
    fn what_is_no_request_is_refused() {
        let endless = [b'1'; MAX_REQUEST_SIZE + 1];
        for bytes in [&b"x\n"[..], b"-1\n", b"1025\n", b"1\n\xff\n", &endless] {
            assert!(decode(bytes).is_err());
        }
        assert!(encode(&["a\n--setuid=0".into()]).is_err());
    }
}
