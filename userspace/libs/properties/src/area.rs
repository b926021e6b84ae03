//! The shared memory that holds the properties. Android: bionic's `prop_area`.
//!
//! ```text
//! area:    words in use │ count of changes │ 256 hash buckets │ record │ record │ …
//! record:  next in bucket │ serial │ name length │ value length │ name │ room for the value
//! ```
//!
//! There is one writer and no lock. Records are added and never move. A record's serial is odd
//! while its value changes, and a reader who sees it odd or changed reads again.
//!
//! Differs from Android: one hash table, where Android has a trie for each SELinux context.

use crate::{Error, MAX_VALUE};
use alloc::{string::String, vec::Vec};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU32, fence};

/// The file that everyone maps.
pub const PATH: &str = "/dev/__properties__";
/// Its size in bytes.
pub const SIZE: usize = 256 * 1024;

const WORD: usize = 4;
const USED: usize = 0;
const CHANGES: usize = 1;
const BUCKETS: core::ops::Range<usize> = 2..258;

const NEXT: usize = 0;
const SERIAL: usize = 1;
const NAME_LENGTH: usize = 2;
const VALUE_LENGTH: usize = 3;
const NAME: usize = 4;

/// A view of the area. Zeroed memory is an area with no properties.
#[derive(Clone, Copy)]
pub struct Area<'a>(&'a [AtomicU32]);

impl<'a> Area<'a> {
    /// The area in `words`.
    pub fn new(words: &'a [AtomicU32]) -> Self {
        Self(words)
    }

    /// The value of a property.
    pub fn get(self, name: &str) -> Option<String> {
        self.find(name).map(Record::value)
    }

    /// All properties, sorted by name.
    pub fn list(self) -> Vec<(String, String)> {
        let records = self.0[BUCKETS].iter().flat_map(|bucket| self.chain(bucket));
        let mut all: Vec<_> = records
            .map(|record| (text(record.name()), record.value()))
            .collect();
        all.sort_unstable();
        all
    }

    /// Adds or changes a property. Only init, the one writer, may call this.
    pub fn set(self, name: &str, value: &str) -> Result<(), Error> {
        crate::check(name, value)?;
        match self.find(name) {
            Some(_) if name.starts_with("ro.") => return Err(Error::ReadOnly),
            Some(record) => record.set_value(value),
            None => self.add(name, value)?,
        }
        self.0[CHANGES].fetch_add(1, Release);
        sys::mem::wake_all(&self.0[CHANGES]);
        Ok(())
    }

    /// Returns once `condition` holds, asking it again after each change of any property.
    pub fn wait_until(self, mut condition: impl FnMut() -> bool) {
        loop {
            let seen = self.0[CHANGES].load(Acquire);
            if condition() {
                return;
            }
            sys::mem::wait_while_equal(&self.0[CHANGES], seen);
        }
    }

    /// How many bytes are left for new properties.
    pub fn room(self) -> usize {
        (self.0.len() - self.end()) * WORD
    }

    fn end(self) -> usize {
        BUCKETS.end + self.0[USED].load(Relaxed) as usize
    }

    fn add(self, name: &str, value: &str) -> Result<(), Error> {
        let room_for_value = if name.starts_with("ro.") {
            value.len()
        } else {
            MAX_VALUE
        };
        let size = NAME + name.len().div_ceil(WORD) + room_for_value.div_ceil(WORD);
        let (start, bucket) = (self.end(), self.bucket(name));
        let record = Record(self.0.get(start..start + size).ok_or(Error::Full)?);
        record.0[NEXT].store(bucket.load(Relaxed), Relaxed);
        record.0[NAME_LENGTH].store(name.len() as u32, Relaxed);
        store(&record.0[NAME..], name);
        record.set_value(value);
        self.0[USED].fetch_add(size as u32, Relaxed);
        bucket.store(start as u32, Release);
        Ok(())
    }

