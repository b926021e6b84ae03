//! One thread's conversation with the driver. Android: `IPCThreadState`.
//!
//! Calls nest: while a thread waits for a reply, the driver may hand it a call to serve, which may
//! call out again. So nothing here stays borrowed while an object runs.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use binder_uapi::*;
use liblog::trace::Slice;
use parcel::{Binder, DUMP_TRANSACTION, Error, Parcel, Result, SHELL_COMMAND_TRANSACTION};
use sys::thread::LocalKey;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::driver::driver;
use crate::flatten::{Flattened, unflatten};
use crate::identity::CallingIdentity;
use crate::pool::Seat;
use crate::shares::{Call, Place};
use crate::{caller, pool, proxy, published, trace};

const READ_SIZE: usize = 256;

#[derive(Default)]
pub struct ThreadState {
    /// Commands that will go with the next ioctl.
    output: RefCell<Vec<u8>>,
    /// Returns that have been read and not yet handled.
    input: RefCell<Vec<u8>>,
    /// Objects that the driver let go of. Their destructors may make calls, so they wait here
    /// until this thread is between calls.
    released: RefCell<Vec<Binder>>,
    /// Whether this thread will soon talk to the driver anyway.
    serving: Cell<bool>,
    /// Whether a successor has taken this thread's place in the pool.
    has_left_pool: Cell<bool>,
}

/// Why a call came to this thread.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    /// It was idle in the pool.
    Pooled,
    /// It waits for a call of its own, whose server has called back.
    Nested,
}

/// Lends the calling thread's state.
pub fn with<R>(use_it: impl FnOnce(&ThreadState) -> R) -> R {
    static STATE: LocalKey<ThreadState> = LocalKey::new(ThreadState::default);
    STATE.with(use_it)
}

impl ThreadState {
    /// Makes a call, and waits for its reply unless it is one-way.
    ///
    /// AOSP: `IPCThreadState.transact`, `BpBinder.transact`, `BinderProxy.transact`.
    #[inline(never)]
    pub fn transact(&self, handle: u32, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        let data = Flattened::new(data);
        let call = data.describe(handle, code, flags | TF_ACCEPT_FDS);
        self.queue(BC_TRANSACTION, call);
        let reply = self.wait_for_response(flags & TF_ONE_WAY == 0);
        drop(self.released.take());
        reply
    }

    /// Waits for one thing to do, and does it.
    ///
    /// AOSP: `IPCThreadState.getAndExecuteCommand`.
    #[inline(never)]
    pub fn get_and_execute_command(&self) {
        if self.input.borrow().is_empty() {
            pool::while_idle(|| self.read_returns());
        }
        match self.take() {
            BR_TRANSACTION => self.serve(self.take(), Turn::Pooled),
            other => self.execute_command(other),
        }
        drop(self.released.take());
    }

    /// Whether this thread is still in the pool, or has read returns that it must yet handle.
    pub fn has_work(&self) -> bool {
        !self.has_left_pool.get() || !self.input.borrow().is_empty()
    }

    /// Adds a command to those that go with the next ioctl.
    pub fn queue(&self, command: u32, argument: impl IntoBytes + Immutable) {
        let mut output = self.output.borrow_mut();
        output.extend_from_slice(command.as_bytes());
        output.extend_from_slice(argument.as_bytes());
    }

    /// Sends the queued commands now.
    pub fn flush(&self) {
        self.talk_with_driver(&mut []);
    }

    pub fn free_buffer(&self, address: u64) {
        self.queue(BC_FREE_BUFFER, address);
        if !self.serving.get() {
            self.flush();
        }
    }

    /// AOSP: `IPCThreadState.waitForResponse`.
    #[inline(never)]
    fn wait_for_response(&self, wants_reply: bool) -> Result<Parcel> {
        loop {
            match self.next_return() {
                BR_TRANSACTION_COMPLETE if wants_reply => {}
                BR_TRANSACTION_COMPLETE => return Ok(Parcel::new()),
                BR_DEAD_REPLY => return Err(Error::DeadObject),
                BR_FAILED_REPLY => return Err(Error::FailedTransaction),
                BR_REPLY => {
                    let reply: TransactionData = self.take();
                    let parcel = unflatten(reply);
                    return match reply.flags & TF_STATUS_CODE {
                        0 => Ok(parcel),
                        _ => Err(Error::from_status(parcel.reader().read()?)),
                    };
                }
                other => self.execute_command(other),
            }
        }
    }

    /// AOSP: `IPCThreadState.executeCommand`. A call that comes to an idle thread goes straight to
    /// `serve`.
    #[inline(never)]
    fn execute_command(&self, command: u32) {
        match command {
            BR_TRANSACTION => self.serve(self.take(), Turn::Nested),
            BR_INCREFS => self.hold(BC_INCREFS_DONE),
            BR_ACQUIRE => self.hold(BC_ACQUIRE_DONE),
            BR_RELEASE | BR_DECREFS => {
                let object = published::let_go(self.take::<PtrCookie>().ptr);
                self.released.borrow_mut().extend(object);
            }
            BR_DEAD_BINDER => {
                let cookie: u64 = self.take();
                self.queue(BC_DEAD_BINDER_DONE, cookie);
                proxy::send_obituary(cookie);
            }
            BR_CLEAR_DEATH_NOTIFICATION_DONE => _ = self.take::<u64>(),
            BR_SPAWN_LOOPER => pool::spawn_pooled_thread(BC_REGISTER_LOOPER),
            BR_NOOP => {}
            _ => panic!("the binder driver sent {command:#x} out of turn"),
        }
    }

