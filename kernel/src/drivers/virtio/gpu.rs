//! The screen as a frame buffer: `/dev/graphics/fb0`. Linux: `virtio_gpu`, through its fbdev.
//!
//! The pixels lie in our memory as blue, green, red and a spare byte. Writing to the file also
//! tells the host which rows to show again, so a small change is cheap. Android's compositor uses
//! DRM through a HAL instead. There is no `mmap`, as nothing would notice the changes.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use machine::virtio::{Queue, Transport};
use machine::{Frame, Irq, PAGE_SIZE, SpinLock};
use virtio_drivers::Error;
use virtio_drivers::transport::Transport as _;
use zerocopy::{FromBytes, IntoBytes};

use super::Features;
use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{Events, File, Io, Readiness, UserBuffer, seek_target};
use crate::memory::{UserAddr, fetch_absent};
use crate::{boot, drivers, interrupt};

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
/// How many pixels a side of the screen may be asked to have.
const SIDES: RangeInclusive<u32> = 200..=4096;

const FBIOGET_VSCREENINFO: u32 = 0x4600;
const FBIOGET_FSCREENINFO: u32 = 0x4602;

struct Gpu {
    transport: Transport,
    commands: Queue,
}

struct Screen {
    gpu: SpinLock<Gpu>,
    width: u32,
    height: u32,
    pages: Vec<Frame>,
    readiness: Readiness,
}

struct FrameBuffer {
    screen: Arc<Screen>,
    position: SpinLock<u64>,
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

/// `video=WIDTHxHEIGHT`, which is the simplest form of Linux's option.
fn size_on_command_line() -> Option<(u32, u32)> {
    let text = boot::option(drivers::command_line(), "video")?;
    let side = |digits: &str| digits.parse().ok().filter(|side| SIDES.contains(side));
    let sides = text.split_once('x');
    let size = sides.and_then(|(width, height)| side(width).zip(side(height)));
    if size.is_none() {
        let (least, most) = SIDES.into_inner();
        log::warn!("Ignoring video={text}: it must be WIDTHxHEIGHT, each from {least} to {most}");
    }
    size
}

pub fn start(mut transport: Transport, irq: Irq) -> virtio_drivers::Result {
    transport.begin_init(Features::VERSION_1);
    let commands = Queue::new(&mut transport, 0)?;
    transport.finish_init();
    let mut gpu = Gpu {
        transport,
        commands,
    };

    let (width, height) = match size_on_command_line() {
        Some(size) => size,
        None => gpu.preferred_size()?,
    };
    let count = (4 * width as usize * height as usize).div_ceil(PAGE_SIZE);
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
    let screen = Arc::new(Screen {
        gpu,
        width,
        height,
        pages,
        readiness,
    });
    for name in ["graphics/fb0", "fb0"] {
        let screen = screen.clone();
        device::register(name, DeviceNumber(29, 0), 0o600, move |_| {
            Ok(FrameBuffer {
                screen: screen.clone(),
                position: SpinLock::new(0),
            })
        });
    }
    interrupt::register(irq, move || {
        screen.gpu.lock().transport.ack_interrupt();
        screen.readiness.notify(Events::OUT);
    });
    Ok(())
}

impl Screen {
    fn stride(&self) -> usize {
        4 * self.width as usize
    }

    fn size(&self) -> usize {
        self.stride() * self.height as usize
    }

    /// Has the host show the rows that hold these bytes. It waits only if the host is far behind.
    fn flush(&self, bytes: Range<usize>) -> Result<()> {
        let top = (bytes.start / self.stride()) as u32;
        let (width, rows) = (self.width, bytes.end.div_ceil(self.stride()) as u32 - top);
        self.readiness.retry(
            "fb_flush",
            Events::OUT,
            Io {
                flags: 0,
                offset: None,
            },
            || {
                let mut gpu = self.gpu.lock();
                while gpu.commands.finished().is_some() {}
                if gpu.commands.room() < 2 {
                    return Err(Errno::EAGAIN);
                }
                let offset = top * self.stride() as u32;
                gpu.send(
                    TRANSFER_TO_HOST_2D,
                    &[0, top, width, rows, offset, 0, RESOURCE, 0],
                    HEADER,
                )
                .and_then(|()| {
                    gpu.send(RESOURCE_FLUSH, &[0, top, width, rows, RESOURCE, 0], HEADER)
                })
                .map_err(|_| Errno::EIO)
            },
        )
    }
}

impl FrameBuffer {
    /// Calls `copy` for each page's part of up to `len` bytes, and returns which bytes those were.
    fn transfer(
        &self,
        len: usize,
        io: Io,
        mut copy: impl FnMut(&Frame, usize, usize) -> Result<usize>,
    ) -> Result<Range<usize>> {
        let (mut position, size) = (self.position.lock(), self.screen.size());
        let start = (io.offset.unwrap_or(*position) as usize).min(size);
        let (mut at, end) = (start, size.min(start + len));
        while at < end {
            let len = (PAGE_SIZE - at % PAGE_SIZE).min(end - at);
            match copy(&self.screen.pages[at / PAGE_SIZE], at % PAGE_SIZE, len) {
                Err(Errno::EABSENT) => position.unlocked(fetch_absent)?,
                copied => at += copied?,
            }
        }
        if io.offset.is_none() {
            *position = end as u64;
        }
        Ok(start..end)
    }
}

impl File for FrameBuffer {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        Ok(self
            .transfer(buffer.len(), io, |page, at, len| {
                buffer.put_frame(page, at, len)
            })?
            .len())
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let written = self.transfer(buffer.len(), io, |page, at, len| {
            buffer.take_frame(page, at, len)
        })?;
        match written.len() {
            0 if buffer.is_empty() => Ok(0),
            0 => Err(Errno::ENOSPC),
            len => self.screen.flush(written).map(|()| len),
        }
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut position = self.position.lock();
        *position = seek_target(*position, self.screen.size() as u64, offset, whence)?;
        Ok(*position)
    }

    fn has_position(&self) -> bool {
        true
    }

    /// The structures are those of `linux/fb.h`, as words.
    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        const VISUAL_TRUECOLOR: u32 = 2;
        let Screen { width, height, .. } = *self.screen;
        let mut words = [0; 40];
        let len = match request {
            FBIOGET_VSCREENINFO => {
                words[..8].copy_from_slice(&[width, height, width, height, 0, 0, 32, 0]);
                // The lowest bit, the width and the bit order of red, green and blue.
                words[8..17].copy_from_slice(&[16, 8, 0, 8, 8, 0, 0, 8, 0]);
                40
            }
            FBIOGET_FSCREENINFO => {
                words.as_mut_bytes()[..10].copy_from_slice(b"virtio_gpu");
                words[6] = self.screen.size() as u32;
                words[9] = VISUAL_TRUECOLOR;
                words[12] = self.screen.stride() as u32;
                20
            }
            _ => return Err(Errno::ENOTTY),
        };
        argument.write_bytes(words[..len].as_bytes()).map(|()| 0)
    }
}
