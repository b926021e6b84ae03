//! A queue for a disk, which reads and fills the caller's own buffers, with no copy.
//!
//! It only borrows them. That is safe because [`LendingQueue::lend`] does not return before the
//! device has given all of them back.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::slice;

use virtio_drivers::Error;
use virtio_drivers::queue::VirtQueue;
use virtio_drivers::transport::Transport as _;

use super::{Hal, Transport};
use crate::{Frame, PAGE_SIZE, SpinLock};

/// The most pieces in a request, and the most requests at once.
pub const MAX_PIECES: usize = 64;

/// A part of a request. It must not be empty, or lie on a stack.
pub enum Piece<'a> {
    /// Bytes for the device to read.
    Give(&'a [u8]),
    /// Room for it to fill.
    Fill(&'a mut [u8]),
    /// A page for it to read.
    GivePage(&'a Frame),
    /// A page for it to fill.
    FillPage(&'a Frame),
}

/// What the device is to read, and what it is to fill.
fn sort<'a>(request: &'a mut [Piece]) -> (Vec<&'a [u8]>, Vec<&'a mut [u8]>) {
    let (mut given, mut filled) = (Vec::new(), Vec::new());
    for piece in request {
        // SAFETY: a frame is a whole page, and is borrowed. A program may write to it meanwhile,
        // but nothing looks into these slices: the queue takes only their addresses.
        unsafe {
            match piece {
                Piece::Give(bytes) => given.push(&**bytes),
                Piece::Fill(room) => filled.push(&mut **room),
                Piece::GivePage(frame) => {
                    given.push(slice::from_raw_parts(frame.address().to_virt(), PAGE_SIZE));
                }
                Piece::FillPage(frame) => {
                    let start = frame.address().to_virt();
                    filled.push(slice::from_raw_parts_mut(start, PAGE_SIZE));
                }
            }
        }
    }
    (given, filled)
}

/// A device's first queue. The device must have agreed to indirect descriptors.
pub struct LendingQueue(Box<VirtQueue<Hal, MAX_PIECES>>);

impl LendingQueue {
    /// Sets it up, between `begin_init` and `finish_init`.
    pub fn new(transport: &mut Transport) -> Result<Self, Error> {
        Ok(Self(Box::new(VirtQueue::new(transport, 0, true, false)?)))
    }

    /// Hands over all requests at once, and calls `sleep` until the device has answered them.
    pub fn lend(
        &mut self,
        transport: &SpinLock<Transport>,
        requests: &mut [Vec<Piece>],
        sleep: impl Fn(),
    ) -> Result<(), Error> {
        let (mut by_token, mut pending, mut result) = ([0_u8; MAX_PIECES], 0, Ok(()));
        for (index, request) in requests.iter_mut().enumerate() {
            let (given, mut filled) = sort(request);
            // SAFETY: the buffers stay borrowed until the loop below has popped this request.
            match unsafe { self.0.add(&given, &mut filled) } {
                Ok(token) => by_token[usize::from(token)] = index as u8,
                Err(error) => {
                    result = Err(error);
                    break;
                }
            }
            pending += 1;
        }
        transport.lock().notify(0);
        while pending > 0 {
            let Some(token) = self.0.peek_used() else {
                sleep();
                continue;
            };
            let (given, mut filled) =
                sort(&mut requests[usize::from(by_token[usize::from(token)])]);
            // SAFETY: these are the buffers that were added under this token.
            result = result.and(unsafe { self.0.pop_used(token, &given, &mut filled) }.map(drop));
            pending -= 1;
        }
        result
    }
}
