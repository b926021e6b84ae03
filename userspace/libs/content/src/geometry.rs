//! Rectangles and margins. Android: `android.graphics.Rect` and `Insets`.

use core::fmt;

parcel::parcelable! {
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

    /// Whether it covers every pixel of `other`.
    pub fn covers(self, other: Self) -> bool {
        self.intersect(other) == other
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
