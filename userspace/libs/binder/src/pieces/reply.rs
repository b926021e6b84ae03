//! A long reply. Android: the `retriever` of `BaseParceledListSlice`.
//!
//! ```text
//! caller ── the call, with FLAG_TAKES_PIECES ──▶ server
//!        ◀─ MARK, the size, a retriever ────────
//!        ── PIECE_TRANSACTION ─────────────────▶ retriever    until all has come
//!        ◀─ the next bytes, with their objects ─
//! ```
//!
//! The transport does both halves, below every proxy and stub. A caller with another binder
//! library does not set the flag, and gets each reply whole.

use alloc::{sync::Arc, vec::Vec};
use parcel::{Binder, Error, IBinder, OBJECT_SIZE, Parcel, Result};
use sys::sync::Mutex;

use crate::pieces::account::Charge;
use crate::pieces::{MAX_WAITING_BYTES, PIECE_OBJECTS, PIECE_SIZE, is_one_piece};

/// A flag of a call, which means nothing to the driver: the caller will fetch a long reply.
pub const FLAG_TAKES_PIECES: u32 = 1 << 16;
/// Asks a retriever for the next piece.
pub const PIECE_TRANSACTION: u32 = u32::from_be_bytes(*b"_PCE");
/// Opens what is sent in place of a long reply. No exception has this number.
pub const MARK: u32 = u32::from_be_bytes(*b"_LNG");

/// The server's half: what to send as the `reply` to a call of `uid` that had these `flags`.
#[inline]
pub fn offer(reply: Parcel, flags: u32, uid: u32) -> Parcel {
    if is_one_piece(&reply) || flags & FLAG_TAKES_PIECES == 0 {
        reply
    } else {
        hold_back(reply, uid)
    }
}

fn hold_back(reply: Parcel, uid: u32) -> Parcel {
    let (size, mut notice) = (reply.data().len(), Parcel::new());
    match Charge::new(uid, "reply", size) {
        Ok(_charge) => {
            let rest = Mutex::new(Some(Rest {
                reply,
                sent: 0,
                _charge,
            }));
            let retriever = Binder::new(Arc::new(Retriever(rest)));
            notice.write(&MARK).write(&(size as u32)).write(&retriever);
        }
        Err(refusal) => refusal.write_exception(&mut notice),
    }
    notice
}

/// The caller's half: the whole reply to a call of `code`, given what has come so far.
#[inline]
pub fn collect(code: u32, reply: Parcel) -> Result<Parcel> {
    // A piece is never taken for a notice, or a server could nest them until our stack ends.
    let is_notice = !reply.objects().is_empty()
        && code != PIECE_TRANSACTION
        && reply.data().starts_with(&MARK.to_le_bytes());
    if is_notice { fetch(&reply) } else { Ok(reply) }
}

fn fetch(notice: &Parcel) -> Result<Parcel> {
    let mut notice = notice.reader();
    let (_mark, size, retriever): (u32, u32, Binder) =
        (notice.read()?, notice.read()?, notice.read()?);
    let size = size as usize;
    let (mut data, mut objects) = (Vec::new(), Vec::new());
    if size > MAX_WAITING_BYTES || data.try_reserve_exact(size).is_err() {
        return Err(Error::FailedTransaction);
    }
    while data.len() < size {
        let piece = retriever.transact(PIECE_TRANSACTION, Parcel::new(), 0)?;
        if !(1..=size - data.len()).contains(&piece.data().len()) {
            return Err(Error::BadParcelable("a piece has a wrong size".into()));
        }
        let placed = piece.objects().iter();
        objects.extend(placed.map(|(offset, object)| (data.len() + offset, object.clone())));
        data.extend_from_slice(piece.data());
    }
    Ok(Parcel::from_parts(data, objects))
}

/// Holds a reply until its last piece has gone, or until its caller lets go or dies.
struct Retriever(Mutex<Option<Rest>>);

struct Rest {
    reply: Parcel,
    sent: usize,
    _charge: Charge,
}

impl Rest {
    fn next_piece(&mut self) -> Parcel {
        let (start, objects) = (self.sent, self.reply.objects());
        let objects = &objects[objects.partition_point(|(offset, _)| *offset < start)..];
        let mut end = self.reply.data().len().min(start + PIECE_SIZE);
        let is_whole = |(offset, _): &&(usize, _)| offset + OBJECT_SIZE <= end;
        let taken = objects.iter().take(PIECE_OBJECTS).take_while(is_whole);
        let taken = Vec::from_iter(taken.map(|(offset, object)| (offset - start, object.clone())));
        // The driver translates only whole objects, so we stop before the first that is left out.
        if let Some((offset, _)) = objects.get(taken.len()) {
            end = end.min(*offset);
        }
        self.sent = end;
        Parcel::from_parts(self.reply.data()[start..end].to_vec(), taken)
    }
}

impl IBinder for Retriever {
    fn transact(&self, code: u32, _: Parcel, _: u32) -> Result<Parcel> {
        let mut rest = self.0.lock();
        let (PIECE_TRANSACTION, Some(left)) = (code, &mut *rest) else {
            return Err(Error::UnknownTransaction);
        };
        let piece = left.next_piece();
        rest.take_if(|left| left.sent == left.reply.data().len());
        Ok(piece)
    }
}
