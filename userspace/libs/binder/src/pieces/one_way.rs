//! One-way calls that come faster, or larger, than their receiver's buffer takes them.
//!
//! The sender of a one-way call never hears when it has been read. So an [`Outbox`] sends only
//! [`ALLOWANCE`] bytes in the usual way. Then it rings, and keeps what follows until the
//! [`Inbox`] has fetched it.
//!
//! ```text
//! Outbox ── call, call, RING_TRANSACTION ──▶ Inbox ─▶ the object
//!        ◀─ FETCH_TRANSACTION ────────────── until none waits, which renews the allowance
//! ```
//!
//! The order holds, because the driver gives an object its one-way calls one at a time: the ring
//! comes after all that was sent before it, and nothing else comes until the ring is over.
//!
//! Differs from Android: there, an app whose buffer is full is killed.

use alloc::sync::{Arc, Weak};
use alloc::{collections::VecDeque, vec::Vec};
use parcel::{Binder, DeathLink, DeathRecipient, Error, FLAG_ONEWAY, IBinder, Parcel, Result};
use sys::sync::Mutex;

use crate::pieces::account::Charge;

/// Tells an inbox that calls wait, and where to fetch them.
pub const RING_TRANSACTION: u32 = u32::from_be_bytes(*b"_RNG");
/// Asks for the oldest call that waits.
pub const FETCH_TRANSACTION: u32 = u32::from_be_bytes(*b"_FCH");
/// The most that one outbox has in its receiver's buffer: a quarter of what one-way calls may fill.
pub const ALLOWANCE: usize = 128 * 1024;
/// What a call takes besides its bytes, here or in the driver.
const OVERHEAD: usize = 256;

/// Stands for an object of another process, which is behind an [`Inbox`].
pub struct Outbox {
    target: Binder,
    uid: u32,
    queue: Arc<Queue>,
    links: Mutex<Vec<DeathLink>>,
}

#[derive(Default)]
struct Queue(Mutex<State>);

#[derive(Default)]
struct State {
    /// How much has been sent in the usual way since the inbox last caught up.
    sent: usize,
    /// The inbox has been rung, and has not caught up yet.
    has_rung: bool,
    calls: VecDeque<(u32, Parcel, Charge)>,
}

impl Outbox {
    /// A reference to `target`. The calls that wait count against `uid`, and fail past its limit.
    pub fn to(target: &Binder, uid: u32) -> Binder {
        Binder::new(Arc::new(Self {
            target: target.clone(),
            uid,
            queue: Arc::default(),
            links: Mutex::default(),
        }))
    }
}

impl IBinder for Outbox {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        if flags & FLAG_ONEWAY == 0 {
            return self.target.transact(code, data, flags);
        }
        // The lock is held while we send, which never waits, so that no call overtakes another.
        let (mut state, size) = (self.queue.0.lock(), data.data().len() + OVERHEAD);
        if !state.has_rung && state.sent + size <= ALLOWANCE {
            state.sent += size;
            return self.target.transact(code, data, flags);
        }
        let charge = Charge::new(self.uid, "call", size)?;
        if !state.has_rung {
            let mut ring = Parcel::new();
            ring.write(&Binder::new(self.queue.clone()));
            self.target.transact(RING_TRANSACTION, ring, FLAG_ONEWAY)?;
            state.has_rung = true;
        }
        state.calls.push_back((code, data, charge));
        Ok(Parcel::new())
    }

    fn link_to_death(&self, recipient: Weak<DeathRecipient>) -> Result<()> {
        let tell = move || recipient.upgrade().map_or((), |recipient| recipient());
        let link = self.target.link_to_death(tell)?;
        self.links.lock().push(link);
        Ok(())
    }
}

/// Its answer is a method's: no exception, then a code or none, then that call's own parcel.
impl IBinder for Queue {
    fn transact(&self, code: u32, _: Parcel, _: u32) -> Result<Parcel> {
        if code != FETCH_TRANSACTION {
            return Err(Error::UnknownTransaction);
        }
        let (mut state, mut answer) = (self.0.lock(), Parcel::new());
        let call = state.calls.pop_front();
        if call.is_none() {
            *state = State::default();
        }
        drop(state);
        let no_exception = 0;
        answer.write(&no_exception);
        answer.write(&call.as_ref().map(|(code, ..)| *code));
        let Some((_, data, _)) = call else {
            return Ok(answer);
        };
        let (header, (data, mut objects)) = (answer.data(), data.into_parts());
        for (offset, _) in &mut objects {
            *offset += header.len();
        }
        Ok(Parcel::from_parts([header, &data].concat(), objects))
    }
}

/// Stands before an object of this process, and fetches the calls that an [`Outbox`] keeps for it.
/// It waits for whoever rings, so give it only to a process that is trusted.
pub struct Inbox {
    object: Binder,
    on_loss: fn(Error),
}

impl Inbox {
    /// A reference to `object`. If a call cannot be fetched, `on_loss` is told, and no more come.
    pub fn before(object: &Binder, on_loss: fn(Error)) -> Binder {
        let object = object.clone();
        Binder::new(Arc::new(Self { object, on_loss }))
    }

    fn catch_up(&self, queue: &Binder) -> Result<()> {
        loop {
            let answer = queue.transact(FETCH_TRANSACTION, Parcel::new(), 0)?;
            let mut reader = answer.reader();
            Error::read_exception(&mut reader)?;
            let Some(code) = reader.read()? else {
                return Ok(());
            };
            let header = answer.data().len() - reader.remaining();
            let (mut data, mut objects) = answer.into_parts();
            data.drain(..header);
            for (offset, _) in &mut objects {
                *offset -= header;
            }
            let call = Parcel::from_parts(data, objects);
            let reply = self.object.transact(code, call, FLAG_ONEWAY);
            if let Err(error) = reply.and_then(|reply| reply.void_result()) {
                log::warn!(target: "Binder", "One-way call {code} failed: {error}");
            }
        }
    }
}

impl IBinder for Inbox {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        if code != RING_TRANSACTION {
            return self.object.transact(code, data, flags);
        }
        let queue = data.reader().read()?;
        self.catch_up(&queue).unwrap_or_else(self.on_loss);
        Ok(Parcel::new())
    }
}
