//! Virtio over MMIO, on top of the `virtio-drivers` crate. Linux: `virtio_mmio.c`, `virtio_ring.c`.
//!
//! A [`Queue`] owns each buffer for as long as the device has it, which is what makes it safe.
//! QEMU's devices see the caches, so nothing needs cleaning.

mod lending;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;

pub use lending::{LendingQueue, MAX_PIECES, Piece};
use virtio_drivers::queue::VirtQueue;
use virtio_drivers::transport::Transport as _;
use virtio_drivers::transport::mmio::MmioTransport;
use virtio_drivers::{BufferDirection, Error};

use crate::{Device, Frame, PhysAddr, to_phys};

const QUEUE_SIZE: usize = 32;

/// A device's registers.
pub type Transport = MmioTransport<'static>;

/// The device in one of the board's virtio slots, if there is one.
pub fn probe(slot: &Device) -> Option<Transport> {
    let header = NonNull::new(slot.registers.base().cast())?;
    // SAFETY: these are a device's registers, and stay mapped.
    unsafe { MmioTransport::new(header, slot.registers.len()) }.ok()
}

/// How `virtio-drivers` gets memory and addresses.
pub struct Hal;

// SAFETY: `dma_alloc` gives fresh, zeroed pages that nothing else will ever use.
unsafe impl virtio_drivers::Hal for Hal {
    fn dma_alloc(pages: usize, _: BufferDirection) -> (u64, NonNull<u8>) {
        let first = Frame::contiguous(pages).map(|frames| frames.leak()[0].address());
        let address = first.as_ref().ok();
        let pointer = address.and_then(|address| NonNull::new(address.to_virt()));
        // Address zero is how the crate hears of a failure.
        (
            first.map_or(0, |first| first.0 as u64),
            pointer.unwrap_or(NonNull::dangling()),
        )
    }

    /// Devices are never removed, so only a failed probe comes here, and keeps its few pages.
    unsafe fn dma_dealloc(_: u64, _: NonNull<u8>, _: usize) -> i32 {
        0
    }

    unsafe fn mmio_phys_to_virt(address: u64, _: usize) -> NonNull<u8> {
        NonNull::new(PhysAddr(address as usize).to_virt()).expect("the linear map is not at zero")
    }

    unsafe fn share(buffer: NonNull<[u8]>, _: BufferDirection) -> u64 {
        to_phys(buffer.as_ptr().cast())
            .expect("drivers keep their buffers on the heap")
            .0 as u64
    }

    unsafe fn unshare(_: u64, _: NonNull<[u8]>, _: BufferDirection) {}
}

/// What the device is to read, and room for what it writes. Either may be empty.
struct Job {
    request: Vec<u8>,
    reply: Vec<u8>,
}

impl Job {
    fn lend<T>(
        &mut self,
        to: impl for<'a> FnOnce(&'a [&'a [u8]], &'a mut [&'a mut [u8]]) -> T,
    ) -> T {
        let (requests, replies) = (!self.request.is_empty(), !self.reply.is_empty());
        to(
            &[&self.request[..]][..requests.into()],
            &mut [&mut self.reply[..]][..replies.into()],
        )
    }
}

/// One of a device's queues.
pub struct Queue {
    index: u16,
    ring: Box<VirtQueue<Hal, QUEUE_SIZE>>,
    /// By token. They are never freed while the device may use them.
    jobs: ManuallyDrop<Vec<Option<Job>>>,
}

impl Queue {
    /// Sets up the queue with this index, between `begin_init` and `finish_init`.
    pub fn new(transport: &mut Transport, index: u16) -> Result<Self, Error> {
        Ok(Self {
            index,
            ring: Box::new(VirtQueue::new(transport, index, false, false)?),
            jobs: ManuallyDrop::new((0..QUEUE_SIZE).map(|_| None).collect()),
        })
    }

    /// How many more jobs surely fit.
    pub fn room(&self) -> usize {
        self.ring.available_desc() / 2
    }

    /// Gives the device `request` to read and `reply` to fill.
    pub fn submit(
        &mut self,
        transport: &mut Transport,
        request: Vec<u8>,
        reply: Vec<u8>,
    ) -> Result<(), Error> {
        let mut job = Job { request, reply };
        // SAFETY: the job's bytes stay where they are, untouched, until `finished` pops it.
        let token = job.lend(|request, reply| unsafe { self.ring.add(request, reply) })?;
        self.jobs[usize::from(token)] = Some(job);
        transport.notify(self.index);
        Ok(())
    }

    /// Whether [`finished`](Self::finished) has something.
    pub fn has_finished(&self) -> bool {
        self.ring.can_pop()
    }

    /// The reply of the oldest job that the device has finished, cut to what it wrote.
    pub fn finished(&mut self) -> Option<Vec<u8>> {
        let token = self.ring.peek_used()?;
        let mut job = self.jobs.get_mut(usize::from(token))?.take()?;
        // SAFETY: these are the buffers that were added under this token.
        let len = job.lend(|request, reply| unsafe { self.ring.pop_used(token, request, reply) });
        job.reply.truncate(len.ok()? as usize);
        Some(job.reply)
    }
}
