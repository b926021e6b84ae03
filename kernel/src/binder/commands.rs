//! The commands that a thread writes. Linux: `binder_thread_write`.

use alloc::vec::Vec;

use binder_driver::{Attachment, Draft, Failure, MAX_OBJECTS, Object, ProcessId, ThreadId};
use binder_uapi::*;
use zerocopy::IntoBytes;

use super::window::Window;
use super::{Locked, unlocked};
use crate::errno::{Errno, Result};
use crate::fs::FileRef;
use crate::memory::UserAddr;
use crate::task;
use crate::trace::{self, Event, Group, Sample};

/// How many commands may run before others get a turn at the lock. When memory is low, only one.
const BATCH: usize = 64;
/// The most of a payload that a trace keeps.
const TRACED_BYTES: usize = 4096;

/// Runs commands until they end or one fails.
#[inline(always)]
pub fn run(
    driver: &mut Locked,
    process: ProcessId,
    thread: ThreadId,
    request: &mut WriteRead,
) -> Result<()> {
    let mut count = 0;
    // After a refusal no command runs until the thread has read it, so it knows which one failed.
    let mut is_held_up = driver.has_error(thread);
    while request.write_consumed < request.write_size && !is_held_up {
        if count == BATCH || (count > 0 && machine::memory_is_low()) {
            unlocked(driver, task::checkpoint)?;
            count = 0;
        }
        let at = UserAddr(request.write_buffer.wrapping_add(request.write_consumed) as usize);
        let argument = at.add(4);
        let mut command = 0;
        at.cast().read_into_under(&mut command, driver)?;
        match command {
            BC_TRANSACTION | BC_REPLY => {
                let mut data = TransactionData::default();
                argument.cast().read_into_under(&mut data, driver)?;
                let sent = transact(driver, thread, command == BC_REPLY, &data);
                is_held_up = sent.is_none() && driver.has_error(thread);
            }
            BC_FREE_BUFFER => {
                let buffer = argument.cast().read_under(driver)?;
                driver.free_buffer(process, buffer);
            }
            _ => housekeep(driver, process, thread, command, argument)?,
        }
        let size = 4 + argument_size(command) as u64;
        request.write_consumed = request.write_consumed.saturating_add(size);
        count += 1;
    }
    Ok(())
}

/// The commands that a plain call does not need.
#[inline(never)]
fn housekeep(
    driver: &mut Locked,
    process: ProcessId,
    thread: ThreadId,
    command: u32,
    argument: UserAddr,
) -> Result<()> {
    match command {
        BC_INCREFS | BC_ACQUIRE | BC_RELEASE | BC_DECREFS => {
            let handle = argument.cast().read_under(driver)?;
            driver.count(process, command, handle)?;
        }
        BC_INCREFS_DONE | BC_ACQUIRE_DONE => {
            let node = argument.cast().read_under(driver)?;
            driver.confirm(process, command, node);
        }
        BC_ENTER_LOOPER | BC_REGISTER_LOOPER | BC_EXIT_LOOPER => driver.set_looper(thread, command),
        BC_REQUEST_DEATH_NOTIFICATION => {
            let notice = argument.cast().read_under(driver)?;
            driver.watch(process, notice)?;
        }
        BC_CLEAR_DEATH_NOTIFICATION => {
            let notice = argument.cast().read_under(driver)?;
            driver.unwatch(process, notice);
        }
        BC_DEAD_BINDER_DONE => {
            let cookie = argument.cast().read_under(driver)?;
            driver.death_is_done(process, cookie);
        }
        _ => return Err(Errno::EINVAL),
    }
    Ok(())
}

/// What a payload holds besides plain bytes.
#[derive(Default)]
struct Contents {
    objects: Vec<Object>,
    files: Vec<Attachment<FileRef>>,
}

/// Sends a call or a reply. If it fails, the driver has a return that says so.
#[inline(always)]
fn transact(
    driver: &mut Locked,
    thread: ThreadId,
    is_reply: bool,
    data: &TransactionData,
) -> Option<()> {
    match data.offsets_size {
        0 => send(driver, thread, is_reply, data, &mut Contents::default()),
        _ => transact_with_objects(driver, thread, is_reply, data),
    }
}

