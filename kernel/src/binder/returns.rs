//! Waiting for returns, and handing them to a thread. Linux: `binder_wait_for_work`, and
//! `binder_apply_fd_fixups`.

use alloc::vec::Vec;

use binder_driver::{Attachment, Read, Returns, ThreadId};
use binder_uapi::WriteRead;

use super::window::Window;
use super::{DRIVER, Locked, unlock, unlocked};
use crate::errno::{Errno, Result};
use crate::fs::{FileRef, Io};
use crate::memory::UserAddr;
use crate::task;
use crate::trace::{self, Event, Group};

/// Sleeps until there is something to read, and copies it out.
#[inline(always)]
pub fn read(
    mut driver: Locked,
    thread: ThreadId,
    window: &Window,
    request: &mut WriteRead,
    io: Io,
) -> Result<()> {
    let mut returns = Returns::new((request.read_size - request.read_consumed) as usize);
    let mut files = Vec::new();
    let delivered = loop {
        let why = match driver.read(thread, &mut returns, &mut files) {
            Read::Done => break None,
            Read::Delivered(call) => break Some(call.number()),
            Read::WaitForReply => "binder_wait_for_reply",
            Read::WaitForWork => "binder_wait_for_work",
        };
        // The driver has listed us as waiting, under its lock. A sender that wakes us between the
        // unlocking and the sleep is not missed: the scheduler remembers it.
        let slept = if io.may_block() {
            unlocked(&mut driver, || task::block(why, None))
        } else {
            Err(Errno::EAGAIN)
        };
        if slept.is_err() {
            // A signal has come, or it may not block. No sender must count on this thread.
            driver.stop_waiting(thread);
            unlock(driver);
            return slept;
        }
    };
    unlock(driver);
    if let Some(number) = delivered {
        trace::record(Group::Binder, || Event::BinderReceived(number));
        // The files get their descriptors only here, where it is the receiver that runs.
        if !files.is_empty() && install(&files, window).is_err() {
            let mut driver = DRIVER.lock();
            driver.take_back(thread, &mut returns);
            unlock(driver);
        }
    }
    // This is only the returns. A payload stays where it is, and the message points at it.
    let place = UserAddr(request.read_buffer.wrapping_add(request.read_consumed) as usize);
    let mut len = returns.bytes().len();
    place.write_bytes(returns.bytes())?;
    if let Some(message) = returns.message() {
        place.add(len).cast().write(message)?;
        len += size_of_val(message);
    }
    request.read_consumed += len as u64;
    Ok(())
}

/// Gives the running process all of the files or none, and writes their numbers into the payload.
#[inline(never)]
fn install(files: &[Attachment<FileRef>], window: &Window) -> Result<()> {
    let table = &task::current().process.files;
    let mut installed = Vec::new();
    installed.try_reserve_exact(files.len())?;
    let result = files.iter().try_for_each(|Attachment { place, file }| {
        let fd = table.install(file.clone(), true)?;
        installed.push(fd);
        window.write(*place, &fd.to_le_bytes())
    });
    if result.is_err() {
        for fd in installed {
            _ = table.close(fd);
        }
    }
    result
}
