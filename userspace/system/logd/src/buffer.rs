//! The stored entries. Android: `LogBuffer`.
//!
//! Every entry gets the next number, so a reader's whole state is the number that it has reached.
//! A full buffer forgets its oldest entries, and a slow reader just misses them.

use alloc::collections::VecDeque;
use liblog::{Buffer, Entry};

const DEFAULT_SIZE: usize = 256 * 1024;

#[derive(Default)]
pub struct LogBuffer {
    rings: [Ring; Buffer::ALL.len()],
    next_number: u64,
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

    pub fn remove(&mut self, unwanted: impl Fn(&Entry) -> bool) {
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