#[inline(never)]
fn transact_with_objects(
    driver: &mut Locked,
    thread: ThreadId,
    is_reply: bool,
    data: &TransactionData,
) -> Option<()> {
    let mut contents = Contents::default();
    // There may be a thousand objects to read, so others get the lock meanwhile.
    let sent = match unlocked(driver, || contents.read(data)) {
        Ok(()) => send(driver, thread, is_reply, data, &mut contents),
        Err(_) => {
            driver.refuse(thread, is_reply, Failure::Refused);
            None
        }
    };
    // The driver has not taken the files, and to close one may need its lock.
    if !contents.files.is_empty() {
        unlocked(driver, || drop(contents));
    }
    sent
}

/// The driver's three steps: prepare, copy and send.
#[inline(always)]
fn send(
    driver: &mut Locked,
    thread: ThreadId,
    is_reply: bool,
    data: &TransactionData,
    contents: &mut Contents,
) -> Option<()> {
    let draft = driver.prepare(thread, is_reply, data, &mut contents.objects)?;
    if data.data_size != 0 {
        // Our own count keeps the pages, should the receiver die while the lock is open.
        let window = driver.receiver(&draft).clone();
        let copy = || contents.copy(data, &window, &draft);
        // A long copy holds up no other call. Any trash can wait for the end of this system call.
        if driver.unlocked(copy).is_err() {
            driver.cancel(thread, draft, Failure::Refused);
            return None;
        }
    }
    let to = draft.pid;
    let euid = task::current().euid();
    let call = driver.send(thread, euid, draft, data, &mut contents.files)?;
    if trace::is_on(Group::Binder) {
        trace_sent(call.number(), to, is_reply, data);
    }
    Some(())
}

#[cold]
#[inline(never)]
fn trace_sent(call: u32, to: task::Pid, is_reply: bool, data: &TransactionData) {
    trace::record(Group::Binder, || Event::BinderSent {
        call,
        to,
        is_reply,
        flags: data.flags,
        code: data.code,
    });
    // With this flag the sender has marked the payload as a secret.
    let limit = match data.flags & TF_CLEAR_BUF {
        0 => TRACED_BYTES,
        _ => 0,
    };
    trace::record(Group::BinderData, || {
        let (start, mut sample) = (UserAddr(data.buffer as usize), Sample::default());
        sample.add(start, data.data_size as usize, limit);
        Event::BinderData(sample)
    });
}

impl Contents {
    /// Reads each object once, so that the sender cannot change it after it has been checked.
    #[inline(never)]
    fn read(&mut self, data: &TransactionData) -> Result<()> {
        let count = data.offsets_size as usize / 8;
        if count > MAX_OBJECTS {
            return Err(Errno::EINVAL);
        }
        self.objects.try_reserve_exact(count)?;
        let mut previous_end = 0;
        for index in 0..count {
            let offset: usize = UserAddr(data.offsets as usize).cast().add(index).read()?;
            let end = offset.saturating_add(size_of::<FlatObject>());
            // Objects must not overlap, or the translation of one would rewrite the next.
            if offset < previous_end || !offset.is_multiple_of(4) || end as u64 > data.data_size {
                return Err(Errno::EINVAL);
            }
            let mut flat: FlatObject = UserAddr(data.buffer as usize).add(offset).cast().read()?;
            if flat.kind == BINDER_TYPE_FD {
                self.files.try_reserve(1)?;
                let file = task::current().process.files.get(flat.value as i32)?;
                self.files.push(Attachment {
                    place: offset,
                    file,
                });
                // The sender's number means nothing to the receiver, which writes its own here.
                flat.value = 0;
            }
            self.objects.push(Object { offset, flat });
            previous_end = end;
        }
        Ok(())
    }

    /// Copies around the objects, so that the receiver never sees the sender's pointers.
    #[inline(always)]
    fn copy(&mut self, data: &TransactionData, window: &Window, draft: &Draft) -> Result<()> {
        let (source, start) = (UserAddr(data.buffer as usize), draft.offset as usize);
        let mut done = 0;
        for (index, Object { offset, flat }) in self.objects.iter().enumerate() {
            window.copy_from(source.add(done), start + done..start + offset)?;
            window.write(start + offset, flat.as_bytes())?;
            window.write(draft.offsets_offset as usize + 8 * index, offset.as_bytes())?;
            done = offset + size_of::<FlatObject>();
        }
        // Only at this point is it known where in the window the descriptors go.
        for Attachment { place, .. } in &mut self.files {
            *place += start + core::mem::offset_of!(FlatObject, value);
        }
        let rest = start + done..start + data.data_size as usize;
        window.copy_from(source.add(done), rest)
    }
}
