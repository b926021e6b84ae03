//! The commands behind `logcat -c`, `-g`, `-G`, `-p`, `-P` and `-S`. Android: `CommandListener`.

use crate::buffer::LogBuffer;
use crate::prune::PruneList;
use crate::statistics;
use alloc::{string::String, string::ToString, vec::Vec};
use liblog::Buffer;

const SIZES: core::ops::RangeInclusive<usize> = 64 << 10..=16 << 20;

/// Runs a command and returns its answer. An unprivileged caller acts `only` on its uid's lines.
pub fn run(command: &str, only: Option<u32>, log: &mut LogBuffer) -> String {
    let words = Vec::from_iter(command.split_whitespace());
    answer(&words, only, log).unwrap_or_else(|| "Range Error".into())
}

/// `None` if a value is out of its range.
fn answer(words: &[&str], only: Option<u32>, log: &mut LogBuffer) -> Option<String> {
    let buffer = |id: &&str| Buffer::from_id(id.parse().ok()?);
    match words {
        ["clear", id] => {
            let ring = log.ring(buffer(id)?);
            ring.remove(|entry| only.is_none_or(|uid| uid == entry.uid));
        }
        ["getLogSize", id] => return Some(log.ring(buffer(id)?).size.to_string()),
        ["getLogSizeUsed", id] => return Some(log.ring(buffer(id)?).used.to_string()),
        ["getPruneList"] => return Some(log.prune_list.text.clone()),
        ["getStatistics", ids @ ..] if ids.len() <= Buffer::ALL.len() => {
            let buffers = Option::<Vec<_>>::from_iter(ids.iter().map(buffer))?;
            return Some(statistics::describe(&buffers, only, log));
        }
        ["setLogSize" | "setPruneList", ..] if only.is_some() => {
            return Some("Permission Denied".into());
        }
        ["setLogSize", id, size] => {
            let size = size.parse().ok().filter(|size| SIZES.contains(size))?;
            log.ring(buffer(id)?).resize(size);
        }
        ["setPruneList", rules @ ..] => log.prune_list = PruneList::parse(rules)?,
        _ => return Some("Command not recognized".into()),
    }
    Some("success".into())
}
