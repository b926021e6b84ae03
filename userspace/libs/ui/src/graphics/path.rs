//! Outlines in SVG's path syntax, as in Android's vector drawables (`PathParser`).

use ab_glyph_rasterizer::{Rasterizer, point};
use alloc::vec;
use tiny_skia_path::{LineCap, LineJoin, Path, PathBuilder, PathSegment, Point, Stroke, Transform};
use view::{Rect, Shape};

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
    rasterizer.for_each_pixel(|at, part| coverage[at] = (part * 255.0) as u8);
    Mask { bounds, coverage }
}

/// The rest of a path's text.
struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    fn skip_separators(&mut self) {
        self.0 = self
            .0
            .trim_start_matches(|c: char| c == ',' || c.is_ascii_whitespace());
    }

    fn command(&mut self) -> Option<char> {
        let letter = self.0.chars().next().filter(char::is_ascii_alphabetic)?;
        self.0 = &self.0[1..];
        Some(letter)
    }

    /// A number ends where another must begin: `1-2.5.5` is three.
    fn number(&mut self) -> Option<f32> {
        self.skip_separators();
        let mut seen_dot = false;
        let end = self
            .0
            .char_indices()
            .find(|&(at, character)| match character {
                '-' | '+' => at != 0,
                '.' => core::mem::replace(&mut seen_dot, true),
                _ => !character.is_ascii_digit(),
            });
        let (number, rest) = self.0.split_at(end.map_or(self.0.len(), |(at, _)| at));
        self.0 = rest;
        number.parse().ok()
    }

    fn point(&mut self, origin: Point) -> Option<Point> {
        Some(origin + Point::from_xy(self.number()?, self.number()?))
    }
}

fn parse(text: &str) -> Option<Path> {
    let mut text = Scanner(text.trim());
    let mut path = PathBuilder::new();
    let (mut start, mut pen) = (Point::zero(), Point::zero());
    // Numbers with no letter before them repeat the last command.
    let mut repeated = None;
    while !text.0.is_empty() {
        let command = text.command().or(repeated)?;
        let origin = if command.is_ascii_lowercase() {
            pen
        } else {
            Point::zero()
        };
        repeated = match command {
            'M' => Some('L'),
            'm' => Some('l'),
            'Z' | 'z' => None,
            other => Some(other),
        };
        match command.to_ascii_uppercase() {
            'M' => {
                pen = text.point(origin)?;
                start = pen;
                path.move_to(pen.x, pen.y);
            }
            line @ ('L' | 'H' | 'V') => {
                match line {
                    'H' => pen.x = origin.x + text.number()?,
                    'V' => pen.y = origin.y + text.number()?,
                    _ => pen = text.point(origin)?,
                }
                path.line_to(pen.x, pen.y);
            }
            'Q' => {
                let control = text.point(origin)?;
                pen = text.point(origin)?;
                path.quad_to(control.x, control.y, pen.x, pen.y);
            }
            'C' => {
                let (first, second) = (text.point(origin)?, text.point(origin)?);
                pen = text.point(origin)?;
                path.cubic_to(first.x, first.y, second.x, second.y, pen.x, pen.y);
            }
            'Z' => {
                pen = start;
                path.close();
            }
            _ => return None,
        }
        text.skip_separators();
    }
    path.finish()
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
