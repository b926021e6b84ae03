//! The commands behind `logcat -c`, `-g` and `-G`. Android: `CommandListener`.

use crate::buffer::LogBuffer;
use alloc::{string::String, string::ToString, vec::Vec};
use liblog::Buffer;

const SIZES: core::ops::RangeInclusive<usize> = 64 << 10..=16 << 20;

/// Runs a command and returns its answer. An unprivileged caller acts `only` on its uid's lines.
pub fn run(command: &str, only: Option<u32>, log: &mut LogBuffer) -> String {
    let words = Vec::from_iter(command.split_whitespace());
    let buffer = words
        .get(1)
        .and_then(|id| Buffer::from_id(id.parse().ok()?));
    let Some(ring) = buffer.map(|buffer| log.ring(buffer)) else {
        return "Range Error".into();
    };
    match words[..] {
        ["clear", _] => ring.remove(|entry| only.is_none_or(|uid| uid == entry.uid)),
        ["getLogSize", _] => return ring.size.to_string(),
        ["getLogSizeUsed", _] => return ring.used.to_string(),
        ["setLogSize", _, _] if only.is_some() => return "Permission Denied".into(),
        ["setLogSize", _, size] => match size.parse() {
            Ok(size) if SIZES.contains(&size) => ring.resize(size),
            _ => return "Range Error".into(),
        },
        _ => return "Command not recognized".into(),
    }
    "success".into()
}
