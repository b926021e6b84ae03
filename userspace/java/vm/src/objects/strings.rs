//! Strings, and the table that gives equal literals one object. Android: `mirror::String`,
//! `InternTable`.
//!
//! A string is OpenJDK's: a `byte[]`, and a *coder* that says whether a character takes one byte of
//! it, which it does if all are Latin-1, or two. Android keeps the characters in the string itself.

use crate::heap::layout;
use crate::{Outcome, Ref, Thread, Vm};
use alloc::{string::String, vec::Vec};
use core::hash::BuildHasher;
use dex::Mutf8;
use hashbrown::{DefaultHashBuilder, HashTable};
use sys::sync::Mutex;

/// A string's characters, where they lie.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Characters<'a> {
    pub bytes: &'a [u8],
    pub is_latin1: bool,
}

impl Characters<'_> {
    #[inline]
    pub fn len(self) -> usize {
        self.bytes.len() >> u8::from(!self.is_latin1)
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<u16> {
        if self.is_latin1 {
            return self.bytes.get(index).copied().map(u16::from);
        }
        self.bytes
            .as_chunks()
            .0
            .get(index)
            .copied()
            .map(u16::from_le_bytes)
    }

    pub fn units(self) -> impl Iterator<Item = u16> {
        (0..).map_while(move |index| self.get(index))
    }
}

impl Vm {
    #[inline(always)]
    pub(crate) fn characters(&self, string: Ref) -> Characters<'_> {
        let (memory, known) = (&self.heap.memory, self.known());
        let value = memory.reference(string, known.string_value);
        let bytes = |value| {
            memory.bytes(
                value,
                layout::elements(0),
                self.array_length(value) as usize,
            )
        };
        Characters {
            bytes: value.map(bytes).unwrap_or_default(),
            is_latin1: memory.load(string, known.string_coder) == 0,
        }
    }

    /// A string's text. Half a surrogate pair becomes U+FFFD.
    pub fn string_text(&self, string: Ref) -> String {
        let letters = char::decode_utf16(self.characters(string).units());
        letters
            .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    }

    /// A string as a DEX file would have it.
    pub(crate) fn string_encoded(&self, string: Ref) -> Vec<u8> {
        dex::mutf8::encode(self.characters(string).units())
    }

    /// The one string that stands for all that equal this one. A literal's is kept for good.
    pub(crate) fn intern(&self, string: Ref, is_literal: bool) -> Ref {
        let InternTable { strings, hasher } = &self.interned;
        let characters = self.characters(string);
        let hash = hasher.hash_one(characters) as u32;
        let mut strings = strings.lock();
        let is_equal =
            |row: &Interned| row.hash == hash && self.characters(row.string) == characters;
        let row = strings.entry(spread(hash), is_equal, |row| spread(row.hash));
        let row = row
            .or_insert(Interned {
                string,
                hash,
                is_literal,
            })
            .into_mut();
        if is_literal && !row.is_literal {
            row.is_literal = true;
        }
        row.string
    }
}

/// The table looks at both ends of 64 bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Default)]
pub struct InternTable {
    strings: Mutex<HashTable<Interned>>,
    hasher: DefaultHashBuilder,
}

struct Interned {
    string: Ref,
    hash: u32,
    /// A file's cache refers to it.
    is_literal: bool,
}

impl InternTable {
    pub fn visit_literals(&self, visit: impl FnMut(Ref)) {
        let strings = self.strings.lock();
        strings
            .iter()
            .filter(|row| row.is_literal)
            .map(|row| row.string)
            .for_each(visit);
    }

    /// Forgets the strings that the collector is about to free.
    pub fn retain(&self, is_alive: impl Fn(Ref) -> bool) {
        self.strings.lock().retain(|row| is_alive(row.string));
    }
}

impl Thread {
    /// A `java.lang.String`.
    pub fn new_string(&mut self, text: &str) -> Outcome<Ref> {
        if text.is_ascii() {
            return self.new_string_of(text.as_bytes(), true);
        }
        self.new_string_of_units(text.encode_utf16())
    }

    pub(crate) fn new_string_from(&mut self, text: Mutf8) -> Outcome<Ref> {
        if text.0.is_ascii() {
            return self.new_string_of(text.0, true);
        }
        self.new_string_of_units(text.units())
    }

    fn new_string_of_units(&mut self, units: impl Iterator<Item = u16> + Clone) -> Outcome<Ref> {
        match units
            .clone()
            .map(u8::try_from)
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(latin1) => self.new_string_of(&latin1, true),
            Err(_) => {
                self.new_string_of(&units.flat_map(u16::to_le_bytes).collect::<Vec<_>>(), false)
            }
        }
    }

    fn new_string_of(&mut self, bytes: &[u8], is_latin1: bool) -> Outcome<Ref> {
        let (memory, known) = (&self.vm.heap.memory, self.vm.known());
        let value = self.new_bytes(bytes)?;
        let string = self.allocate(known.string, known.string.size.into())?;
        memory.store(string, known.string_value, value.address());
        memory.store(string, known.string_coder, u32::from(!is_latin1));
        Ok(string)
    }
}
