//! The usual screen. Linux: `virtio_gpu`, of which this is the part that its fbdev needs.
//!
//! The host keeps a picture of its own, and copies from our pages the rows that we name.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use machine::virtio::{Queue, Transport};
use machine::{Frame, Irq, PAGE_SIZE, SpinLock};
use virtio_drivers::Error;
use virtio_drivers::transport::Transport as _;
use zerocopy::{FromBytes, IntoBytes};

use super::Features;
use crate::drivers::framebuffer::{self, Display, Picture};
use crate::errno::{Errno, Result};
use crate::fs::{Events, Io, Readiness};
use crate::interrupt;

// Commands, from section 5.7.6 of the virtio specification.
const GET_DISPLAY_INFO: u32 = 0x100;
const RESOURCE_CREATE_2D: u32 = 0x101;
const SET_SCANOUT: u32 = 0x103;
const RESOURCE_FLUSH: u32 = 0x104;
const TRANSFER_TO_HOST_2D: u32 = 0x105;
const RESOURCE_ATTACH_BACKING: u32 = 0x106;
const REPLY_OK: Range<u32> = 0x1100..0x1200;
const FORMAT_B8G8R8X8: u32 = 2;
/// The words in a command's or a reply's header, and in the longest reply.
const HEADER: usize = 6;
const DISPLAY_INFO: usize = HEADER + 16 * 6;
/// The name of our one picture.
const RESOURCE: u32 = 1;

struct Gpu {
    transport: Transport,
    commands: Queue,
}

struct Screen {
    gpu: SpinLock<Gpu>,
    readiness: Readiness,
}

impl Gpu {
    fn send(
        &mut self,
        command: u32,
        arguments: &[u32],
        reply_words: usize,
    ) -> virtio_drivers::Result {
        let request = [[command, 0, 0, 0, 0, 0].as_bytes(), arguments.as_bytes()].concat();
        self.commands
            .submit(&mut self.transport, request, vec![0; 4 * reply_words])
    }

    /// Sends a command and spins until the answer, as only the start may.
    fn call(&mut self, command: u32, arguments: &[u32]) -> virtio_drivers::Result<Vec<u8>> {
        self.send(command, arguments, DISPLAY_INFO)?;
        while !self.commands.has_finished() {
            core::hint::spin_loop();
        }
        let is_ok = |reply: &Vec<u8>| {
            u32::read_from_prefix(reply).is_ok_and(|(kind, _)| REPLY_OK.contains(&kind))
        };
        self.commands.finished().filter(is_ok).ok_or(Error::IoError)
    }

    /// The size that the host suggests. Once it has opened a window, that is the window's size.
    fn preferred_size(&mut self) -> virtio_drivers::Result<(u32, u32)> {
        let info = self.call(GET_DISPLAY_INFO, &[])?;
        let ([.., width, height], _) =
            <[u32; HEADER + 4]>::read_from_prefix(&info).map_err(|_| Error::IoError)?;
        Ok((width, height))
    }
}

pub fn start(mut transport: Transport, irq: Irq) -> virtio_drivers::Result {
    transport.begin_init(Features::VERSION_1);
    let commands = Queue::new(&mut transport, 0)?;
    transport.finish_init();
    let mut gpu = Gpu {
        transport,
        commands,
    };

    let (width, height) = match framebuffer::size_on_command_line() {
        Some(size) => size,
        None => gpu.preferred_size()?,
    };
    let count = Picture::pages_for(width, height);
    let pages: core::result::Result<Vec<_>, _> = (0..count).map(|_| Frame::zeroed()).collect();
    let pages = pages.map_err(|_| Error::DmaError)?;
    let mut backing = vec![RESOURCE, count as u32];
    for address in pages.iter().map(|page| page.address().0) {
        backing.extend([address as u32, (address >> 32) as u32, PAGE_SIZE as u32, 0]);
    }
    gpu.call(
        RESOURCE_CREATE_2D,
        &[RESOURCE, FORMAT_B8G8R8X8, width, height],
    )?;
    gpu.call(RESOURCE_ATTACH_BACKING, &backing)?;
    gpu.call(SET_SCANOUT, &[0, 0, width, height, 0, RESOURCE])?;

    let (gpu, readiness) = (SpinLock::new(gpu), Readiness::new());
    let screen = Arc::new(Screen { gpu, readiness });
    let picture = Picture {
        width,
        height,
        pages,
    };
    framebuffer::register(picture, screen.clone());
    interrupt::register(irq, "virtio-gpu", move || {
        screen.gpu.lock().transport.ack_interrupt();
        screen.readiness.notify(Events::OUT);
    });
    Ok(())
}

impl Display for Screen {
    const NAME: &str = "virtio_gpu";

    /// It waits only if the host is far behind.
    fn flush(&self, picture: &Picture, rows: Range<u32>) -> Result<()> {
        let area = [0, rows.start, picture.width, rows.len() as u32];
        let offset = rows.start * picture.stride() as u32;
        let io = Io {
            flags: 0,
            offset: None,
        };
        self.readiness.retry("fb_flush", Events::OUT, io, || {
            let mut gpu = self.gpu.lock();
            while gpu.commands.finished().is_some() {}
            if gpu.commands.room() < 2 {
                return Err(Errno::EAGAIN);
            }
            let mut send = |command, rest: &[u32]| {
                let sent = gpu.send(command, &[&area, rest].concat(), HEADER);
                sent.map_err(|_| Errno::EIO)
            };
            send(TRANSFER_TO_HOST_2D, &[offset, 0, RESOURCE, 0])?;
            send(RESOURCE_FLUSH, &[RESOURCE, 0])
        })
    }
}
