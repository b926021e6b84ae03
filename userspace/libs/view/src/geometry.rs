//! Rectangles, sizes and colours. Android: `Rect`, `LayoutParams`, `Gravity` and `Color`.

use core::fmt;

/// A rectangle that holds its left and top edges, but not its right and bottom ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// One past the last column.
    pub right: i32,
    /// One past the last row.
    pub bottom: i32,
}

impl Rect {
    /// The rectangle of this size whose top left corner is at `left`, `top`.
    pub const fn at(left: i32, top: i32, width: i32, height: i32) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    /// The number of columns.
    pub const fn width(self) -> i32 {
        self.right - self.left
    }

    /// The number of rows.
    pub const fn height(self) -> i32 {
        self.bottom - self.top
    }

    /// The point in the middle.
    pub const fn center(self) -> (i32, i32) {
        (self.left + self.width() / 2, self.top + self.height() / 2)
    }

    /// Whether it covers no pixel.
    pub const fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    /// Whether it covers this pixel.
    pub const fn contains(self, x: i32, y: i32) -> bool {
        self.left <= x && x < self.right && self.top <= y && y < self.bottom
    }

    /// The same rectangle, moved.
    pub const fn offset(self, dx: i32, dy: i32) -> Self {
        Self::at(self.left + dx, self.top + dy, self.width(), self.height())
    }

    /// What is left inside the given margins.
    pub fn inset(self, by: Insets) -> Self {
        let width = (self.width() - by.left - by.right).max(0);
        let height = (self.height() - by.top - by.bottom).max(0);
        Self::at(self.left + by.left, self.top + by.top, width, height)
    }

    /// What both cover.
    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    /// The smallest rectangle that covers both.
    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                left: self.left.min(other.left),
                top: self.top.min(other.top),
                right: self.right.max(other.right),
                bottom: self.bottom.max(other.bottom),
            },
        }
    }
}

/// Android's short form: `[left,top][right,bottom]`.
impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "[{},{}][{},{}]",
            self.left, self.top, self.right, self.bottom
        )
    }
}

/// A distance from each of the four edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Insets {
    /// From the left edge.
    pub left: i32,
    /// From the top edge.
    pub top: i32,
    /// From the right edge.
    pub right: i32,
    /// From the bottom edge.
    pub bottom: i32,
}

/// The same distance all round.
impl From<i32> for Insets {
    fn from(all: i32) -> Self {
        (all, all).into()
    }
}

/// Horizontal, then vertical.
impl From<(i32, i32)> for Insets {
    fn from((x, y): (i32, i32)) -> Self {
        (x, y, x, y).into()
    }
}

/// Left, top, right, bottom.
impl From<(i32, i32, i32, i32)> for Insets {
    fn from((left, top, right, bottom): (i32, i32, i32, i32)) -> Self {
        Self {
            left,
            top,
            right,
            bottom,
        }
    }
}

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
