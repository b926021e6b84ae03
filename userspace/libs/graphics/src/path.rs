//! From an outline to the pixels that it covers. Android: Skia's scan converter.

use ab_glyph_rasterizer::{Rasterizer, point};
use alloc::vec;
use tiny_skia_path::{LineCap, LineJoin, Path, PathSegment, Point, Stroke, Transform};

use crate::pixel::Mask;
use crate::{Bitmap, Rect, path_data};

/// The pixels that an [`Op::Path`](crate::Op::Path) covers. A path that is empty, has a mistake or
/// is larger than a bitmap may be gives none.
pub(crate) fn rasterize(data: &str, scale: f32, pen: f32) -> Option<Mask> {
    let mut path = path_data::parse(data)?.transform(Transform::from_scale(scale, scale))?;
    if pen > 0.0 {
        let stroke = Stroke {
            width: pen,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        path = path.stroke(&stroke, 1.0)?;
    }
    let area = path.bounds().outset(1.0, 1.0)?.round_out()?;
    let (x, y, width, height) = (area.x(), area.y(), area.width(), area.height());
    let reach = width
        .max(height)
        .max(x.unsigned_abs())
        .max(y.unsigned_abs());
    if reach > Bitmap::MAX_SIDE as u32 {
        return None;
    }
    Some(fill(&path, Rect::at(x, y, width as i32, height as i32)))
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

#[cfg(test)]
mod tests {
    use super::*;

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
            assert!(rasterize(path, 1.0, 0.0).is_none(), "{path}");
        }
    }

    #[test]
    fn a_square_covers_its_area() {
        let mask = rasterize("M1 1h4v4h-4", 2.0, 0.0).unwrap();
        assert_eq!(mask.coverage.iter().filter(|&&part| part > 250).count(), 64);
    }
}
