//! The panel, through Linux's fbdev (`linux/fb.h`). Android: the fb HAL.

use sys::fs::File;
use sys::{Errno, Result};
use zerocopy::IntoBytes;

const FBIOGET_VSCREENINFO: u32 = 0x4600;
const FBIOGET_FSCREENINFO: u32 = 0x4602;

/// A panel of 32 bits a pixel. Writing rows to it is what sends them to the display.
pub struct Framebuffer {
    file: File,
    /// In pixels.
    pub width: i32,
    /// In pixels.
    pub height: i32,
    line_length: usize,
}

impl Framebuffer {
    /// The first frame buffer, under Android's name or Linux's.
    pub fn open() -> Result<Self> {
        let open = File::open_read_write;
        let file = open("/dev/graphics/fb0").or_else(|_| open("/dev/fb0"))?;
        let (mut variable, mut fixed) = ([0_u32; 40], [0_u32; 20]);
        // SAFETY: `fb_var_screeninfo` is 160 bytes and `fb_fix_screeninfo` 80, all of them numbers.
        unsafe {
            file.ioctl(FBIOGET_VSCREENINFO, &raw mut variable)?;
            file.ioctl(FBIOGET_FSCREENINFO, &raw mut fixed)?;
        }
        let [width, height, _, _, _, _, bits_per_pixel, ..] = variable;
        let sides = 1..=crate::MAX_SIDE as u32;
        if bits_per_pixel != 32 || !sides.contains(&width) || !sides.contains(&height) {
            return Err(Errno::EINVAL);
        }
        Ok(Self {
            file,
            width: width as i32,
            height: height as i32,
            line_length: fixed[12] as usize,
        })
    }

    /// Shows whole rows of pixels, from row `top` down.
    pub fn write_rows(&self, top: i32, pixels: &[u32]) -> Result<()> {
        let (bytes, row) = (pixels.as_bytes(), self.width as usize * 4);
        // Rows with no padding between them go in one piece.
        let piece = if self.line_length == row {
            bytes.len().max(1)
        } else {
            row
        };
        for (index, piece) in bytes.chunks(piece).enumerate() {
            let offset = (top as usize + index) * self.line_length;
            if self.file.write_at(piece, offset as u64)? != piece.len() {
                return Err(Errno::EIO);
            }
        }
        Ok(())
    }
}
