//! An icon, as it travels between processes. Android: `Icon`, and `VectorDrawable`.

use alloc::{string::String, vec::Vec};
use parcel::parcelable;

parcelable! {
    /// A PNG, or else outlines that stay sharp at any size.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct Drawable {
        /// The bytes of a PNG file; empty for a vector.
        pub png: Vec<u8>,
        /// The side of the square that the paths are drawn in, in their units.
        pub viewport: i32,
        /// The outlines, the last in front.
        pub paths: Vec<VectorPath>,
    }
}

parcelable! {
    /// A `<path>` of a vector drawable. Colours are 0xAARRGGBB, and 0 draws nothing.
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct VectorPath {
        /// SVG path data.
        pub data: String,
        /// What its inside is filled with.
        pub fill_color: u32,
        /// What its outline is drawn with.
        pub stroke_color: u32,
        /// The width of the pen, in the viewport's units.
        pub stroke_width: f32,
    }
}

impl Drawable {
    /// The picture in a PNG file.
    pub fn png(png: Vec<u8>) -> Self {
        Self {
            png,
            ..Self::default()
        }
    }

    /// Outlines in a square of `viewport` units.
    pub fn vector(viewport: i32, paths: Vec<VectorPath>) -> Self {
        Self {
            png: Vec::new(),
            viewport,
            paths,
        }
    }
}
