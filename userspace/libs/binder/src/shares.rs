//! How many of a process's threads each calling uid may hold.
//!
//! Android has no such rule, so there one app can hold every binder thread of a service.
//!
//! A uid's first calls run in the pool. Any further one runs *aside*: its thread leaves the pool,
//! and a new thread takes its place. So does every dump and shell command, since those last as long
//! as their caller likes. Only the threads aside have a hard limit.

use alloc::collections::BTreeMap;

use sys::time::{Duration, Instant};

/// The most threads aside: for one app, for all apps, and for all other uids together.
const ASIDE_FOR_AN_APP: u32 = 12;
const ASIDE_FOR_ALL_APPS: u32 = 48;
const ASIDE_FOR_THE_SYSTEM: u32 = 64;
/// A uid at its limit may only be busy. It is stuck if none of its calls ends for this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// Where a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    InPool,
    Aside,
}

/// What becomes of a call that has just arrived.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Run(Place),
    /// Ask again when a call has ended, or after this long.
    Wait(Duration),
    Refuse,
}

struct Held {
    in_pool: u32,
    aside: u32,
    /// When one of the uid's calls last began or ended aside.
    last_progress: Instant,
}

/// The calls in progress, by uid.
pub struct Shares(BTreeMap<u32, Held>);

fn is_app(uid: u32) -> bool {
    const UIDS_PER_USER: u32 = 100_000;
    uid % UIDS_PER_USER >= sys::users::FIRST_APP
}

impl Shares {
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// Decides about a call, and counts it if it may run.
    pub fn begin(&mut self, uid: u32, is_command: bool, pool_size: u32, now: Instant) -> Verdict {
        let (in_pool, aside) = (self.0.get(&uid)).map_or((0, 0), |held| (held.in_pool, held.aside));
        let place = if !is_command && in_pool < pool_size.div_ceil(4) {
            Place::InPool
        } else if self.has_room_aside(uid, aside) {
            Place::Aside
        } else {
            return self.wait_or_refuse(uid, is_command, now);
        };
        let held = self.0.entry(uid).or_insert(Held {
            in_pool: 0,
            aside: 0,
            last_progress: now,
        });
        match place {
            Place::InPool => held.in_pool += 1,
            Place::Aside => {
                held.aside += 1;
                held.last_progress = now;
            }
        }
        Verdict::Run(place)
    }

    /// Stops counting a call that [`begin`](Self::begin) let run.
    pub fn end(&mut self, uid: u32, place: Place, now: Instant) {
        let held = self.0.get_mut(&uid).expect("the call has begun");
        match place {
            Place::InPool => held.in_pool -= 1,
            Place::Aside => {
                held.aside -= 1;
                held.last_progress = now;
            }
        }
        if held.in_pool + held.aside == 0 {
            self.0.remove(&uid);
        }
    }

    /// Apps and the system's uids are counted apart, so no app can keep root out.
    fn has_room_aside(&self, uid: u32, own: u32) -> bool {
        let alike = self
            .0
            .iter()
            .filter(|(other, _)| is_app(**other) == is_app(uid));
        let together: u32 = alike.map(|(_, held)| held.aside).sum();
        if is_app(uid) {
            own < ASIDE_FOR_AN_APP && together < ASIDE_FOR_ALL_APPS
        } else {
            together < ASIDE_FOR_THE_SYSTEM
        }
    }

    /// A call that waits holds a thread of the pool, so it waits only while that is likely to help.
    fn wait_or_refuse(&self, uid: u32, is_command: bool, now: Instant) -> Verdict {
        // An app can end its commands as slowly as it likes, and so keep the pool waiting for ever.
        if is_command && is_app(uid) {
            return Verdict::Refuse;
        }
        match self.0.get(&uid).map(|held| held.last_progress + PATIENCE) {
            Some(deadline) if now < deadline => Verdict::Wait(deadline - now),
            _ => Verdict::Refuse,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Place::{Aside, InPool};
    use super::Verdict::{Refuse, Run, Wait};
    use super::*;

    const APP: u32 = 10_001;
    const ROOT: u32 = 0;

    fn at(millis: u64) -> Instant {
        Instant(Duration::from_millis(millis))
    }

    fn begin_many(shares: &mut Shares, uid: u32, is_command: bool, count: u32, place: Place) {
        for _ in 0..count {
            assert_eq!(shares.begin(uid, is_command, 16, at(0)), Run(place));
        }
    }

    #[test]
    fn a_uid_holds_a_quarter_of_the_pool_and_others_still_get_in() {
        let mut shares = Shares::new();
        begin_many(&mut shares, APP, false, 4, InPool);
        begin_many(&mut shares, APP, false, 12, Aside);
        begin_many(&mut shares, APP + 1, false, 4, InPool);
    }

    #[test]
    fn a_busy_uid_waits_its_turn_and_a_stuck_one_is_refused() {
        let mut shares = Shares::new();
        begin_many(&mut shares, APP, false, 4, InPool);
        begin_many(&mut shares, APP, false, 12, Aside);
        let rest = Duration::from_millis(600);
        assert_eq!(shares.begin(APP, false, 16, at(400)), Wait(rest));
        shares.end(APP, Aside, at(900));
        assert_eq!(shares.begin(APP, false, 16, at(900)), Run(Aside));
        assert_eq!(shares.begin(APP, false, 16, at(1300)), Wait(rest));
        assert_eq!(shares.begin(APP, false, 16, at(1900)), Refuse);
    }

    #[test]
    fn the_commands_of_apps_keep_out_neither_root_nor_their_own_calls() {
        let mut shares = Shares::new();
        for app in APP..APP + 4 {
            begin_many(&mut shares, app, true, 12, Aside);
            assert_eq!(shares.begin(app, true, 16, at(0)), Refuse);
        }
        assert_eq!(shares.begin(1_010_001, true, 16, at(0)), Refuse);
        begin_many(&mut shares, APP, false, 4, InPool);
        begin_many(&mut shares, ROOT, true, 64, Aside);
        assert_eq!(shares.begin(ROOT, true, 16, at(0)), Wait(PATIENCE));
    }

    #[test]
    fn a_uid_with_no_call_is_forgotten() {
        let mut shares = Shares::new();
        begin_many(&mut shares, APP, true, 1, Aside);
        shares.end(APP, Aside, at(1));
        assert!(shares.0.is_empty());
    }
}