    fn find(self, name: &str) -> Option<Record<'a>> {
        self.chain(self.bucket(name))
            .find(|record| record.name().eq(name.bytes()))
    }

    fn bucket(self, name: &str) -> &'a AtomicU32 {
        let hash = name
            .bytes()
            .fold(0_usize, |hash, byte| hash.wrapping_mul(31) ^ byte as usize);
        &self.0[BUCKETS][hash % BUCKETS.len()]
    }

    fn chain(self, bucket: &AtomicU32) -> impl Iterator<Item = Record<'a>> {
        let follow = move |link: &AtomicU32| match link.load(Acquire) {
            0 => None,
            start => Some(Record(&self.0[start as usize..])),
        };
        core::iter::successors(follow(bucket), move |record| follow(&record.0[NEXT]))
    }
}

#[derive(Clone, Copy)]
struct Record<'a>(&'a [AtomicU32]);

impl<'a> Record<'a> {
    fn name(self) -> impl Iterator<Item = u8> {
        load(&self.0[NAME..], &self.0[NAME_LENGTH])
    }

    fn value_words(self) -> &'a [AtomicU32] {
        &self.0[NAME + (self.0[NAME_LENGTH].load(Relaxed) as usize).div_ceil(WORD)..]
    }

    fn value(self) -> String {
        loop {
            let serial = self.0[SERIAL].load(Acquire);
            let value = text(load(self.value_words(), &self.0[VALUE_LENGTH]));
            fence(Acquire);
            if serial.is_multiple_of(2) && self.0[SERIAL].load(Relaxed) == serial {
                return value;
            }
            sys::thread::yield_now();
        }
    }

    fn set_value(self, value: &str) {
        self.0[SERIAL].fetch_add(1, Relaxed);
        fence(Release);
        self.0[VALUE_LENGTH].store(value.len() as u32, Relaxed);
        store(self.value_words(), value);
        self.0[SERIAL].fetch_add(1, Release);
    }
}

fn load(words: &[AtomicU32], length: &AtomicU32) -> impl Iterator<Item = u8> {
    let bytes = words
        .iter()
        .flat_map(|word| word.load(Relaxed).to_le_bytes());
    bytes.take(length.load(Relaxed) as usize)
}

fn store(words: &[AtomicU32], text: &str) {
    for (word, chunk) in words.iter().zip(text.as_bytes().chunks(WORD)) {
        word.store(
            chunk
                .iter()
                .rfold(0, |word, &byte| word << 8 | u32::from(byte)),
            Relaxed,
        );
    }
}

/// Only a torn read, which is thrown away, is not UTF-8.
fn text(bytes: impl Iterator<Item = u8>) -> String {
    String::from_utf8(bytes.collect()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn memory() -> Vec<AtomicU32> {
        (0..SIZE / WORD).map(|_| AtomicU32::new(0)).collect()
    }

    #[test]
    fn values_change_unless_they_are_read_only() {
        let memory = memory();
        let (area, long) = (Area::new(&memory), "é".repeat(100));
        area.set("b", "first value").unwrap();
        area.set("ro.a", &long).unwrap();
        area.set("b", "2nd").unwrap();
        assert_eq!(area.set("ro.a", "x"), Err(Error::ReadOnly));
        assert_eq!(
            area.list(),
            [("b".into(), "2nd".into()), ("ro.a".into(), long)]
        );
        assert_eq!(area.get("bb"), None);
    }

    #[test]
    fn a_full_area_refuses_new_names_and_keeps_the_old() {
        let memory = memory();
        let area = Area::new(&memory);
        let count = (0..)
            .take_while(|n| area.set(&format!("p{n}"), &n.to_string()).is_ok())
            .count();
        assert!(count > 2000);
        assert_eq!(area.set("one.more", ""), Err(Error::Full));
        assert!((0..count).all(|n| area.get(&format!("p{n}")) == Some(n.to_string())));
        assert_eq!(area.set("p0", "changed"), Ok(()));
    }

    #[test]
    fn a_reader_never_sees_half_a_value() {
        let memory = memory();
        let (area, values) = (Area::new(&memory), ["a".repeat(91), "b".repeat(50)]);
        area.set("p", &values[0]).unwrap();
        std::thread::scope(|scope| {
            let writer =
                scope.spawn(|| (0..20_000).try_for_each(|n| area.set("p", &values[n % 2])));
            while !writer.is_finished() {
                assert!(values.contains(&area.get("p").unwrap()));
            }
        });
    }
}
