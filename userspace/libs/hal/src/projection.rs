//! How the picture lies on the panel. Android: `setDisplayProjection` and `DisplayViewport`.

/// The compositor and the input reader both go from the panel to the picture by this, so a touch
/// lands on the pixel that is under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Projection {
    /// The panel's width and height.
    pub panel: (i32, i32),
    /// The width and height that windows are laid out in.
    pub logical: (i32, i32),
    /// The picture's quarter turns clockwise, from 0 to 3.
    pub rotation: i32,
}

impl Projection {
    /// The picture is the panel, pixel for pixel.
    pub const fn identity(panel: (i32, i32)) -> Self {
        Self {
            panel,
            logical: panel,
            rotation: 0,
        }
    }

    /// The picture's pixel at a point of the panel. A picture of other proportions is centred,
    /// so the answer may lie outside it.
    pub fn to_logical(self, x: i32, y: i32) -> (i32, i32) {
        let (right, bottom) = (self.panel.0 - 1, self.panel.1 - 1);
        let (turned, (x, y)) = match self.rotation & 3 {
            0 => (self.panel, (x, y)),
            1 => ((self.panel.1, self.panel.0), (y, right - x)),
            2 => (self.panel, (right - x, bottom - y)),
            _ => ((self.panel.1, self.panel.0), (bottom - y, x)),
        };
        // The side that fits tighter sets the scale.
        let (from, to) = if self.logical.0 * turned.1 > self.logical.1 * turned.0 {
            (turned.0, self.logical.0)
        } else {
            (turned.1, self.logical.1)
        };
        let along = |at: i32, panel: i32, logical: i32| {
            ((2 * at + 1 - panel) * to + logical * from).div_euclid(2 * from)
        };
        (
            along(x, turned.0, self.logical.0),
            along(y, turned.1, self.logical.1),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_panels_first_pixel_goes_round_the_pictures_corners() {
        let panel = (480, 800);
        let first = |rotation, logical| {
            Projection {
                panel,
                logical,
                rotation,
            }
            .to_logical(0, 0)
        };
        assert_eq!(first(0, (480, 800)), (0, 0));
        assert_eq!(first(1, (800, 480)), (0, 479));
        assert_eq!(first(2, (480, 800)), (479, 799));
        assert_eq!(first(3, (800, 480)), (799, 0));
    }

    #[test]
    fn a_picture_of_another_shape_is_scaled_and_centred() {
        let square = Projection {
            logical: (240, 240),
            ..Projection::identity((480, 800))
        };
        assert_eq!(square.to_logical(0, 160), (0, 0));
        assert_eq!(square.to_logical(479, 639), (239, 239));
        assert_eq!(square.to_logical(0, 159), (0, -1));
    }
}
