//! Between dp and pixels. Android: `DisplayMetrics.densityDpi` and `TypedValue.applyDimension`.

/// The dots per inch at which a screen of 480×800 pixels is 384×640 dp.
pub const DEFAULT_DENSITY: i32 = 200;

/// No length in dp is longer, so that no sum of them overflows.
const MAX_LENGTH: i32 = 1 << 14;

/// Dots per inch. At 160, one dp is one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Density(i32);

impl Density {
    /// The nearest density from 40 to 1000.
    pub fn new(dots_per_inch: i32) -> Self {
        Self(dots_per_inch.clamp(40, 1000))
    }

    /// The nearest number of pixels.
    #[inline]
    pub fn to_pixels(self, dp: i32) -> i32 {
        let dp = dp.clamp(-MAX_LENGTH, MAX_LENGTH);
        (dp * self.0 + 80 * dp.signum()) / 160
    }

    /// The whole dp in this many pixels.
    #[inline]
    pub fn to_dp(self, pixels: i32) -> i32 {
        (i64::from(pixels) * 160 / i64::from(self.0)) as i32
    }
}

impl Default for Density {
    fn default() -> Self {
        Self(DEFAULT_DENSITY)
    }
}
