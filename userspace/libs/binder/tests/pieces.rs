//! Both halves in one process.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use binder::pieces::one_way::{ALLOWANCE, Inbox, Outbox};
use binder::pieces::reply::{FLAG_TAKES_PIECES, PIECE_TRANSACTION, collect, offer};
use binder::pieces::{MAX_WAITING_BYTES, PIECE_SIZE, batches};
use parcel::{Binder, Error, FLAG_ONEWAY, IBinder, Parcel, Result};

/// The accounts are global, and what waits for one uid lowers the limit of all others. So the tests
/// that keep anything waiting take turns.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn of_size(size: usize) -> Parcel {
    Parcel::from_parts(vec![0; size], Vec::new())
}

fn retriever_of(notice: &Parcel) -> Binder {
    let mut reader = notice.reader();
    reader.bytes(8).unwrap();
    reader.read().unwrap()
}

#[test]
fn a_long_reply_arrives_whole_wherever_its_objects_lie() {
    let _turn = take_turn();
    let tokens = Vec::from_iter((0..3000).map(|_| Binder::token()));
    // The first object moves over the end of the first piece, a word at a time.
    for padding in (PIECE_SIZE - 48..PIECE_SIZE + 8).step_by(4) {
        let (bytes, mut reply) = (
            Vec::from_iter((0..padding).map(|at| at as u8)),
            Parcel::new(),
        );
        reply.write(&bytes).write(&tokens).write("end");

        let (retriever, mut size) = (retriever_of(&offer(reply.clone(), FLAG_TAKES_PIECES, 1)), 0);
        while let Ok(piece) = retriever.transact(PIECE_TRANSACTION, Parcel::new(), 0) {
            let length = piece.data().len();
            assert!(length <= PIECE_SIZE && piece.objects().len() <= 1024);
            let mut objects = piece.objects().iter();
            assert!(objects.all(|(at, _)| at + parcel::OBJECT_SIZE <= length));
            size += length;
        }
        assert_eq!(size, reply.data().len());

        let whole = collect(1, offer(reply, FLAG_TAKES_PIECES, 1)).unwrap();
        let mut reader = whole.reader();
        assert_eq!(reader.read(), Ok(bytes));
        assert_eq!(reader.read::<Vec<Binder>>().unwrap(), tokens);
        assert_eq!(reader.read(), Ok(String::from("end")));
    }
}

#[test]
fn a_short_reply_and_one_to_another_library_stay_as_they_are() {
    for (size, flags) in [(PIECE_SIZE, FLAG_TAKES_PIECES), (10 * PIECE_SIZE, 0)] {
        assert_eq!(offer(of_size(size), flags, 2).data().len(), size);
    }
}

#[test]
fn replies_that_are_never_fetched_cost_only_their_own_uid() {
    let _turn = take_turn();
    let ask = |uid| offer(of_size(MAX_WAITING_BYTES / 2), FLAG_TAKES_PIECES, uid);
    let is_served = |uid| collect(1, ask(uid)).unwrap().void_result();
    let unfetched = [ask(3), ask(3)];
    let refusal = is_served(3).unwrap_err().to_string();
    assert!(refusal.contains("No room for a reply"), "{refusal}");
    assert_eq!(is_served(4), Ok(()));
    drop(unfetched);
    assert_eq!(is_served(3), Ok(()));
}

#[test]
fn a_reply_whose_pieces_do_not_add_up_is_an_error() {
    let _turn = take_turn();
    let notice = offer(of_size(3 * PIECE_SIZE), FLAG_TAKES_PIECES, 5);
    let claim = |size: usize| {
        let mut false_notice = Parcel::new();
        false_notice.write_bytes(&notice.data()[..4]);
        false_notice.write(&(size as u32));
        false_notice.write(&retriever_of(&notice));
        collect(1, false_notice).unwrap_err()
    };
    assert_eq!(claim(MAX_WAITING_BYTES + 1), Error::FailedTransaction);
    assert!(matches!(claim(8), Error::BadParcelable(_)));
    assert_eq!(claim(3 * PIECE_SIZE), Error::UnknownTransaction);
}

/// Keeps the calls that it gets, as the driver does for a receiver that is busy.
#[derive(Default)]
struct Kept(Mutex<VecDeque<(u32, Parcel)>>);

impl IBinder for Kept {
    fn transact(&self, code: u32, data: Parcel, _: u32) -> Result<Parcel> {
        self.0.lock().unwrap().push_back((code, data));
        Ok(of_size(4))
    }
}

#[test]
fn one_way_calls_keep_their_order_and_never_fill_the_buffer() {
    let _turn = take_turn();
    let [driver, object] = [(); 2].map(|()| Arc::new(Kept::default()));
    let outbox = Outbox::to(&Binder::new(driver.clone()), 6);
    let inbox = Inbox::before(&Binder::new(object.clone()), |error| panic!("{error}"));
    let token = Binder::token();
    let size_of = |code: u32| [0, 100, 50_000, 4, 700_000, 8, 20_000][code as usize % 7];
    for code in 0..100 {
        let mut data = of_size(size_of(code));
        data.write(&token);
        outbox.transact(code, data, FLAG_ONEWAY).unwrap();
        let mut buffer = driver.0.lock().unwrap();
        assert!(buffer.iter().map(|call| call.1.data().len()).sum::<usize>() <= ALLOWANCE);
        if code % 11 == 0 {
            for (code, data) in buffer.drain(..) {
                inbox.transact(code, data, FLAG_ONEWAY).unwrap();
            }
        }
    }
    let received = object.0.lock().unwrap();
    assert!(received.iter().map(|call| call.0).eq(0..100));
    for (code, data) in received.iter() {
        let mut reader = data.reader();
        reader.bytes(size_of(*code)).unwrap();
        assert_eq!(reader.read(), Ok(token.clone()));
    }
}

#[test]
fn calls_to_a_receiver_that_never_fetches_end_in_a_refusal() {
    let _turn = take_turn();
    let outbox = Outbox::to(&Binder::new(Arc::new(Kept::default())), 7);
    let send = || outbox.transact(1, of_size(1_000_000), FLAG_ONEWAY);
    assert!((0..16).all(|_| send().is_ok()));
    let refusal = send().unwrap_err().to_string();
    assert!(refusal.contains("No room for a call"), "{refusal}");
}

#[test]
fn batches_are_as_long_as_fit_and_leave_nothing_out() {
    let items = [10_000, 10_000, 10_000, 10_000, 90_000, 1].map(|length| "x".repeat(length));
    let lengths = Vec::from_iter(batches(&items).map(<[_]>::len));
    assert_eq!(lengths, [3, 1, 1, 1]);
    assert_eq!(batches::<String>(&[]).count(), 0);
}
