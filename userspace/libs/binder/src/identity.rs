//! Who is calling. Android: `Binder.getCallingUid` and `clearCallingIdentity`.
//!
//! The driver stamps each call with its sender's pid and uid. Every permission check rests on that.

use core::{cell::Cell, marker::PhantomData};

use sys::process::{self, Pid};
use sys::thread::LocalKey;

#[derive(Clone, Copy)]
struct Caller {
    pid: Pid,
    uid: u32,
}

/// `None` while the thread acts for its own process.
static CALLER: LocalKey<Cell<Option<Caller>>> = LocalKey::new(Cell::default);

/// The process whose call this thread serves, or else this one. A one-way call gives 0.
pub fn calling_pid() -> Pid {
    CALLER
        .with(Cell::get)
        .map_or_else(process::id, |caller| caller.pid)
}

/// The uid whose call this thread serves, or else this process's own.
pub fn calling_uid() -> u32 {
    CALLER
        .with(Cell::get)
        .map_or_else(process::uid, |caller| caller.uid)
}

/// Lets a service act for itself, not for its caller, until the result is dropped.
pub fn clear_calling_identity() -> CallingIdentity {
    CallingIdentity::replace(None)
}

/// Restores the thread's earlier caller when dropped. Android: `restoreCallingIdentity`.
#[must_use = "the caller's identity comes back when this is dropped"]
pub struct CallingIdentity {
    before: Option<Caller>,
    _stays_on_its_thread: PhantomData<*const ()>,
}

impl CallingIdentity {
    pub(crate) fn assume(pid: Pid, uid: u32) -> Self {
        Self::replace(Some(Caller { pid, uid }))
    }

    fn replace(caller: Option<Caller>) -> Self {
        Self {
            before: CALLER.with(|current| current.replace(caller)),
            _stays_on_its_thread: PhantomData,
        }
    }
}

impl Drop for CallingIdentity {
    fn drop(&mut self) {
        CALLER.with(|current| current.set(self.before));
    }
}
