//! Something to draw on. Android: `Surface`, the producer's end of a `BufferQueue`.
//!
//! Two buffers take turns, so the compositor never sees half a frame. The second is made only when
//! there is a second frame. A buffer is one frame behind, so it also redraws that frame's damage.

use app_abi::view::Rect;
use core::mem;
use hal::GraphicBuffer;
use interfaces::IGraphicBufferProducer;
use parcel::{Error, Result, Strong};
use widgets::Canvas;

/// The drawing end of one of the compositor's surfaces.
pub struct Surface {
    producer: Strong<dyn IGraphicBufferProducer>,
    bounds: Rect,
    buffers: [Option<GraphicBuffer>; 2],
    next: usize,
    last_damage: Rect,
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
        }
    }

    /// Its width and height.
    pub fn size(&self) -> (i32, i32) {
        (self.bounds.width(), self.bounds.height())
    }

    /// Shows a frame that differs from the last only in `damage`. `draw` must paint all of the
    /// area that it is given. Android: `lockCanvas` and `unlockCanvasAndPost`.
    pub fn post(
        &mut self,
        damage: Rect,
        opaque: bool,
        draw: impl FnOnce(&mut Canvas, Rect),
    ) -> Result<()> {
        let (width, height) = self.size();
        let mut area = damage.union(mem::replace(&mut self.last_damage, damage));
        let buffer = match &mut self.buffers[self.next] {
            Some(buffer) => buffer,
            empty => {
                let allocated = GraphicBuffer::allocate(width, height);
                let (buffer, file) = allocated.map_err(|errno| Error::Status(-errno.0))?;
                (self.producer).attach_buffer(self.next as i32, &binder::file::wrap(file))?;
                area = self.bounds;
                empty.insert(buffer)
            }
        };
        draw(&mut Canvas::new(buffer.pixels_mut(), width as usize), area);
        (self.producer).queue_buffer(self.next as i32, &damage, opaque)?;
        self.next ^= 1;
        Ok(())
    }
}
