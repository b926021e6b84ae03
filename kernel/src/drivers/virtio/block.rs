//! The disk. Linux: `virtio_blk.c`, and the merging of requests in its block layer.
//!
//! One thread at a time hands it a batch of blocks, and sleeps until the interrupt. Blocks in a row
//! become one request, whose pieces the device reads or fills where they lie.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::virtio::{LendingQueue, MAX_PIECES, Piece, Transport};
use machine::{Irq, PAGE_SIZE, SpinLock};
use virtio_drivers::Error;
use virtio_drivers::transport::Transport as _;
use zerocopy::{Immutable, IntoBytes};

use crate::errno::{Errno, Result};
use crate::interrupt;
use crate::task::{self, Mutex, Thread};

bitflags::bitflags! {
    /// From section 5.2.3 of the virtio specification.
    #[derive(Clone, Copy, Debug)]
    struct Features: u64 {
        const READ_ONLY = 1 << 5;
        /// It has a cache, which a power cut empties.
        const FLUSH = 1 << 9;
        const INDIRECT_DESCRIPTORS = 1 << 28;
        const VERSION_1 = 1 << 32;
    }
}

// The kinds of request.
const READ: u32 = 0;
const WRITE: u32 = 1;
const FLUSH: u32 = 4;
const STATUS_OK: u8 = 0;

const SECTORS_PER_BLOCK: u64 = PAGE_SIZE as u64 / 512;
/// A request's other two pieces are its header and its status.
const MAX_RUN: usize = MAX_PIECES - 2;
/// How many requests are handed over at once.
const BATCH: usize = 16;

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    kind: u32,
    priority: u32,
    sector: u64,
}

/// Blocks in a row.
struct Run<'a> {
    first: u64,
    pieces: Vec<Piece<'a>>,
}

/// A disk, in blocks of the size of a page.
pub struct BlockDevice {
    pub blocks: u64,
    features: Features,
    transport: SpinLock<Transport>,
    queue: Mutex<LendingQueue>,
    /// The thread that has the queue, for the interrupt to wake.
    waiter: SpinLock<Option<Arc<Thread>>>,
    /// How many have been read, and how many written.
    pub blocks_moved: [AtomicU64; 2],
}

pub fn start(mut transport: Transport, irq: Irq) -> virtio_drivers::Result {
    let features = transport.begin_init(Features::all());
    if !features.contains(Features::INDIRECT_DESCRIPTORS) {
        return Err(Error::Unsupported);
    }
    let [low, high] = [0, 4].map(|offset| transport.read_config_space::<u32>(offset));
    let sectors = u64::from(high?) << 32 | u64::from(low?);
    let queue = LendingQueue::new(&mut transport)?;
    transport.finish_init();

    let device: &_ = Box::leak(Box::new(BlockDevice {
        blocks: sectors / SECTORS_PER_BLOCK,
        features,
        transport: SpinLock::new(transport),
        queue: Mutex::new(queue),
        waiter: SpinLock::new(None),
        blocks_moved: Default::default(),
    }));
    interrupt::register(irq, "virtio-blk", move || {
        device.transport.lock().ack_interrupt();
        if let Some(waiter) = &*device.waiter.lock() {
            waiter.wake();
        }
    });
    crate::drivers::disk::register(device);
    Ok(())
}

impl BlockDevice {
    pub fn is_read_only(&self) -> bool {
        self.features.contains(Features::READ_ONLY)
    }

    /// Fills each piece from its block.
    pub fn read<'a>(&self, blocks: impl IntoIterator<Item = (u64, Piece<'a>)>) -> Result<()> {
        self.transfer(READ, &mut blocks.into_iter())
    }

    /// Writes each piece to its block. They last only after the next flush.
    pub fn write<'a>(&self, blocks: impl IntoIterator<Item = (u64, Piece<'a>)>) -> Result<()> {
        self.transfer(WRITE, &mut blocks.into_iter())
    }

    pub fn flush(&self) -> Result<()> {
        if !self.features.contains(Features::FLUSH) {
            return Ok(());
        }
        let pieces = Vec::new();
        self.submit(FLUSH, vec![Run { first: 0, pieces }])
    }

    fn transfer(&self, kind: u32, blocks: &mut dyn Iterator<Item = (u64, Piece)>) -> Result<()> {
        let mut runs = Vec::<Run>::new();
        for (block, piece) in blocks {
            if let Some(Run { first, pieces }) = runs.last_mut()
                && *first + pieces.len() as u64 == block
                && pieces.len() < MAX_RUN
            {
                pieces.push(piece);
                continue;
            }
            if runs.len() == BATCH {
                self.submit(kind, core::mem::take(&mut runs))?;
            }
            runs.push(Run {
                first: block,
                pieces: vec![piece],
            });
        }
        if runs.is_empty() {
            Ok(())
        } else {
            self.submit(kind, runs)
        }
    }

    /// Not even a fatal signal ends its sleep, since the device has the caller's buffers.
    fn submit(&self, kind: u32, runs: Vec<Run>) -> Result<()> {
        let header = |run: &Run| Header {
            kind,
            priority: 0,
            sector: run.first * SECTORS_PER_BLOCK,
        };
        let blocks: usize = runs.iter().map(|run| run.pieces.len()).sum();
        self.blocks_moved[usize::from(kind != READ)].fetch_add(blocks as u64, Relaxed);
        let headers: Vec<_> = runs.iter().map(header).collect();
        let mut statuses = vec![!STATUS_OK; runs.len()];
        let ends = headers.iter().zip(statuses.chunks_mut(1));
        let wrap = runs.into_iter().zip(ends).map(|(run, (header, status))| {
            let mut pieces = Vec::with_capacity(run.pieces.len() + 2);
            pieces.push(Piece::Give(header.as_bytes()));
            pieces.extend(run.pieces);
            pieces.push(Piece::Fill(status));
            pieces
        });
        let mut requests: Vec<_> = wrap.collect();

        let mut queue = self.queue.lock("blk_queue");
        *self.waiter.lock() = Some(task::current().to_arc());
        let sleep = || task::sleep_through_signals("io_schedule");
        let lent = queue.lend(&self.transport, &mut requests, sleep);
        *self.waiter.lock() = None;
        drop(requests);
        let is_done = lent.is_ok() && statuses.iter().all(|&status| status == STATUS_OK);
        is_done.then_some(()).ok_or(Errno::EIO)
    }
}
