//! An activity grows out of its icon, and shrinks back into it. Android: `AppTransition`.
//!
//! Only the layers' frames and alphas change: no app draws anything for it.

use alloc::vec::Vec;
use content::Rect;

use super::Layer;

/// In milliseconds.
pub const DURATION: u64 = 220;
/// Fractions are in this many parts.
const WHOLE: i32 = 1024;

pub struct Transition {
    /// The picture that is going away.
    old: Vec<Layer>,
    opens: bool,
    /// What the room for apps shrinks to.
    small: Rect,
    full: Rect,
    start: u64,
}

impl Transition {
    pub fn open(old: Vec<Layer>, full: Rect, icon: Option<Rect>, start: u64) -> Self {
        let icon = icon
            .map(|icon| icon.intersect(full))
            .filter(|icon| !icon.is_empty());
        let small = icon.unwrap_or(full.inset((full.width() / 16, full.height() / 16).into()));
        Self {
            old,
            opens: true,
            small,
            full,
            start,
        }
    }

    pub fn close(old: Vec<Layer>, full: Rect, icon: Option<Rect>, start: u64) -> Self {
        Self {
            opens: false,
            ..Self::open(old, full, icon, start)
        }
    }

    pub fn is_over(&self, now: u64) -> bool {
        now >= self.start + DURATION
    }

    /// One picture lies still, and what only the other has moves in front of it.
    pub fn frame(&self, new: &[Layer], now: u64) -> Vec<Layer> {
        let left = WHOLE - (now.saturating_sub(self.start) * WHOLE as u64 / DURATION) as i32;
        let done = WHOLE - left * left / WHOLE;
        let (still, moving, grown) = if self.opens {
            (&self.old[..], new, done)
        } else {
            (new, &self.old[..], WHOLE - done)
        };
        let is_apart = |layer: &&Layer| still.iter().all(|other| other.activity != layer.activity);
        let moving = moving.iter().filter(is_apart).map(|layer| Layer {
            frame: self.shrink(layer.frame, grown),
            alpha: (i32::from(layer.alpha) * (2 * grown).min(WHOLE) / WHOLE) as u8,
            ..layer.clone()
        });
        still.iter().cloned().chain(moving).collect()
    }

    fn shrink(&self, frame: Rect, grown: i32) -> Rect {
        let (small, full) = (self.small, self.full);
        let between = |small: i32, full: i32| small + (full - small) * grown / WHOLE;
        let x = |x| {
            between(
                small.left + (x - full.left) * small.width() / full.width(),
                x,
            )
        };
        let y = |y| {
            between(
                small.top + (y - full.top) * small.height() / full.height(),
                y,
            )
        };
        Rect {
            left: x(frame.left),
            top: y(frame.top),
            right: x(frame.right),
            bottom: y(frame.bottom),
        }
    }
}
