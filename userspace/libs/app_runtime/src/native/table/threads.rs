//! Threads, futexes and loopers, which a library knows by number.

use alloc::collections::BTreeMap;
use app_abi::{Closure, MAIN_LOOPER, Text, Ticket};
use core::cell::{Cell, RefCell};
use core::sync::atomic::{AtomicI64, AtomicU32, Ordering};
use sys::looper::{Handler, Looper, MessageId, Watch};
use sys::sync::Mutex;
use sys::thread::LocalKey;
use sys::time::Duration;
use sys::{Errno, fd::Fd};

use super::number;

/// A century stands for "never", and can still be added to the clock.
const LONGEST_DELAY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

static IS_MAIN_THREAD: LocalKey<Cell<bool>> = LocalKey::new(Cell::default);
static LOOPERS: Mutex<BTreeMap<i64, Handler>> = Mutex::new(BTreeMap::new());
static WATCHES: LocalKey<RefCell<BTreeMap<i64, Watch>>> = LocalKey::new(RefCell::default);

fn new_handle() -> i64 {
    static NEXT: AtomicI64 = AtomicI64::new(MAIN_LOOPER + 1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

fn handler(looper: i64) -> Option<Handler> {
    LOOPERS.lock().get(&looper).cloned()
}

pub fn become_main_thread(main: Handler) {
    IS_MAIN_THREAD.with(|is_main| is_main.set(true));
    LOOPERS.lock().insert(MAIN_LOOPER, main);
}

pub extern "C" fn is_main_thread() -> bool {
    IS_MAIN_THREAD.with(Cell::get)
}

pub extern "C" fn spawn(name: Text, work: Closure<'static>) -> i64 {
    number(sys::thread::spawn_named(&name, || work.call()).map(|_| 0))
}

pub extern "C" fn wait(word: &AtomicU32, expected: u32, timeout: u64) {
    let timeout = Some(Duration::from_nanos(timeout)).filter(|wait| *wait < LONGEST_DELAY);
    sys::sync::futex_wait(word, expected, timeout);
}

pub extern "C" fn wake(word: &AtomicU32, count: i32) {
    sys::sync::futex_wake(word, count);
}

pub extern "C" fn spawn_looper(name: Text) -> i64 {
    number(sys::looper::spawn(&name).map(|handler| {
        let handle = new_handle();
        LOOPERS.lock().insert(handle, handler);
        handle
    }))
}

pub extern "C" fn quit_looper(looper: i64) {
    if looper != MAIN_LOOPER
        && let Some(handler) = LOOPERS.lock().remove(&looper)
    {
        handler.clone().post(move || handler.quit());
    }
}

/// What is posted to a looper that has quit is dropped.
fn ticket(message: Option<MessageId>) -> Ticket {
    Ticket(message.map_or([0; 2], MessageId::to_bits))
}

pub extern "C" fn post(looper: i64, delay: u64, work: Closure<'static>) -> Ticket {
    let delay = Duration::from_nanos(delay).min(LONGEST_DELAY);
    ticket(handler(looper).map(|handler| handler.post_delayed(delay, || work.call())))
}

pub extern "C" fn post_idle(looper: i64, work: Closure<'static>) -> Ticket {
    ticket(handler(looper).map(|handler| handler.post_idle(|| work.call())))
}

pub extern "C" fn cancel(looper: i64, ticket: Ticket) -> bool {
    handler(looper).is_some_and(|handler| handler.remove(MessageId::from_bits(ticket.0)))
}

pub extern "C" fn watch(fd: i32, work: Closure<'static>) -> i64 {
    let (handle, work) = (new_handle(), Cell::new(Some(work)));
    let on_readable = move |_| {
        unwatch(handle);
        work.take().into_iter().for_each(Closure::call);
    };
    let looper = Looper::current().ok_or(Errno::EINVAL);
    let watch = looper.and_then(|looper| looper.add_fd(Fd(fd), sys::poll::READABLE, on_readable));
    number(watch.map(|watch| {
        WATCHES.with(|watches| watches.borrow_mut().insert(handle, watch));
        handle
    }))
}

pub extern "C" fn unwatch(watch: i64) {
    drop(WATCHES.with(|watches| watches.borrow_mut().remove(&watch)));
}
