//! Carries what is too long for one binder transaction. Android: `ParceledListSlice`.
//!
//! A process has about 1 MiB for all that it has been sent and has not read. So what may be longer
//! stays with its sender, and crosses in pieces:
//!
//! | what | who fetches or sends each piece | see |
//! | --- | --- | --- |
//! | a reply | the caller fetches | [`reply`] |
//! | system_server's one-way calls to an app | the app fetches | [`one_way`] |
//! | a list that an app gives system_server | the app sends | [`batches`] |
//!
//! It is always the app that waits, and never system_server.
//!
//! Differs from Android: there, a method has to be declared with that class, and any other reply
//! that is too long fails. Here the parcel is cut, whatever it holds, so no interface has to
//! change.

mod account;
pub mod one_way;
pub mod reply;

pub use account::MAX_WAITING_BYTES;

use parcel::{Parcel, Serialize};

/// The most bytes in one piece. Android: `IBinder.MAX_IPC_SIZE`.
pub const PIECE_SIZE: usize = 64 * 1024;
/// The most binders and files in one piece, which is well within the driver's limit.
const PIECE_OBJECTS: usize = 256;

fn is_one_piece(parcel: &Parcel) -> bool {
    parcel.data().len() <= PIECE_SIZE && parcel.objects().len() <= PIECE_OBJECTS
}

/// Cuts a list into runs that each fit in one piece. A larger item is a run by itself.
pub fn batches<T: Serialize>(mut items: &[T]) -> impl Iterator<Item = &[T]> {
    core::iter::from_fn(move || {
        let mut trial = Parcel::new();
        let fitting = items
            .iter()
            .take_while(|item| is_one_piece(trial.write(*item)));
        items.split_off(..fitting.count().max(1))
    })
}
