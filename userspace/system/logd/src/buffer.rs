//! The stored entries. Android: `LogBuffer`.
//!
//! Every entry gets the next number, so a reader's whole state is the number that it has reached.
//! A full buffer forgets its oldest entries, and a slow reader just misses them.

use crate::prune::{PruneList, Rank};
use alloc::collections::{BTreeMap, VecDeque};
use liblog::{Buffer, Entry};
use sys::time::Duration;

const DEFAULT_SIZE: usize = 256 * 1024;

#[derive(Default)]
pub struct LogBuffer {
    rings: [Ring; Buffer::ALL.len()],
    next_number: u64,
    pub prune_list: PruneList,
}

/// What one uid has in one buffer.
#[derive(Default)]
pub struct Usage {
    pub bytes: usize,
    pub lines: usize,
}

/// One of the buffers.
pub struct Ring {
    entries: VecDeque<(u64, Entry)>,
    /// In bytes, which count each entry's record as well as its text.
    pub size: usize,
    pub used: usize,
}

impl Default for Ring {
    fn default() -> Self {
        Self {
            entries: VecDeque::new(),
            size: DEFAULT_SIZE,
            used: 0,
        }
    }
}

impl Ring {
    pub fn resize(&mut self, size: usize) {
        self.size = size;
        while self.used > size
            && let Some((_, oldest)) = self.entries.pop_front()
        {
            self.used -= cost(&oldest);
        }
    }

    pub fn usage_by_uid(&self) -> BTreeMap<u32, Usage> {
        let mut uids = BTreeMap::<u32, Usage>::new();
        for (_, entry) in &self.entries {
            let usage = uids.entry(entry.uid).or_default();
            usage.bytes += cost(entry);
            usage.lines += 1;
        }
        uids
    }

    /// Frees a tenth of it, in the order of `list`. That looks at all entries, so it is rare.
    fn prune(&mut self, list: &PruneList) {
        let uids = self
            .usage_by_uid()
            .into_iter()
            .filter(|_| list.drops_noisiest);
        let noisiest = uids
            .max_by_key(|(_, usage)| usage.bytes)
            .map(|(uid, _)| uid);
        let mut owed = self.used - self.size / 10 * 9;
        for rank in [Rank::First, Rank::InTurn, Rank::Last] {
            self.remove(|entry| {
                let goes = owed > 0 && list.rank(entry, noisiest) == rank;
                owed = owed.saturating_sub(if goes { cost(entry) } else { 0 });
                goes
            });
        }
    }

    /// Whether it is nearly full, and an entry from `start` on is among the next to go.
    pub fn is_about_to_lose(&self, start: Duration) -> bool {
        let soon_lost = self.entries.get(self.entries.len() / 10);
        self.used > self.size / 10 * 9 && soon_lost.is_some_and(|(_, entry)| entry.time >= start)
    }

    pub fn remove(&mut self, mut unwanted: impl FnMut(&Entry) -> bool) {
        self.entries.retain(|(_, entry)| !unwanted(entry));
        self.used = self.entries.iter().map(|(_, entry)| cost(entry)).sum();
    }
}

fn cost(entry: &Entry) -> usize {
    size_of::<(u64, Entry)>() + entry.payload.len()
}

impl LogBuffer {
    pub fn ring(&mut self, buffer: Buffer) -> &mut Ring {
        &mut self.rings[buffer as usize]
    }

    /// The number that the next entry will get.
    pub fn end(&self) -> u64 {
        self.next_number
    }

    pub fn push(&mut self, entry: Entry) {
        let ring = &mut self.rings[entry.buffer as usize];
        ring.used += cost(&entry);
        ring.entries.push_back((self.next_number, entry));
        if ring.used > ring.size && !self.prune_list.text.is_empty() {
            ring.prune(&self.prune_list);
        }
        ring.resize(ring.size);
        self.next_number += 1;
    }

    /// The entries of `buffers` from number `start` on, in the order of their arrival.
    pub fn read(&self, buffers: &[Buffer], start: u64) -> impl Iterator<Item = &(u64, Entry)> {
        let mut rests = Buffer::ALL.map(|buffer| {
            let entries = &self.rings[buffer as usize].entries;
            let is_wanted = buffers.contains(&buffer);
            let skipped = entries.partition_point(|(number, _)| *number < start || !is_wanted);
            entries.range(skipped..).peekable()
        });
        core::iter::from_fn(move || {
            let rests = rests.iter_mut();
            let heads = rests.filter_map(|rest| Some((rest.peek()?.0, rest)));
            heads.min_by_key(|head| head.0)?.1.next()
        })
    }
}

#[test]
fn a_prune_list_saves_the_quiet_from_the_noisy() {
    let survivors = |rules: &[&str]| {
        let prune_list = PruneList::parse(rules).unwrap();
        let mut log = LogBuffer {
            prune_list,
            ..LogBuffer::default()
        };
        for uid in [1, 2].into_iter().chain([3; 6000]) {
            let entry = Entry::new(Buffer::Main, liblog::Priority::Info, "", "");
            log.push(Entry { uid, ..entry });
        }
        Vec::from_iter(log.ring(Buffer::Main).usage_by_uid().into_keys())
    };
    assert_eq!(survivors(&[]), [3]);
    assert_eq!(survivors(&["2"]), [2, 3]);
    assert_eq!([survivors(&["~3"]), survivors(&["~!"])], [[1, 2, 3]; 2]);
    assert!(
        ["~", "x", "1/", "/"]
            .iter()
            .all(|rule| PruneList::parse(&[rule]).is_none())
    );
}

#[test]
fn a_flood_pushes_out_only_its_own_buffer_and_order_is_kept() {
    let mut log = LogBuffer::default();
    let mut add =
        |buffer, text: &str| log.push(Entry::new(buffer, liblog::Priority::Info, "", text));
    add(Buffer::Crash, "first");
    (0..20_000).for_each(|_| add(Buffer::Main, "flood"));
    add(Buffer::System, "late");
    add(Buffer::Crash, "last");

    assert!(log.ring(Buffer::Main).used <= DEFAULT_SIZE);
    let texts =
        |buffers, start| Vec::from_iter(log.read(buffers, start).map(|(_, entry)| entry.text().1));
    assert_eq!(
        texts(&[Buffer::Crash, Buffer::System], 0),
        ["first", "late", "last"]
    );
    assert_eq!(
        texts(&Buffer::ALL, log.end() - 3),
        ["flood", "late", "last"]
    );
}
