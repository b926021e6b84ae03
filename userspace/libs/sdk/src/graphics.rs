//! Pictures. Android: `Bitmap`, `BitmapFactory` and `Drawable`.

use alloc::sync::Arc;
use app_abi::{Sink, table};
use content::Drawable;

use crate::view::{Color, View, badge, drawing, icons, image};
use crate::{Error, Result};

/// Pixels that the runtime holds, for [`image`]. Clones share them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap(Arc<Held>);

#[derive(Debug, PartialEq, Eq)]
struct Held {
    id: i32,
    size: [i32; 2],
}

impl Bitmap {
    /// Reads a PNG file of at most 2048 pixels a side.
    pub fn decode(png: &[u8]) -> Result<Self> {
        Self::make([0; 2], |size, why| {
            (table().decode_bitmap)(png.into(), size, why)
        })
    }

    /// Copies rows of premultiplied B, G, R, A.
    pub fn from_pixels(width: i32, height: i32, pixels: &[u8]) -> Result<Self> {
        let create = table().create_bitmap;
        Self::make([width, height], |size, why| {
            create(pixels.into(), size, why)
        })
    }

    fn make(mut size: [i32; 2], call: impl FnOnce(&mut [i32; 2], Sink) -> i32) -> Result<Self> {
        match Sink::collect_text(|why| call(&mut size, why)) {
            (0, why) => Err(Error::IllegalArgument(why)),
            (id, _) => Ok(Self(Arc::new(Held { id, size }))),
        }
    }

    /// In pixels.
    pub fn width(&self) -> i32 {
        self.0.size[0]
    }

    /// In pixels.
    pub fn height(&self) -> i32 {
        self.0.size[1]
    }

    pub(crate) fn id(&self) -> i32 {
        self.0.id
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        (table().free_bitmap)(self.id);
    }
}

/// An app's icon, ready to show. One that is missing or broken becomes the default one.
#[derive(Clone, Debug, Default)]
pub struct Picture(Form);

#[derive(Clone, Debug, Default)]
enum Form {
    #[default]
    Default,
    Bitmap(Bitmap),
    Vector(Arc<Drawable>),
}

impl Picture {
    /// Decodes what the package manager gave.
    pub fn new(drawable: Option<Drawable>) -> Self {
        Self(match drawable {
            Some(icon) if !icon.png.is_empty() => {
                Bitmap::decode(&icon.png).map_or(Form::Default, Form::Bitmap)
            }
            Some(icon) if icon.viewport > 0 && !icon.paths.is_empty() => Form::Vector(icon.into()),
            _ => Form::Default,
        })
    }

    /// A square view of it.
    pub fn view<A>(&self, side: i32) -> View<A> {
        let view = match &self.0 {
            Form::Default => badge(icons::APPS).padding(side / 4),
            Form::Bitmap(bitmap) => image(bitmap),
            Form::Vector(icon) => icon
                .paths
                .iter()
                .fold(drawing(icon.viewport), |view, path| {
                    let (fill, stroke) = (Color(path.fill_color), Color(path.stroke_color));
                    let is_stroked = stroke.alpha() > 0 && path.stroke_width > 0.0;
                    view.when(fill.alpha() > 0, |view| view.fill_path(&path.data, fill))
                        .when(is_stroked, |view| {
                            view.stroke_path(&path.data, stroke, path.stroke_width)
                        })
                }),
        };
        view.size(side)
    }
}
