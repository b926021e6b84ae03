//! Threads and their waits. Android: `java_lang_Thread.cc`.

use super::Natives;
use crate::exceptions::{ILLEGAL_ARGUMENT, Outcome};
use crate::threads::State;
use crate::{Ref, Thread, natives};
use alloc::string::String;
use core::time::Duration;

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/Object;" {
        "notify" => |thread: &mut Thread, this| thread.notify(this, 1),
        "notifyAll" => |thread: &mut Thread, this| thread.notify(this, usize::MAX),
        "wait" => wait,
    }
    "Ljava/lang/Thread;" {
        "currentThread" => |thread: &mut Thread| Ok(thread.shared.peer()),
        "holdsLock" => |thread: &mut Thread, object| Ok(thread.vm.holder_of(object) == thread.id),
        "nativeCreate" => create,
        "nativeGetStatus" => get_status,
        "nativeSetName" => set_name,
        "nativeSleep" => sleep,
        "nativeWake" => wake,
        "yield" => yield_now,
    }
    "Ljdk/internal/misc/Unsafe;" {
        "park" => park,
        "unpark" => unpark,
    }
};

fn create(thread: &mut Thread, peer: Ref, stack_size: i64) -> Outcome<()> {
    let is_daemon = thread.field(peer, "daemon").boolean();
    thread.start_thread(peer, stack_size.max(0) as usize, is_daemon)
}

fn duration(thread: &mut Thread, millis: i64, nanos: i32) -> Outcome<Duration> {
    if millis < 0 || !(0..1_000_000).contains(&nanos) {
        let message = format_args!("timeout arguments out of range: ms={millis} ns={nanos}");
        return Err(thread.throw(ILLEGAL_ARGUMENT, message));
    }
    Ok(Duration::from_millis(millis as u64) + Duration::from_nanos(nanos as u64))
}

fn wait(thread: &mut Thread, this: Ref, millis: i64, nanos: i32) -> Outcome<()> {
    let timeout = duration(thread, millis, nanos)?;
    thread.wait(this, Some(timeout).filter(|timeout| !timeout.is_zero()))
}

fn sleep(thread: &mut Thread, millis: i64, nanos: i32) -> Outcome<()> {
    let time = duration(thread, millis, nanos)?;
    thread.sleep(time)
}

/// `time` is milliseconds since 1970 if it is absolute, and else nanoseconds, where 0 is for ever.
fn park(thread: &mut Thread, _this: Ref, is_absolute: bool, time: i64) -> Outcome<()> {
    let at_least_zero = time.max(0) as u64;
    thread.park(match time {
        _ if is_absolute => {
            Some(Duration::from_millis(at_least_zero).saturating_sub(sys::time::since_epoch()))
        }
        0 => None,
        _ => Some(Duration::from_nanos(at_least_zero)),
    });
    Ok(())
}

fn unpark(thread: &mut Thread, _this: Ref, peer: Option<Ref>) -> Outcome<()> {
    if let Some(other) = peer.and_then(|peer| thread.vm.thread_of(peer)) {
        other.unpark();
    }
    Ok(())
}

fn wake(thread: &mut Thread, this: Ref) -> Outcome<()> {
    if let Some(other) = thread.vm.thread_of(this) {
        other.wake();
    }
    Ok(())
}

fn yield_now(thread: &mut Thread) -> Outcome<()> {
    thread.blocking_as(State::Runnable, None, sys::thread::yield_now);
    Ok(())
}

/// The ordinal of a `Thread.State`.
fn get_status(thread: &mut Thread, this: Ref) -> Outcome<i32> {
    let state = thread
        .vm
        .thread_of(this)
        .map(|other| other.parked.lock().state);
    Ok(match state {
        Some(State::Runnable | State::Native) => 1,
        Some(State::Blocked) => 2,
        Some(State::Waiting) => 3,
        Some(State::TimedWaiting | State::Sleeping) => 4,
        None => 5,
    })
}

/// The kernel lets a thread name only itself. The first thread's name is the process's, and stays.
fn set_name(thread: &mut Thread, this: Ref, name: String) -> Outcome<()> {
    if thread.shared.peer() == Some(this) && sys::thread::id() != sys::process::id() {
        sys::thread::set_name(&name);
    }
    Ok(())
}
