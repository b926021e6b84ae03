//! Something to draw on. Android: `Surface`, the producer's end of a `BufferQueue`.
//!
//! Two buffers take turns, so the compositor never sees half a frame. The second is made only when
//! there is a second frame. A buffer is one frame behind, so it also redraws that frame's damage.

use core::mem;
use graphics::{Canvas, DisplayList, Rect, with_fonts};
use hal::GraphicBuffer;
use interfaces::IGraphicBufferProducer;
use parcel::{Result, Strong};

use crate::connection::status;

/// The drawing end of one of the compositor's surfaces.
pub struct Surface {
    producer: Strong<dyn IGraphicBufferProducer>,
    bounds: Rect,
    buffers: [Option<GraphicBuffer>; 2],
    next: usize,
    last_damage: Rect,
    /// The frame on show, if it came from a list.
    shown: Option<DisplayList>,
}

impl Surface {
    /// Takes a surface that was made with this size.
    pub fn new(producer: Strong<dyn IGraphicBufferProducer>, width: i32, height: i32) -> Self {
        Self {
            producer,
            bounds: Rect::at(0, 0, width, height),
            buffers: [None, None],
            next: 0,
            last_damage: Rect::default(),
            shown: None,
        }
    }

    /// All of it, from its own corner.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Shows `list`, by drawing only where it differs from the last one.
    pub fn show(&mut self, list: DisplayList) -> Result<()> {
        let damage = match self.shown.take() {
            Some(shown) => list.damage_since(&shown).intersect(self.bounds),
            None => self.bounds,
        };
        if !damage.is_empty() {
            self.post(damage, list.is_opaque_over(self.bounds), |canvas, area| {
                with_fonts(|fonts| list.replay(canvas, area, fonts));
            })?;
        }
        self.shown = Some(list);
        Ok(())
    }

    /// Shows a frame that differs from the last only in `damage`. `draw` must paint all of the
    /// area that it is given. Android: `lockCanvas` and `unlockCanvasAndPost`.
    pub fn post(
        &mut self,
        damage: Rect,
        opaque: bool,
        draw: impl FnOnce(&mut Canvas, Rect),
    ) -> Result<()> {
        self.shown = None;
        let (width, height) = (self.bounds.width(), self.bounds.height());
        let mut area = damage.union(mem::replace(&mut self.last_damage, damage));
        let buffer = match &mut self.buffers[self.next] {
            Some(buffer) => buffer,
            empty => {
                let allocated = GraphicBuffer::allocate(width, height);
                let (buffer, file) = allocated.map_err(status)?;
                let file = binder::file::wrap(file);
                self.producer.attach_buffer(self.next as i32, &file)?;
                area = self.bounds;
                empty.insert(buffer)
            }
        };
        draw(&mut Canvas::new(buffer.pixels_mut(), width as usize), area);
        self.producer
            .queue_buffer(self.next as i32, &damage, opaque)?;
        self.next ^= 1;
        Ok(())
    }
}
