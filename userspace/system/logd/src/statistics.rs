//! The text of `logcat -S`. Android: `LogStatistics::format`.

use crate::buffer::{LogBuffer, Usage};
use alloc::{format, string::String, vec::Vec};
use liblog::Buffer;

const CHATTIEST: usize = 10;

/// What is in `buffers` now. An unprivileged caller sees `only` its own uid's part.
pub fn describe(buffers: &[Buffer], only: Option<u32>, log: &mut LogBuffer) -> String {
    let (mut titles, mut sums) = (String::from("size/num"), String::from("Now     "));
    let mut lists = String::new();
    for &buffer in buffers {
        let mut uids = Vec::from_iter(log.ring(buffer).usage_by_uid());
        uids.retain(|(uid, _)| only.is_none_or(|only| only == *uid));
        uids.sort_by_key(|(_, usage)| core::cmp::Reverse(usage.bytes));
        let sum = |part: fn(&Usage) -> usize| uids.iter().map(|(_, it)| part(it)).sum::<usize>();
        titles += &format!(" {:18}", buffer.name());
        sums += &format!(
            " {:18}",
            format!("{}/{}", sum(|it| it.bytes), sum(|it| it.lines))
        );
        if !uids.is_empty() {
            lists += &format!("\nChattiest UIDs in {} log buffer:\n", buffer.name());
            lists += "UID     NAME                BYTES      NUM\n";
        }
        for (uid, Usage { bytes, lines }) in uids.iter().take(CHATTIEST) {
            lists += &format!(
                "{uid:<7} {:16} {bytes:8} {lines:8}\n",
                sys::users::name(*uid)
            );
        }
    }
    format!("{}\n{}\n{lists}", titles.trim_end(), sums.trim_end())
}
