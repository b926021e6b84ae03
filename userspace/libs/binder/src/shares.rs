//! How many of a process's threads each calling uid may hold.
//!
//! Android has no such rule, so there one app can hold every binder thread of a service.
//!
//! A uid's first calls run in the pool. Any further one runs *aside*: its thread leaves the pool,
//! and a new thread takes its place. So does every dump and shell command, since those last as long
//! as their caller likes. No call ever waits here, as it would hold a thread while it did. Instead
//! the limits aside are far above what a busy caller needs, and past them a call is refused.

use alloc::collections::BTreeMap;

use sys::users;

/// The most calls aside for one uid. All apps together may have twice as many, and so may the
/// system's uids. Root stands outside both groups.
const ASIDE_IN_A_SYSTEM_SERVICE: u32 = 128;
/// An app has fewer threads and descriptors to spare.
const ASIDE_IN_AN_APP: u32 = 16;
/// How large the calls that a uid has aside may be: as much as the pool's own calls share.
const BYTES_ASIDE: usize = 1024 * 1024;

/// A call that has just arrived.
#[derive(Clone, Copy)]
pub struct Call {
    pub uid: u32,
    /// A dump, or a shell command.
    pub is_command: bool,
    pub size: usize,
}

/// The process that takes the calls.
#[derive(Clone, Copy)]
pub struct Server {
    pub uid: u32,
    pub pool_size: u32,
}

/// Where a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    InPool,
    Aside,
}

#[derive(Clone, Copy, Default)]
struct Held {
    in_pool: u32,
    aside: u32,
    bytes_aside: usize,
}

/// The calls in progress, by uid.
pub struct Shares(BTreeMap<u32, Held>);

fn is_app(uid: u32) -> bool {
    const UIDS_PER_USER: u32 = 100_000;
    uid % UIDS_PER_USER >= users::FIRST_APP
}

impl Server {
    fn share_of(self, uid: u32) -> u32 {
        // Who has the server's own uid could as well kill it. And an app's methods run as on
        // Android: at most a pool of them at once, while further calls queue.
        if uid == self.uid || is_app(self.uid) {
            return u32::MAX;
        }
        self.pool_size.div_ceil(4)
    }

    fn most_aside(self) -> u32 {
        if is_app(self.uid) {
            ASIDE_IN_AN_APP
        } else {
            ASIDE_IN_A_SYSTEM_SERVICE
        }
    }
}

impl Shares {
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// Finds a call its place and counts it. `None` if it must be refused.
    pub fn begin(&mut self, call: Call, server: Server) -> Option<Place> {
        let mut held = self.0.get(&call.uid).copied().unwrap_or_default();
        let place = if !call.is_command && held.in_pool < server.share_of(call.uid) {
            held.in_pool += 1;
            Place::InPool
        } else {
            held.aside += 1;
            held.bytes_aside += call.size;
            let is_too_much = held.aside > server.most_aside() || held.bytes_aside > BYTES_ASIDE;
            if is_too_much || self.aside_in_group_of(call.uid) >= 2 * server.most_aside() {
                return None;
            }
            Place::Aside
        };
        self.0.insert(call.uid, held);
        Some(place)
    }

    /// Stops counting a call that [`begin`](Self::begin) let run.
    pub fn end(&mut self, call: Call, place: Place) {
        let held = self.0.get_mut(&call.uid).expect("the call has begun");
        match place {
            Place::InPool => held.in_pool -= 1,
            Place::Aside => {
                held.aside -= 1;
                held.bytes_aside -= call.size;
            }
        }
        if held.in_pool + held.aside == 0 {
            self.0.remove(&call.uid);
        }
    }

    fn aside_in_group_of(&self, uid: u32) -> u32 {
        let group = |uid: u32| (uid == users::ROOT, is_app(uid));
        let members = self
            .0
            .iter()
            .filter(|(other, _)| group(**other) == group(uid));
        members.map(|(_, held)| held.aside).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::Place::{Aside, InPool};
    use super::*;
    use users::{ROOT, SHELL, SYSTEM};

    const APP: u32 = 10_001;
    const SERVICE: Server = Server {
        uid: SYSTEM,
        pool_size: 16,
    };

    fn method(uid: u32) -> Call {
        Call {
            uid,
            is_command: false,
            size: 100,
        }
    }

    fn command(uid: u32) -> Call {
        Call {
            is_command: true,
            ..method(uid)
        }
    }

    /// Makes the same call 1,000 times, and says how many got into the pool and how many aside.
    fn flood(shares: &mut Shares, call: Call, server: Server) -> [usize; 2] {
        let places = Vec::from_iter((0..1000).filter_map(|_| shares.begin(call, server)));
        [InPool, Aside].map(|wanted| places.iter().filter(|&&place| place == wanted).count())
    }

    #[test]
    fn a_uid_holds_a_quarter_of_the_pool_and_others_still_get_in() {
        let shares = &mut Shares::new();
        assert_eq!(flood(shares, method(APP), SERVICE), [4, 128]);
        assert_eq!(flood(shares, method(APP + 1), SERVICE), [4, 128]);
        shares.end(method(APP), Aside);
        assert_eq!(flood(shares, method(APP), SERVICE), [0, 1]);
    }

    #[test]
    fn nobody_keeps_root_out_and_no_app_the_shell() {
        let shares = &mut Shares::new();
        for uid in [APP, APP + 1, SHELL, SYSTEM, ROOT] {
            assert_eq!(flood(shares, command(uid), SERVICE), [0, 128]);
        }
        let third_app = 1_010_001;
        assert_eq!(flood(shares, command(third_app), SERVICE), [0, 0]);
        assert_eq!(flood(shares, method(third_app), SERVICE), [4, 0]);
    }

    #[test]
    fn large_calls_count_by_their_size() {
        let large = Call {
            size: 300 * 1024,
            ..command(APP)
        };
        assert_eq!(flood(&mut Shares::new(), large, SERVICE), [0, 3]);
    }

    #[test]
    fn an_app_refuses_no_method_and_no_server_one_of_its_own_uid() {
        let (shares, app) = (
            &mut Shares::new(),
            Server {
                uid: APP,
                ..SERVICE
            },
        );
        assert_eq!(flood(shares, method(APP + 1), app), [1000, 0]);
        assert_eq!(flood(shares, command(APP + 1), app), [0, 16]);
        assert_eq!(
            flood(&mut Shares::new(), method(SYSTEM), SERVICE),
            [1000, 0]
        );
    }

    #[test]
    fn a_uid_with_no_call_is_forgotten() {
        let mut shares = Shares::new();
        assert_eq!(shares.begin(command(APP), SERVICE), Some(Aside));
        shares.end(command(APP), Aside);
        assert!(shares.0.is_empty());
    }
}
