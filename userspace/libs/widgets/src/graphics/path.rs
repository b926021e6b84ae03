//! Outlines in SVG's path syntax, as in Android's vector drawables (`PathParser`).

use ab_glyph_rasterizer::{Rasterizer, point};
use alloc::vec;
use app_abi::view::{Rect, Shape, parse_path};
use core::f32::consts::TAU;
use libm::{atan2f, ceilf, sincosf, sqrtf, tanf};
use tiny_skia_path::{LineCap, LineJoin, Path, PathBuilder, PathSegment, Point, Stroke, Transform};

use super::{Bitmap, Mask};

/// The pixels that `shape` covers at `scale` pixels to the unit. A shape that is empty, has a
/// mistake in its path or is larger than a bitmap may be gives none.
pub(crate) fn rasterize(shape: &Shape, scale: f32) -> Option<Mask> {
    let mut path = parse(&shape.path)?.transform(Transform::from_scale(scale, scale))?;
    if shape.stroke > 0 {
        let pen = Stroke {
            width: shape.stroke as f32 / 100.0 * scale,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        path = path.stroke(&pen, 1.0)?;
    }
    let area = path.bounds().outset(1.0, 1.0)?.round_out()?;
    let limit = Bitmap::MAX_SIDE as u32;
    let extents = [
        area.width(),
        area.height(),
        area.x().unsigned_abs(),
        area.y().unsigned_abs(),
    ];
    if extents.iter().any(|&extent| extent > limit) {
        return None;
    }
    let bounds = Rect::at(
        area.x(),
        area.y(),
        area.width() as i32,
        area.height() as i32,
    );
    Some(fill(&path, bounds))
}

fn fill(path: &Path, bounds: Rect) -> Mask {
    let (width, height) = (bounds.width() as usize, bounds.height() as usize);
    let mut rasterizer = Rasterizer::new(width, height);
    let local = |at: Point| point(at.x - bounds.left as f32, at.y - bounds.top as f32);
    let (mut start, mut pen) = (point(0.0, 0.0), point(0.0, 0.0));
    for segment in path.segments().chain([PathSegment::Close]) {
        pen = match segment {
            PathSegment::MoveTo(to) => {
                rasterizer.draw_line(pen, start);
                start = local(to);
                start
            }
            PathSegment::LineTo(to) => {
                rasterizer.draw_line(pen, local(to));
                local(to)
            }
            PathSegment::QuadTo(control, to) => {
                rasterizer.draw_quad(pen, local(control), local(to));
                local(to)
            }
            PathSegment::CubicTo(first, second, to) => {
                rasterizer.draw_cubic(pen, local(first), local(second), local(to));
                local(to)
            }
            PathSegment::Close => {
                rasterizer.draw_line(pen, start);
                start
            }
        };
    }
    let mut coverage = vec![0; width * height];
    rasterizer.for_each_pixel(|at, part| coverage[at] = (part * 255.0 + 0.5) as u8);
    Mask { bounds, coverage }
}

fn parse(text: &str) -> Option<Path> {
    let mut path = PathBuilder::new();
    let (mut start, mut pen) = (Point::zero(), Point::zero());
    // The last control point, and whether it was a cubic's, for S and T to mirror.
    let mut control: Option<(Point, bool)> = None;
    let well_formed = parse_path(text, |command, numbers| {
        let origin = if command.is_ascii_lowercase() {
            pen
        } else {
            Point::zero()
        };
        let point = |at: usize| origin + Point::from_xy(numbers[at], numbers[at + 1]);
        let command = command.to_ascii_uppercase();
        let to = match command {
            'Z' => start,
            'H' => Point::from_xy(origin.x + numbers[0], pen.y),
            'V' => Point::from_xy(pen.x, origin.y + numbers[0]),
            _ => point(numbers.len() - 2),
        };
        let before = control
            .take()
            .filter(|&(_, cubic)| cubic == (command == 'S'));
        let first = match command {
            'C' | 'Q' => point(0),
            _ => before.map_or(pen, |(control, _)| pen + pen - control),
        };
        match command {
            'M' => {
                path.move_to(to.x, to.y);
                start = to;
            }
            'Z' => path.close(),
            'Q' | 'T' => {
                path.quad_to(first.x, first.y, to.x, to.y);
                control = Some((first, false));
            }
            'C' | 'S' => {
                let second = point(numbers.len() - 4);
                path.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
                control = Some((second, true));
            }
            'A' => arc(&mut path, pen, to, numbers),
            _ => path.line_to(to.x, to.y),
        }
        pen = to;
    });
    path.finish().filter(|_| well_formed)
}

/// Adds part of an ellipse, as cubics of at most a quarter turn each (SVG 1.1, appendix F.6).
fn arc(path: &mut PathBuilder, from: Point, to: Point, numbers: &[f32]) {
    let (mut rx, mut ry) = (numbers[0].abs(), numbers[1].abs());
    let (large, clockwise) = (numbers[3] != 0.0, numbers[4] != 0.0);
    let (sin, cos) = sincosf(numbers[2].to_radians());
    // Half the chord, in a frame where the ellipse is the unit circle.
    let (dx, dy) = ((from.x - to.x) / 2.0, (from.y - to.y) / 2.0);
    let (mut x, mut y) = ((cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry);
    let half = sqrtf(x * x + y * y);
    if !half.is_normal() {
        return path.line_to(to.x, to.y);
    }
    if half > 1.0 {
        (rx, ry, x, y) = (rx * half, ry * half, x / half, y / half);
    }
    let side = if large == clockwise { -1.0 } else { 1.0 };
    let reach = side * sqrtf((1.0 / (half * half) - 1.0).max(0.0));
    let (cx, cy) = (reach * y, -reach * x);
    let begin = atan2f(y - cy, x - cx);
    let mut sweep = atan2f(-y - cy, -x - cx) - begin;
    if (sweep > 0.0) != clockwise {
        sweep += if clockwise { TAU } else { -TAU };
    }
    let pieces = ceilf(sweep.abs() / (TAU / 4.0) - 0.01).max(1.0);
    let step = sweep / pieces;
    let handle = 4.0 / 3.0 * tanf(step / 4.0);
    let at = |angle: f32, along: f32| {
        let (s, c) = sincosf(angle);
        let (x, y) = (rx * (cx + c - along * s), ry * (cy + s + along * c));
        (to.x + dx + cos * x - sin * y, to.y + dy + sin * x + cos * y)
    };
    for piece in 0..pieces as i32 {
        let angle = begin + step * piece as f32;
        let (first, second) = (at(angle, handle), at(angle + step, -handle));
        let end = at(angle + step, 0.0);
        path.cubic_to(first.0, first.1, second.0, second.1, end.0, end.1);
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
    fn a_mistake_draws_nothing() {
        for path in [
            "",
            "1 2",
            "M1",
            "M1 1A2 2",
            "M0 0h1z 5",
            "M0 0h1é",
            "M0 0h99999v5",
        ] {
            let shape = Shape {
                path: path.into(),
                ..Shape::default()
            };
            assert!(rasterize(&shape, 1.0).is_none(), "{path}");
        }
    }

    #[test]
    fn a_square_covers_its_area() {
        let square = Shape {
            path: "M1 1h4v4h-4".into(),
            ..Shape::default()
        };
        let mask = rasterize(&square, 2.0).unwrap();
        assert_eq!(mask.coverage.iter().filter(|&&part| part > 250).count(), 64);
    }
}
