//! The screen as a frame buffer: `/dev/graphics/fb0`. Linux: `fbmem.c`.
//!
//! The pixels lie in our memory as blue, green, red and a spare byte. Writing to the file also
//! tells the [`Display`] which rows to show again, so a small change is cheap. Android's compositor
//! uses DRM through a HAL instead. There is no `mmap`, as nothing would notice the changes.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use machine::{Frame, PAGE_SIZE, SpinLock};
use zerocopy::IntoBytes;

use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{File, Io, UserBuffer, seek_target};
use crate::memory::{UserAddr, fetch_absent};
use crate::{boot, drivers};

/// How many pixels a side of the screen may be asked to have.
const SIDES: RangeInclusive<u32> = 200..=4096;

const FBIOGET_VSCREENINFO: u32 = 0x4600;
const FBIOGET_FSCREENINFO: u32 = 0x4602;

static EXISTS: AtomicBool = AtomicBool::new(false);

/// The device that shows the pixels.
pub trait Display: Send + Sync + 'static {
    /// Its name, of up to 15 bytes.
    const NAME: &str;

    /// These rows have changed. It may sleep.
    fn flush(&self, picture: &Picture, rows: Range<u32>) -> Result<()>;
}

/// The pixels.
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pages: Vec<Frame>,
}

impl Picture {
    pub fn pages_for(width: u32, height: u32) -> usize {
        (4 * width as usize * height as usize).div_ceil(PAGE_SIZE)
    }

    /// The bytes in a row.
    pub fn stride(&self) -> usize {
        4 * self.width as usize
    }

    fn size(&self) -> usize {
        self.stride() * self.height as usize
    }
}

/// One open file.
struct FrameBuffer<D> {
    picture: Arc<Picture>,
    display: Arc<D>,
    position: SpinLock<u64>,
}

/// `video=WIDTHxHEIGHT`, which is the simplest form of Linux's option.
pub fn size_on_command_line() -> Option<(u32, u32)> {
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

pub fn register<D: Display>(picture: Picture, display: Arc<D>) {
    EXISTS.store(true, Relaxed);
    let picture = Arc::new(picture);
    for name in ["graphics/fb0", "fb0"] {
        let (picture, display) = (picture.clone(), display.clone());
        device::register(name, DeviceNumber(29, 0), 0o600, move |_| {
            Ok(FrameBuffer {
                picture: picture.clone(),
                display: display.clone(),
                position: SpinLock::new(0),
            })
        });
    }
}

pub fn exists() -> bool {
    EXISTS.load(Relaxed)
}

impl<D: Display> FrameBuffer<D> {
    /// Calls `copy` for each page's part of up to `len` bytes, and returns which bytes those were.
    fn transfer(
        &self,
        len: usize,
        io: Io,
        mut copy: impl FnMut(&Frame, usize, usize) -> Result<usize>,
    ) -> Result<Range<usize>> {
        let (mut position, size) = (self.position.lock(), self.picture.size());
        let start = (io.offset.unwrap_or(*position) as usize).min(size);
        let (mut at, end) = (start, size.min(start + len));
        while at < end {
            let len = (PAGE_SIZE - at % PAGE_SIZE).min(end - at);
            match copy(&self.picture.pages[at / PAGE_SIZE], at % PAGE_SIZE, len) {
                Err(Errno::EABSENT) => position.unlocked(fetch_absent)?,
                copied => at += copied?,
            }
        }
        if io.offset.is_none() {
            *position = end as u64;
        }
        Ok(start..end)
    }

    /// Has the rows shown that hold these bytes.
    fn flush(&self, bytes: Range<usize>) -> Result<()> {
        let stride = self.picture.stride();
        let rows = (bytes.start / stride) as u32..bytes.end.div_ceil(stride) as u32;
        self.display.flush(&self.picture, rows)
    }
}

impl<D: Display> File for FrameBuffer<D> {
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
            len => self.flush(written).map(|()| len),
        }
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut position = self.position.lock();
        *position = seek_target(*position, self.picture.size() as u64, offset, whence)?;
        Ok(*position)
    }

    fn has_position(&self) -> bool {
        true
    }

    /// The structures are those of `linux/fb.h`, as words.
    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        const VISUAL_TRUECOLOR: u32 = 2;
        let Picture { width, height, .. } = *self.picture;
        let mut words = [0; 40];
        let len = match request {
            FBIOGET_VSCREENINFO => {
                words[..8].copy_from_slice(&[width, height, width, height, 0, 0, 32, 0]);
                // The lowest bit, the width and the bit order of red, green and blue.
                words[8..17].copy_from_slice(&[16, 8, 0, 8, 8, 0, 0, 8, 0]);
                40
            }
            FBIOGET_FSCREENINFO => {
                words.as_mut_bytes()[..D::NAME.len()].copy_from_slice(D::NAME.as_bytes());
                words[6] = self.picture.size() as u32;
                words[9] = VISUAL_TRUECOLOR;
                words[12] = self.picture.stride() as u32;
                20
            }
            _ => return Err(Errno::ENOTTY),
        };
        argument.write_bytes(words[..len].as_bytes()).map(|()| 0)
    }
}
