//! The composed picture, and its way to the panel. Android: `DisplayDevice` and `HWComposer`.

use alloc::{string::String, vec, vec::Vec};
use content::Rect;
use core::fmt::{self, Write};
use hal::Framebuffer;
use hal::Projection;

use crate::compose::{self, Layer, scale};

/// The size of the picture on a machine with no frame buffer.
const HEADLESS: (i32, i32) = (480, 800);
/// How many rows are turned or dimmed at a time.
const BAND: usize = 100;

pub struct Display {
    panel: Option<Framebuffer>,
    pub projection: Projection,
    pub brightness: u8,
    pub picture: Vec<u32>,
    frames: u64,
    pixels_drawn: u64,
}

impl Display {
    pub fn open() -> Self {
        let panel = Framebuffer::open();
        let (width, height) = panel
            .as_ref()
            .map_or(HEADLESS, |panel| (panel.width, panel.height));
        match &panel {
            Ok(_) => log::info!("Composing on the frame buffer: {width}x{height}"),
            Err(error) => log::info!("Composing {width}x{height} in memory (/dev/fb0: {error})"),
        }
        Self {
            panel: panel.ok(),
            projection: Projection::identity((width, height)),
            brightness: u8::MAX,
            picture: vec![0; (width * height) as usize],
            frames: 0,
            pixels_drawn: 0,
        }
    }

    pub fn has_panel(&self) -> bool {
        self.panel.is_some()
    }

    pub fn bounds(&self) -> Rect {
        let (width, height) = self.projection.logical;
        Rect::at(0, 0, width, height)
    }

    pub fn project(&mut self, logical: (i32, i32), rotation: i32) {
        self.projection = Projection {
            logical,
            rotation,
            ..self.projection
        };
        self.picture.resize((logical.0 * logical.1) as usize, 0);
    }

    /// Redraws the damage, and sends the rows that it touches to the panel.
    pub fn draw(&mut self, layers: &[Layer], damage: &[Rect]) {
        let bounds = self.bounds();
        let patches = damage.iter().map(|patch| patch.intersect(bounds));
        let mut patches: Vec<_> = patches.filter(|patch| !patch.is_empty()).collect();
        for &patch in &patches {
            compose::compose(&mut self.picture, bounds.width(), layers, patch);
            self.pixels_drawn += (patch.width() * patch.height()) as u64;
        }
        self.frames += u64::from(!patches.is_empty());
        let Some(panel) = &self.panel else { return };
        if !self.is_straight() {
            patches.truncate(1);
            patches.fill(Rect::at(0, 0, panel.width, panel.height));
        }
        for patch in patches {
            if let Err(error) = self.post_framebuffer(panel, patch.top, patch.bottom) {
                log::error!("Cannot write to the frame buffer: {error}");
            }
        }
    }

    fn is_straight(&self) -> bool {
        self.projection == Projection::identity(self.projection.panel)
    }

    fn post_framebuffer(&self, panel: &Framebuffer, top: i32, bottom: i32) -> sys::Result<()> {
        let rows = |top, bottom| {
            &self.picture[(top * panel.width) as usize..(bottom * panel.width) as usize]
        };
        if self.is_straight() && self.brightness == u8::MAX {
            return panel.write_rows(top, rows(top, bottom));
        }
        let mut band = Vec::new();
        for top in (top..bottom).step_by(BAND) {
            let bottom = bottom.min(top + BAND as i32);
            band.clear();
            if self.is_straight() {
                band.extend_from_slice(rows(top, bottom));
            } else {
                self.project_rows(top..bottom, &mut band);
            }
            let backlight = u32::from(self.brightness);
            band.iter_mut()
                .for_each(|pixel| *pixel = scale(*pixel, backlight) | 0xff00_0000);
            panel.write_rows(top, &band)?;
        }
        Ok(())
    }

    /// A column of the panel settles one of the picture's coordinates, and a row the other.
    fn project_rows(&self, rows: core::ops::Range<i32>, band: &mut Vec<u32>) {
        let (width, height) = self.projection.logical;
        let across = |(x, _): (i32, i32)| (0..width).contains(&x).then_some(x as usize);
        let down = |(_, y): (i32, i32)| (0..height).contains(&y).then(|| (y * width) as usize);
        let upright = self.projection.rotation % 2 == 0;
        let offset = |point, is_across| {
            if is_across {
                across(point)
            } else {
                down(point)
            }
        };
        let column = |x| offset(self.projection.to_logical(x, 0), upright);
        let columns: Vec<_> = (0..self.projection.panel.0).map(column).collect();
        for y in rows {
            let row = offset(self.projection.to_logical(0, y), !upright);
            let pixel = |column: &Option<usize>| Some(self.picture[row? + (*column)?]);
            band.extend(columns.iter().map(|column| pixel(column).unwrap_or(0)));
        }
    }

    pub fn dump(&self, out: &mut String) -> fmt::Result {
        let Projection {
            panel,
            logical,
            rotation,
        } = self.projection;
        let kind = if self.has_panel() {
            "frame buffer"
        } else {
            "memory"
        };
        writeln!(out, "Display: {}x{} ({kind})", panel.0, panel.1)?;
        let ((width, height), brightness) = (logical, self.brightness);
        writeln!(
            out,
            "  size={width}x{height} rotation={rotation} brightness={brightness}"
        )?;
        writeln!(out, "  frames={} pixels={}", self.frames, self.pixels_drawn)
    }
}
