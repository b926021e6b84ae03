//! From SVG path data, which vector drawables use, to lines and curves. Android: `PathParser`.
//!
//! `svgtypes` reads the text, and `kurbo` turns arcs into curves. The pen is followed here, since
//! `svgtypes`' own `SimplifyingPathParser` has no bounds: a long run of `z` overflows its stack,
//! and one huge arc takes all memory.

use kurbo::{Arc, Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};
use tiny_skia_path::{Path, PathBuilder};

/// The outline that `data` describes, unless that is empty or has a mistake.
pub(crate) fn parse(data: &str) -> Option<Path> {
    // As on Android, and unlike in SVG, a comma is a space, and the first command need not move.
    let mut data = data.replace([',', '\x0c'], " ");
    let first = data.trim_start().bytes().next()?;
    if first.is_ascii_alphabetic() && !first.eq_ignore_ascii_case(&b'M') {
        data.insert_str(0, "M0 0");
    }
    let mut pen = Pen::default();
    for segment in PathParser::from(data.as_str()) {
        pen.follow(segment.ok()?);
    }
    pen.path.finish()
}

#[derive(Default)]
struct Pen {
    path: PathBuilder,
    at: Point,
    /// Where this part of the outline began, for `Z`.
    start: Point,
    /// If the last segment was a cubic: its second control point, mirrored, for `S`.
    smooth_cubic: Option<Point>,
    /// The same after a quadratic, for `T`.
    smooth_quad: Option<Point>,
}

impl Pen {
    fn follow(&mut self, segment: PathSegment) {
        use PathSegment::*;
        let from = self.at;
        let origin = if segment.is_abs() { Point::ZERO } else { from };
        let point = |x, y| origin + Vec2::new(x, y);
        let smooth_cubic = self.smooth_cubic.take().unwrap_or(from);
        let smooth_quad = self.smooth_quad.take().unwrap_or(from);
        match segment {
            MoveTo { x, y, .. } => {
                self.at = point(x, y);
                self.start = self.at;
                self.path.move_to(self.at.x as f32, self.at.y as f32);
            }
            LineTo { x, y, .. } => self.line_to(point(x, y)),
            HorizontalLineTo { x, .. } => self.line_to(Point::new(origin.x + x, from.y)),
            VerticalLineTo { y, .. } => self.line_to(Point::new(from.x, origin.y + y)),
            Quadratic { x1, y1, x, y, .. } => self.quad_to(point(x1, y1), point(x, y)),
            SmoothQuadratic { x, y, .. } => self.quad_to(smooth_quad, point(x, y)),
            CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => self.cubic_to(point(x1, y1), point(x2, y2), point(x, y)),
            SmoothCurveTo { x2, y2, x, y, .. } => {
                self.cubic_to(smooth_cubic, point(x2, y2), point(x, y));
            }
            EllipticalArc {
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
                ..
            } => self.arc(SvgArc {
                from,
                to: point(x, y),
                radii: Vec2::new(rx, ry),
                x_rotation: x_axis_rotation.to_radians(),
                large_arc,
                sweep,
            }),
            ClosePath { .. } => {
                self.path.close();
                self.at = self.start;
            }
        }
    }

    fn line_to(&mut self, to: Point) {
        self.path.line_to(to.x as f32, to.y as f32);
        self.at = to;
    }

    fn quad_to(&mut self, control: Point, to: Point) {
        let [x1, y1, x, y] = [control.x, control.y, to.x, to.y].map(|value| value as f32);
        self.path.quad_to(x1, y1, x, y);
        self.at = to;
        self.smooth_quad = Some(to + (to - control));
    }

    fn cubic_to(&mut self, first: Point, second: Point, to: Point) {
        let values = [first.x, first.y, second.x, second.y, to.x, to.y];
        let [x1, y1, x2, y2, x, y] = values.map(|value| value as f32);
        self.path.cubic_to(x1, y1, x2, y2, x, y);
        self.at = to;
        self.smooth_cubic = Some(to + (to - second));
    }

    fn arc(&mut self, arc: SvgArc) {
        let Some(ellipse) = Arc::from_svg_arc(&arc) else {
            return self.line_to(arc.to);
        };
        // With any error allowed, there is one curve to a quarter turn, however large the radius.
        ellipse.to_cubic_beziers(f64::INFINITY, |first, second, to| {
            self.cubic_to(first, second, to);
        });
        self.at = arc.to;
        self.smooth_cubic = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_and_terse_paths_equal_plain_ones() {
        let plain = parse("M 1 1 L 3 1 L 3 0.5 L 3.5 1 Z");
        assert!(plain.is_some());
        assert_eq!(parse("m1,1h2v-.5l.5.5z"), plain);
        assert_eq!(parse("M1 1 3 1 3 .5 3.5 1Z"), plain);
        assert_eq!(parse("M,1,,1\x0cH3,V5e-1,L3.5,1,z,"), plain);
        assert_eq!(parse("h2v2"), parse("M0 0L2 0L2 2"));
        assert_eq!(parse("M0 0a2 2 0 014,0"), parse("M0 0A2 2 0 0 1 4 0"));
    }

    #[test]
    fn smooth_curves_mirror_the_control_point_before_them() {
        assert_eq!(parse("M0 0Q1 1 2 0T4 0"), parse("M0 0Q1 1 2 0Q3-1 4 0"));
        let plain = parse("M0 0C0 1 1 1 2 0C3-1 4-1 4 0");
        assert_eq!(parse("M0 0C0 1 1 1 2 0s2-1 2 0"), plain);
    }

    #[test]
    fn an_arcs_flags_choose_its_side_and_its_length() {
        let cases = [
            ("M0 0a10 10 0 0 1 20 0", [0, -10, 20, 0]),
            ("M0 0a1 1 0 0 0 20 0", [0, 0, 20, 10]),
            ("M10 0A10 10 0 0 1 20 10", [10, 0, 20, 10]),
            ("M10 0A10 10 0 1 0 20 10", [0, 0, 20, 20]),
            ("M0 0a20 10 90 0 1 20 0", [0, -20, 20, 0]),
        ];
        for (path, expected) in cases {
            let area = parse(path).unwrap().bounds();
            let edges = [area.left(), area.top(), area.right(), area.bottom()];
            assert_eq!(edges.map(|edge| edge.round() as i32), expected, "{path}");
        }
    }

    #[test]
    fn the_work_is_bounded_by_the_length_of_the_text() {
        assert_eq!(parse("M0 0a1e30 1e30 0 1 1 1e30 0").unwrap().len(), 5);
        assert_eq!(parse("M0 0a1e60 1e60 0 1 1 1e60 0"), None);
        let closes = String::from("M0 0h1v1") + &"z".repeat(1_000_000);
        assert_eq!(parse(&closes), parse("M0 0h1v1z"));
    }
}
