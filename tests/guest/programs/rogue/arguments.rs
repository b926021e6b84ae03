//! Makes up a system call's arguments from the words of `calls.txt`.
//!
//! | word | gives |
//! | --- | --- |
//! | `7`, `<7`, `&7` | that number; one below it; some of its bits |
//! | `a\|b` | one of them |
//! | `[ a b ]`, `{ a b }` | a pointer to 64-bit or 32-bit fields |
//! | `file`, `socket`... | a recent descriptor of that kind |
//!
//! Pointers lead only into two regions that hold nothing of the program's own.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dice::Dice;
use sys::abi::AT_FDCWD;
use sys::mem::{Mapping, PAGE_SIZE};
use sys::{process, thread};

/// One argument in this many is nonsense.
const NONSENSE: usize = 40;
const SCRATCH: usize = 32 * PAGE_SIZE;
const PLAYGROUND: usize = 64 * PAGE_SIZE;
const KINDS: [&str; 8] = [
    "file", "socket", "fresh", "listener", "epoll", "event", "timer", "terminal",
];
const PATHS: [&str; 24] = [
    "a",
    "a",
    "b",
    "b",
    "c",
    "d",
    "d/",
    "a/a",
    "d/a",
    "d/b",
    "d/d",
    ".",
    "d/..",
    "",
    "/data/rogue",
    "/data/rogue/d",
    "/dev/zero",
    "/dev/tty",
    "/dev/pts/0",
    "/proc/self/fd/5",
    "/proc/self/smaps",
    "/proc/thread-self/status",
    "/proc/self/task",
    "/proc",
];

pub enum Word {
    Exactly(usize),
    Below(usize),
    Bits(usize),
    OneOf(Vec<Word>),
    /// With the size of each field.
    Pointer(usize, Vec<Word>),
    Named(&'static str),
}

impl Word {
    /// Reads words up to the end, or to a closing bracket.
    pub fn parse_all(words: &mut impl Iterator<Item = &'static str>) -> Vec<Self> {
        let mut all = Vec::new();
        while let Some(word) = words.next().filter(|word| !["]", "}"].contains(word)) {
            all.push(Self::OneOf(
                word.split('|')
                    .map(|choice| Self::parse(choice, words))
                    .collect(),
            ));
        }
        all
    }

    fn parse(word: &'static str, rest: &mut impl Iterator<Item = &'static str>) -> Self {
        let number = |text: &str| match text.strip_prefix("0x") {
            Some(digits) => usize::from_str_radix(digits, 16).expect(word),
            None => text.parse::<isize>().expect(word) as usize,
        };
        match word.split_at(1) {
            ("[", _) => Self::Pointer(8, Self::parse_all(rest)),
            ("{", _) => Self::Pointer(4, Self::parse_all(rest)),
            ("<", limit) => Self::Below(number(limit)),
            ("&", mask) => Self::Bits(number(mask)),
            _ if word.starts_with(char::is_alphabetic) => Self::Named(word),
            _ => Self::Exactly(number(word)),
        }
    }
}

/// One thread's source of arguments.
pub struct Maker {
    pub dice: Dice,
    /// Structures go in its first page, and the rest is for calls to read and write.
    scratch: *mut u8,
    used: usize,
    /// For the calls that map and unmap.
    playground: usize,
    recent: [[usize; 3]; KINDS.len()],
}

/// Memory far from all else, so that a length that is too great reaches nothing of the program's.
/// A guard page would not do, since a random `mprotect` can open it.
fn region(len: usize) -> *mut u8 {
    static NEXT: AtomicUsize = AtomicUsize::new(0x30_0000_0000);
    let memory = Mapping::anonymous_near(NEXT.fetch_add(1 << 32, Relaxed), len);
    memory.expect("there is memory").leak().as_ptr()
}

impl Maker {
    pub fn new(dice: Dice) -> Self {
        let (scratch, playground) = (region(SCRATCH), region(PLAYGROUND) as usize);
        Self {
            dice,
            scratch,
            used: 0,
            playground,
            recent: Default::default(),
        }
    }

