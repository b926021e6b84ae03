//! A screen that is only a piece of RAM, which QEMU looks at whenever it likes: `-device ramfb`.
//! Linux has no driver for it: the firmware sets it up, and leaves it as a `simple-framebuffer`.
//!
//! It raises no interrupt and gives no answer, which is why a run that has it can be replayed.
//! It is told where the pixels are through fw_cfg, QEMU's files for firmware
//! (`docs/specs/fw_cfg.rst` in its source). All numbers there are big-endian.

use alloc::vec::Vec;
use core::sync::atomic::{Ordering::SeqCst, fence};

use machine::{Frame, Mmio};

use super::framebuffer::{self, Display, Picture};
use crate::errno::{Errno, Result};

/// The register that takes a request's address. Writing its second half starts the request.
const DMA_ADDRESS: usize = 16;
// A request's control word, whose upper half has the key of the item that it selects.
const ERROR: u32 = 1 << 0;
const READ: u32 = 1 << 1;
const SELECT: u32 = 1 << 3;
const WRITE: u32 = 1 << 4;
/// The item that lists the files: their count, and for each its size, its key and its name.
const DIRECTORY: u16 = 0x19;
const ENTRY_SIZE: usize = 64;
/// A request is followed in its page by its bytes.
const REQUEST_SIZE: usize = 16;

/// The size without `video=`, since this device has none to suggest.
const DEFAULT_SIZE: (u32, u32) = (480, 800);

struct FwCfg {
    registers: Mmio,
    page: Frame,
}

impl FwCfg {
    /// Reads into `bytes` or writes from them: at the start of an item, or after the last transfer.
    fn transfer(&self, direction: u32, item: Option<u16>, bytes: &mut [u8]) -> Result<()> {
        let control = direction | item.map_or(0, |key| u32::from(key) << 16 | SELECT);
        let (page, address) = (&self.page, self.page.address().0);
        page.write(0, &control.to_be_bytes());
        page.write(4, &(bytes.len() as u32).to_be_bytes());
        page.write(8, &(address + REQUEST_SIZE).to_be_bytes());
        page.write(REQUEST_SIZE, bytes);
        fence(SeqCst);
        let [high, low] = [address >> 32, address].map(|half| (half as u32).to_be());
        self.registers.write(DMA_ADDRESS, high);
        // QEMU has carried the request out by the time that this write ends.
        self.registers.write(DMA_ADDRESS + 4, low);
        fence(SeqCst);
        let mut outcome = [0; 4];
        page.read(0, &mut outcome);
        page.read(REQUEST_SIZE, bytes);
        match u32::from_be_bytes(outcome) & ERROR {
            0 => Ok(()),
            _ => Err(Errno::EIO),
        }
    }

    /// The key of the file with this name.
    fn find(&self, name: &[u8]) -> Result<Option<u16>> {
        let (mut count, mut entry) = ([0; 4], [0; ENTRY_SIZE]);
        self.transfer(READ, Some(DIRECTORY), &mut count)?;
        for _ in 0..u32::from_be_bytes(count) {
            self.transfer(READ, None, &mut entry)?;
            if entry[8..].split(|&byte| byte == 0).next() == Some(name) {
                return Ok(Some(u16::from_be_bytes([entry[4], entry[5]])));
            }
        }
        Ok(None)
    }
}

struct Ramfb;

impl Display for Ramfb {
    const NAME: &str = "ramfb";

    fn flush(&self, _: &Picture, _rows: core::ops::Range<u32>) -> Result<()> {
        Ok(())
    }
}

/// Makes it the screen, if the machine has one.
pub fn start(registers: Mmio) -> Result<()> {
    let page = Frame::zeroed()?;
    let fw_cfg = FwCfg { registers, page };
    let Some(file) = fw_cfg.find(b"etc/ramfb")? else {
        return Ok(());
    };
    let (width, height) = framebuffer::size_on_command_line().unwrap_or(DEFAULT_SIZE);
    let picture = Picture {
        width,
        height,
        pages: Frame::contiguous(Picture::pages_for(width, height))?,
    };
    // The format is DRM's name for blue, green, red and a spare byte. There are no flags.
    let format = u32::from_le_bytes(*b"XR24");
    let words = [format, 0, width, height, picture.stride() as u32];
    let mut settings = Vec::from(picture.pages[0].address().0.to_be_bytes());
    settings.extend(words.into_iter().flat_map(u32::to_be_bytes));
    fw_cfg.transfer(WRITE, Some(file), &mut settings)?;
    framebuffer::register(picture, Ramfb.into());
    Ok(())
}
