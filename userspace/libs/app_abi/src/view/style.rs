//! Sizes, alignments and colours. Android: `LayoutParams`, `Gravity` and `Color`.

/// How wide or how high a view wants to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// As its content needs: Android's `wrap_content`.
    #[default]
    Wrap,
    /// As its parent allows: Android's `match_parent`.
    Fill,
    /// This many dp.
    Exact(i32),
}

impl From<i32> for Size {
    fn from(dp: i32) -> Self {
        Self::Exact(dp)
    }
}

/// Where something goes along one axis when there is room to spare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// At the left, or at the top.
    #[default]
    Start,
    /// In the middle.
    Center,
    /// At the right, or at the bottom.
    End,
}

impl Align {
    /// How much of `spare` room comes before the thing.
    pub const fn lead(self, spare: i32) -> i32 {
        match self {
            Self::Start => 0,
            Self::Center => spare / 2,
            Self::End => spare,
        }
    }
}

/// A colour, as `0xAARRGGBB`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color(pub u32);

impl Color {
    /// Draws nothing.
    pub const TRANSPARENT: Self = Self(0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(0xffffff);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0);

    /// The opaque colour `0xRRGGBB`.
    pub const fn rgb(rgb: u32) -> Self {
        Self(rgb).with_alpha(0xff)
    }

    /// The same colour at another opacity, from 0 (none) to 255 (full).
    pub const fn with_alpha(self, alpha: u8) -> Self {
        Self(self.0 & 0xff_ffff | (alpha as u32) << 24)
    }

    /// Its opacity.
    pub const fn alpha(self) -> u8 {
        (self.0 >> 24) as u8
    }
}
