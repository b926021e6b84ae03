//! URIs. Android: `android.net.Uri`. As there, any text is accepted and is split when asked.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// `scheme://user@host:port/path?query#fragment`, or an opaque URI such as `tel:123`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Uri(String);

impl Uri {
    /// Takes `text` as a URI, without checking it.
    pub fn parse(text: &str) -> Self {
        Self(text.into())
    }

    /// The URI as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What stands before the first colon, unless the URI is relative.
    pub fn scheme(&self) -> Option<&str> {
        let (scheme, _) = self.0.split_once(':')?;
        (!scheme.contains(['/', '?', '#'])).then_some(scheme)
    }

    /// Everything between the scheme and the fragment, decoded.
    pub fn scheme_specific_part(&self) -> String {
        decode(self.body())
    }

    /// `user@host:port`, as it was written.
    pub fn authority(&self) -> Option<&str> {
        let rest = self.body().strip_prefix("//")?;
        rest.split(['/', '\\', '?']).next()
    }

    /// The host, decoded.
    pub fn host(&self) -> Option<String> {
        self.host_and_port().map(|(host, _)| decode(host))
    }

    /// The port, only if one is written.
    pub fn port(&self) -> Option<i32> {
        self.host_and_port()?.1?.parse().ok()
    }

    /// The path, decoded. An opaque URI has none.
    pub fn path(&self) -> Option<String> {
        self.encoded_path().map(decode)
    }

    /// The parts of the path that are not empty, decoded.
    pub fn path_segments(&self) -> Vec<String> {
        let segments = self.encoded_path().unwrap_or_default().split('/');
        segments
            .filter(|segment| !segment.is_empty())
            .map(decode)
            .collect()
    }

    /// The last of [`path_segments`](Self::path_segments).
    pub fn last_path_segment(&self) -> Option<String> {
        self.path_segments().pop()
    }

    /// The first value of `key` in the query, decoded.
    pub fn query_parameter(&self, key: &str) -> Option<String> {
        let (_, query) = self.body().split_once('?')?;
        let mut pairs = query
            .split('&')
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        let (_, value) = pairs.find(|(name, _)| decode(name) == key)?;
        Some(decode(&value.replace('+', " ")))
    }

    /// What follows `#`, decoded.
    pub fn fragment(&self) -> Option<String> {
        self.0.split_once('#').map(|(_, fragment)| decode(fragment))
    }

    /// This URI with one more path segment, which must already be encoded.
    pub fn with_appended_path(&self, segment: &str) -> Self {
        let (head, tail) = self
            .0
            .split_at(self.0.find(['?', '#']).unwrap_or(self.0.len()));
        Self(format!(
            "{}/{segment}{tail}",
            head.strip_suffix('/').unwrap_or(head)
        ))
    }

    /// Whether `prefix` has the same scheme and authority, and its segments begin this path.
    pub fn is_path_prefix_match(&self, prefix: &Uri) -> bool {
        (self.scheme(), self.authority()) == (prefix.scheme(), prefix.authority())
            && self.path_segments().starts_with(&prefix.path_segments())
    }

    fn body(&self) -> &str {
        let start = self.scheme().map_or(0, |scheme| scheme.len() + 1);
        self.0[start..].split('#').next().unwrap_or_default()
    }

    fn encoded_path(&self) -> Option<&str> {
        let body = self.body();
        if self.scheme().is_some() && !body.starts_with('/') {
            return None;
        }
        let start = self
            .authority()
            .map_or(0, |authority| "//".len() + authority.len());
        body[start..].split('?').next()
    }

    fn host_and_port(&self) -> Option<(&str, Option<&str>)> {
        let server = self.authority()?.rsplit('@').next()?;
        Some(match server.rsplit_once(':') {
            // The colons of an IPv6 address are followed by its closing bracket.
            Some((host, port)) if port.bytes().all(|b| b.is_ascii_digit()) => (host, Some(port)),
            _ => (server, None),
        })
    }
}

/// Writes as `%XX` each byte that could have a meaning in a URI, but for those in `allowed`.
pub(crate) fn encode(text: &str, allowed: &str) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        let letter = char::from(byte);
        if letter.is_ascii_alphanumeric()
            || "_-!.~'()*".contains(letter)
            || allowed.contains(letter)
        {
            encoded.push(letter);
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    encoded
}

/// Replaces each `%XX` by its byte.
pub(crate) fn decode(text: &str) -> String {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let mut decoded = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let [first, tail @ ..] = rest {
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            decoded.push((high * 16 + low) as u8);
            rest = after;
        } else {
            decoded.push(*first);
            rest = tail;
        }
    }
    String::from_utf8_lossy(&decoded).into_owned()
}

impl From<&str> for Uri {
    fn from(text: &str) -> Self {
        Self::parse(text)
    }
}

impl From<String> for Uri {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Display for Uri {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