    /// Notes that `fd` is of this kind.
    pub fn remember(&mut self, kind: &str, fd: usize) {
        let recent = &mut self.recent[KINDS.iter().position(|known| *known == kind).expect(kind)];
        *recent = [fd, recent[0], recent[1]];
    }

    pub fn arguments(&mut self, words: &[Word]) -> [usize; 6] {
        self.used = 0;
        core::array::from_fn(|index| words.get(index).map_or(0, |word| self.make_or_spoil(word)))
    }

    fn make_or_spoil(&mut self, word: &Word) -> usize {
        match self.dice.below(2 * NONSENSE) {
            0 => self.dice.edge() as usize,
            1 if self.dice.one_in(2) => self.scratch as usize + SCRATCH - self.dice.below(16),
            1 => self.playground + self.dice.below(PLAYGROUND),
            _ => self.make(word),
        }
    }

    fn make(&mut self, word: &Word) -> usize {
        match *word {
            Word::Exactly(number) => number,
            Word::Below(limit) => self.dice.below(limit),
            Word::Bits(mask) => self.dice.any() as usize & mask,
            Word::OneOf(ref choices) => {
                let choice = self.dice.pick(choices);
                self.make(choice)
            }
            Word::Pointer(size, ref fields) => {
                let mut bytes = [0; 64];
                for (field, place) in fields.iter().zip(bytes.chunks_mut(size)) {
                    place.copy_from_slice(&self.make_or_spoil(field).to_le_bytes()[..size]);
                }
                self.store(&bytes)
            }
            Word::Named(name) => self.named(name),
        }
    }

    fn named(&mut self, name: &str) -> usize {
        let dice = &mut self.dice;
        match name {
            "fd" => dice.below(40),
            "dir" if dice.one_in(8) => self.named("file"),
            "dir" => AT_FDCWD as usize,
            "out" => self.scratch as usize + PAGE_SIZE + 8 * dice.below(1024),
            "len" => {
                let limit = *dice.pick(&[9, 300, 300, 5000, 80_000]);
                dice.below(limit)
            }
            "page" => self.playground + PAGE_SIZE * dice.below(48),
            "pages" => PAGE_SIZE * (1 + dice.below(16)),
            "pid" => *dice.pick(&[0, 1, process::id(), process::id(), thread::id()]) as usize,
            "id" => *dice.pick(&[0, u32::MAX, process::uid(), process::uid()]) as usize,
            // Mostly those that do no harm.
            "signal" if dice.one_in(30) => dice.below(66),
            "signal" => *dice.pick(&[0, 14, 17, 18, 23, 28]),
            "time" => {
                let nanos = dice.below(50_000) as u128;
                self.store(&(nanos << 64).to_le_bytes())
            }
            "address" => {
                let address = [1, 0, *dice.pick(b"\0s"), *dice.pick(b"aaabcdefg"), 0];
                self.store(&address)
            }
            "path" => {
                let path = dice.pick(&PATHS);
                self.text(path)
            }
            "program" => self.text("/proc/self/fd/63"),
            "existing" => self.text("a"),
            "ptmx" => self.text("/dev/ptmx"),
            kind => {
                *dice.pick(&self.recent[KINDS.iter().position(|known| *known == kind).expect(kind)])
            }
        }
    }

    fn text(&mut self, text: &str) -> usize {
        let mut bytes = [0; 32];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        self.store(&bytes)
    }

    fn store(&mut self, bytes: &[u8]) -> usize {
        let place = self.scratch.wrapping_add(self.used);
        self.used += bytes.len().next_multiple_of(8);
        // SAFETY: one call's structures fit in the first page, which is this thread's own.
        unsafe { place.copy_from(bytes.as_ptr(), bytes.len()) };
        place as usize
    }
}
