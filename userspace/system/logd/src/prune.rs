//! Whose lines a full buffer gives up first, and whose last. Android: `LogWhiteBlackList`.
//!
//! `1000` keeps that uid's lines longest, and `~10057/321` drops that process's first. `~!` does
//! the same to whichever uid has logged the most. With an empty list, the oldest line goes.

use alloc::{string::String, vec::Vec};
use liblog::Entry;

const MOST_RULES: usize = 16;

#[derive(Default)]
pub struct PruneList {
    /// As it was given.
    pub text: String,
    rules: Vec<Rule>,
    pub drops_noisiest: bool,
}

struct Rule {
    uid: Option<u32>,
    pid: Option<i32>,
    rank: Rank,
}

/// When a line goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    First,
    InTurn,
    Last,
}

impl PruneList {
    pub fn parse(words: &[&str]) -> Option<Self> {
        let mut list = Self {
            text: words.join(" "),
            ..Self::default()
        };
        for &word in words {
            if word == "~!" {
                list.drops_noisiest = true;
                continue;
            }
            let (rank, who) = word
                .strip_prefix('~')
                .map_or((Rank::Last, word), |it| (Rank::First, it));
            let (uid, pid) = who
                .split_once('/')
                .map_or((who, None), |(a, b)| (a, Some(b)));
            let uid = Some(uid).filter(|uid| !uid.is_empty() || pid.is_none());
            list.rules.push(Rule {
                uid: uid.map(str::parse).transpose().ok()?,
                pid: pid.map(str::parse).transpose().ok()?,
                rank,
            });
        }
        (words.len() <= MOST_RULES).then_some(list)
    }

    pub fn rank(&self, entry: &Entry, noisiest: Option<u32>) -> Rank {
        let rules = self.rules.iter().filter(|rule| {
            rule.uid.is_none_or(|uid| uid == entry.uid)
                && rule.pid.is_none_or(|pid| pid == entry.pid)
        });
        let by_noise = (noisiest == Some(entry.uid)).then_some(Rank::First);
        let ranks = rules.map(|rule| rule.rank).chain(by_noise);
        ranks.min().unwrap_or(Rank::InTurn)
    }
}
