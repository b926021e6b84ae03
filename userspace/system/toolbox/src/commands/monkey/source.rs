//! The stream of random events, which depends on nothing but the seed.
//! Android: `MonkeySourceRandom`.

use crate::failure::{Failure, Outcome};
use alloc::{format, vec, vec::Vec};

#[derive(Clone, Copy)]
enum Factor {
    Touch,
    Motion,
    Nav,
    MajorNav,
    SysKeys,
    AppSwitch,
    AnyEvent,
}

/// Each kind of event, its `--pct-` flag, and its share of what the flags leave over.
const FACTORS: [(Factor, &str, u64); 7] = [
    (Factor::Touch, "pct-touch", 50),
    (Factor::Motion, "pct-motion", 24),
    (Factor::Nav, "pct-nav", 4),
    (Factor::MajorNav, "pct-majornav", 3),
    (Factor::SysKeys, "pct-syskeys", 5),
    (Factor::AppSwitch, "pct-appswitch", 4),
    (Factor::AnyEvent, "pct-anyevent", 10),
];

const NAV_KEYS: &[i32] = &[19, 20, 21, 22];
const MAJOR_NAV_KEYS: &[i32] = &[23, 82];
/// Home, Back, Recents and the volume. Nothing here turns the screen off.
const SYS_KEYS: &[i32] = &[3, 4, 4, 187, 24, 25];
/// Digits, letters, and the keys that edit text.
const OTHER_KEYS: &[(i32, i32)] = &[(7, 16), (29, 54), (61, 62), (66, 76)];

pub const DOWN: i32 = 0;
pub const UP: i32 = 1;
pub const MOVE: i32 = 2;

pub enum Event {
    Touch(i32, i32, i32),
    Key(i32),
    /// The place of an app in the list of those that may be started.
    Start(usize),
}

pub struct Source {
    state: u64,
    weights: [u64; FACTORS.len()],
    screen: (i32, i32),
    apps: usize,
}

impl Source {
    /// `percent` gives the value of a `--pct-` flag.
    pub fn new(
        seed: u64,
        screen: (i32, i32),
        apps: usize,
        percent: impl Fn(&str) -> Outcome<Option<u8>>,
    ) -> Outcome<Self> {
        let given: Vec<_> = FACTORS
            .iter()
            .map(|factor| percent(factor.1))
            .collect::<Outcome<_>>()?;
        let taken: u64 = given
            .iter()
            .flatten()
            .map(|&percent| u64::from(percent))
            .sum();
        let unset = core::iter::zip(&FACTORS, &given).filter(|(_, percent)| percent.is_none());
        let shares: u64 = unset.map(|((.., share), _)| share).sum();
        if taken > 100 || shares == 0 && taken < 100 {
            return Err(Failure::Message(format!(
                "the event weights make {taken}%, not 100%"
            )));
        }
        let weights = core::array::from_fn(|at| match given[at] {
            Some(percent) => u64::from(percent) * shares.max(1),
            None => FACTORS[at].2 * (100 - taken),
        });
        Ok(Self {
            state: seed,
            weights,
            screen,
            apps,
        })
    }

    /// A number below `bound`, by SplitMix64.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) % bound.max(1)
    }

    fn between(&mut self, (low, high): (i32, i32)) -> i32 {
        low + self.below((high - low + 1) as u64) as i32
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    pub fn app(&mut self) -> Event {
        Event::Start(self.below(self.apps as u64) as usize)
    }

    /// The events of one gesture, key or start.
    pub fn next(&mut self) -> Vec<Event> {
        let mut left = self.below(self.weights.iter().sum());
        let is_hit = |&weight: &u64| left.checked_sub(weight).map(|rest| left = rest).is_none();
        let key = match FACTORS[self.weights.iter().position(is_hit).unwrap_or(0)].0 {
            Factor::Touch => return self.gesture(0),
            Factor::Motion => {
                let moves = self.between((1, 6));
                return self.gesture(moves);
            }
            Factor::AppSwitch => return vec![self.app()],
            Factor::Nav => self.pick(NAV_KEYS),
            Factor::MajorNav => self.pick(MAJOR_NAV_KEYS),
            Factor::SysKeys => self.pick(SYS_KEYS),
            Factor::AnyEvent => {
                let run = self.pick(OTHER_KEYS);
                self.between(run)
            }
        };
        vec![Event::Key(key)]
    }

    fn gesture(&mut self, moves: i32) -> Vec<Event> {
        let (right, bottom) = (self.screen.0 - 1, self.screen.1 - 1);
        let (mut x, mut y) = (self.between((0, right)), self.between((0, bottom)));
        let (dx, dy) = (self.between((-60, 60)), self.between((-60, 60)));
        let mut events = vec![Event::Touch(DOWN, x, y)];
        for _ in 0..moves {
            x = (x + dx).clamp(0, right);
            y = (y + dy).clamp(0, bottom);
            events.push(Event::Touch(MOVE, x, y));
        }
        events.push(Event::Touch(UP, x, y));
        events
    }
}