    fn hold(&self, acknowledgement: u32) {
        let object: PtrCookie = self.take();
        published::hold(object.ptr);
        self.queue(acknowledgement, object);
    }

    /// Runs a call on the object that it names, as its caller, and sends the reply.
    ///
    /// AOSP: `BBinder.transact`, `Binder.execTransact`.
    #[inline(never)]
    fn serve(&self, call: TransactionData, turn: Turn) {
        let was_serving = self.serving.replace(true);
        let identity = CallingIdentity::assume(call.sender_pid, call.sender_euid);
        let object = published::find(call.target);
        let data = unflatten(call);
        let slice = Slice::begin(|| trace::slice_name(call.code, &data));
        let result = self.take_seat(&call, turn).and_then(|seat| {
            let is_aside = seat.as_ref().is_some_and(|seat| seat.place == Place::Aside);
            let data = if is_aside {
                self.step_aside(data)
            } else {
                data
            };
            let run = || object.transact(call.code, data, call.flags & TF_ONE_WAY);
            caller::serve(call.sender_pid, run)
        });
        drop((slice, identity, object));

        if call.flags & TF_ONE_WAY == 0 {
            let offer = |reply| crate::pieces::reply::offer(reply, call.flags, call.sender_euid);
            self.send_reply(result.map(offer), call.flags & TF_CLEAR_BUF);
        } else if let Ok(reply) = result
            && !reply.data().is_empty()
            && let Err(error) = reply.void_result()
        {
            log::warn!(target: "Binder", "One-way call {} failed: {error}", call.code);
        }
        self.serving.set(was_serving);
    }

    /// Counts a call against its uid's share of the pool, if it can hold up others.
    fn take_seat(&self, call: &TransactionData, turn: Turn) -> Result<Option<Seat>> {
        let is_command = matches!(call.code, DUMP_TRANSACTION | SHELL_COMMAND_TRANSACTION);
        if call.flags & TF_ONE_WAY != 0 {
            // One-way calls take turns on each object anyway. But a command could hold up the whole
            // queue, and with no pid we would never learn that its caller has gone.
            return if is_command {
                Err(Error::FailedTransaction)
            } else {
                Ok(None)
            };
        }
        if turn == Turn::Nested || self.has_left_pool.get() {
            return Ok(None);
        }
        let (uid, size) = (call.sender_euid, call.data_size as usize);
        Seat::take(Call {
            uid,
            is_command,
            size,
        })
        .map(Some)
    }

    /// Leaves the pool, and copies the call out of the space that all incoming calls share.
    fn step_aside(&self, data: Parcel) -> Parcel {
        self.has_left_pool.set(true);
        let (bytes, objects) = data.into_parts();
        self.flush();
        Parcel::from_parts(bytes, objects)
    }

    /// The reply to a secret call has its flag too.
    fn send_reply(&self, result: Result<Parcel>, secrecy: u32) {
        let flags = secrecy | if result.is_ok() { 0 } else { TF_STATUS_CODE };
        let reply = Flattened::new(result.unwrap_or_else(|error| {
            let mut status = Parcel::new();
            status.write(&error.status());
            status
        }));
        self.queue(BC_REPLY, reply.describe(0, 0, flags));
        // If the reply cannot be delivered, the driver tells the caller.
        let _ = self.wait_for_response(false);
    }

    fn next_return(&self) -> u32 {
        self.read_returns();
        self.take()
    }

    /// Waits for the driver, unless there are returns left.
    fn read_returns(&self) {
        while self.input.borrow().is_empty() {
            let mut returns = [0; READ_SIZE];
            let size = self.talk_with_driver(&mut returns);
            self.input.borrow_mut().extend_from_slice(&returns[..size]);
        }
    }

    fn take<T: FromBytes>(&self) -> T {
        let mut input = self.input.borrow_mut();
        let (value, _) = T::read_from_prefix(&input).expect("the driver splits no return");
        input.drain(..size_of::<T>());
        value
    }

    /// AOSP: `IPCThreadState.talkWithDriver`.
    #[inline(never)]
    fn talk_with_driver(&self, returns: &mut [u8]) -> usize {
        let mut output = self.output.borrow_mut();
        let size = driver().write_read(&output, returns);
        output.clear();
        size.unwrap_or_else(|error| panic!("the binder driver failed: {error}"))
    }
}

impl Drop for ThreadState {
    fn drop(&mut self) {
        self.flush();
        let _ = driver().request(BINDER_THREAD_EXIT, 0);
    }
}
