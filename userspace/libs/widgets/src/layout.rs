//! Deciding where each view goes. Android: `onMeasure` and `onLayout` of each view class.
//!
//! Measuring a view visits each view below it once, so layout costs views × depth.

use alloc::{collections::BTreeMap, sync::Arc, vec, vec::Vec};
use app_abi::view::{Kind, Rect, Size};
use graphics::{Bitmap, Density, Fonts, Line, break_lines};

use crate::tree::{Index, Tree, View};

/// The room inside something that scrolls.
const UNBOUNDED: i32 = 1 << 28;

/// A width and a height, so that rows and columns share their code.
type Extent = [i32; 2];

pub(crate) struct Layout<'a> {
    pub tree: &'a mut Tree,
    pub fonts: &'a mut Fonts,
    pub images: &'a BTreeMap<i32, Arc<Bitmap>>,
    pub density: Density,
}

pub(crate) fn lines_of(view: &View, fonts: &mut Fonts, width: i32) -> Vec<Line> {
    let max_lines = if view.node.max_lines > 0 {
        view.node.max_lines as usize
    } else {
        usize::MAX
    };
    break_lines(fonts, view.text_style(), &view.node.text, width, max_lines)
}

impl Layout<'_> {
    /// Lays out a whole window. Its root fills it.
    pub fn run(&mut self, window: Rect) {
        self.place(0, window);
    }

    /// The size that a view wants, when it can have up to `room`.
    pub fn measure(&mut self, index: Index, room: Extent) -> Extent {
        let node = &self.tree.views[index].node;
        let edges = node.padding;
        let padding = [edges.left + edges.right, edges.top + edges.bottom];
        let sizes = [node.width, node.height];
        let settled = [0, 1].map(|axis| match sizes[axis] {
            Size::Exact(length) => Some(length),
            Size::Fill if room[axis] < UNBOUNDED / 2 => Some(room[axis]),
            _ => None,
        });
        if let [Some(width), Some(height)] = settled {
            return [width, height];
        }
        let inner = [0, 1].map(|axis| (settled[axis].unwrap_or(room[axis]) - padding[axis]).max(0));
        let content = self.measure_content(index, inner);
        [0, 1].map(|axis| settled[axis].unwrap_or((content[axis] + padding[axis]).min(room[axis])))
    }

    fn measure_content(&mut self, index: Index, room: Extent) -> Extent {
        let view = &self.tree.views[index];
        let dp = |width, height| [width, height].map(|length| self.density.to_pixels(length));
        let line_height = view.text_style().line_height();
        match view.node.kind {
            Kind::Text | Kind::Button => {
                let lines = lines_of(view, self.fonts, room[0]);
                let widest = lines.iter().map(|line| line.width).max().unwrap_or(0);
                let height = line_height.saturating_mul(lines.len() as i32);
                [widest, height.min(UNBOUNDED)]
            }
            Kind::TextField => [room[0], line_height],
            Kind::Image => match self.images.get(&view.node.image) {
                Some(bitmap) => [bitmap.width(), bitmap.height()],
                None => [0, 0],
            },
            Kind::Drawing => dp(view.node.count, view.node.count),
            Kind::Switch => dp(44, 26),
            Kind::Slider => [room[0], dp(0, 32)[1]],
            _ => extent_of(&self.arrange(index, room, false)),
        }
    }

    fn place(&mut self, index: Index, frame: Rect) {
        let view = &mut self.tree.views[index];
        view.frame = frame;
        if view.children.is_empty() && !view.scrolls() {
            return;
        }
        let inner = Rect::at(0, 0, frame.width(), frame.height()).inset(view.node.padding);
        let frames = self.arrange(index, [inner.width(), inner.height()], true);
        let view = &mut self.tree.views[index];
        view.scroll_range = match view.node.kind {
            Kind::Scroll | Kind::List => (extent_of(&frames)[1] - inner.height()).max(0),
            Kind::Pager => (extent_of(&frames)[0] - inner.width()).max(0),
            _ => 0,
        };
        for (child, frame) in view.children.clone().into_iter().zip(frames) {
            self.place(child, frame.offset(inner.left, inner.top));
        }
    }

    /// The frames of a view's children in `room`. They are aligned only when that room is
    /// `settled`: before then, the question is how little of it they need.
    fn arrange(&mut self, index: Index, room: Extent, settled: bool) -> Vec<Rect> {
        let View { node, children, .. } = &self.tree.views[index];
        let (children, aligns) = (children.clone(), [node.align_x, node.align_y]);
        let (kind, gap, count) = (node.kind, node.gap, node.count);
        let (first_row, row_height) = (node.value, node.row_height);
        let lead = |axis: usize, used: i32| {
            if settled {
                aligns[axis].lead((room[axis] - used).max(0))
            } else {
                0
            }
        };
        let numbered = (0..).zip(children.iter().copied());
        match kind {
            Kind::Row | Kind::Column => {
                let main = usize::from(kind == Kind::Column);
                let sizes = self.share(&children, room, main, gap);
                let used = sizes.iter().map(|size| size[main] + gap).fold(-gap, add);
                let mut along = lead(main, used);
                let place = |size: Extent| {
                    let mut corner = [lead(0, size[0]), lead(1, size[1])];
                    corner[main] = along;
                    along = add(along, size[main] + gap);
                    Rect::at(corner[0], corner[1], size[0], size[1])
                };
                sizes.into_iter().map(place).collect()
            }
            Kind::Grid => self.grid(&children, room[0], count, gap),
            Kind::List => {
                let row = |row| Rect::at(0, row * row_height, room[0], row_height);
                // One frame more than there are children tells how long the whole list is.
                let whole = Rect::at(0, 0, room[0], count * row_height);
                numbered
                    .map(|(at, _)| row(first_row + at))
                    .chain([whole])
                    .collect()
            }
            Kind::Pager => numbered
                .map(|(page, _)| Rect::at(page * room[0], 0, room[0], room[1]))
                .collect(),
            _ => {
                let height = if kind == Kind::Scroll {
                    UNBOUNDED
                } else {
                    room[1]
                };
                let place = |child| {
                    let [width, height] = self.measure(child, [room[0], height]);
                    Rect::at(lead(0, width), lead(1, height), width, height)
                };
                children.into_iter().map(place).collect()
            }
        }
    }

    /// The sizes of a row's or a column's children: weights share what the others leave.
    fn share(&mut self, children: &[Index], room: Extent, main: usize, gap: i32) -> Vec<Extent> {
        let weight_of = |&child: &Index| {
            let node = &self.tree.views[child].node;
            let fills = [node.width, node.height][main] == Size::Fill;
            if room[main] < UNBOUNDED / 2 {
                node.weight.max(fills.into())
            } else {
                0
            }
        };
        let weights: Vec<i32> = children.iter().map(weight_of).collect();
        let mut sizes = vec![[0, 0]; children.len()];
        let mut left = room;
        left[main] = (room[main] - gap * (children.len() as i32 - 1)).max(0);
        for at in (0..children.len()).filter(|&at| weights[at] == 0) {
            sizes[at] = self.measure(children[at], left);
            left[main] = (left[main] - sizes[at][main]).max(0);
        }
        let mut total: i64 = weights.iter().copied().map(i64::from).sum();
        for at in (0..children.len()).filter(|&at| weights[at] > 0) {
            let mut share = left;
            share[main] = (i64::from(left[main]) * i64::from(weights[at]) / total) as i32;
            sizes[at] = self.measure(children[at], share);
            sizes[at][main] = share[main];
            left[main] -= share[main];
            total -= i64::from(weights[at]);
        }
        sizes
    }

    fn grid(&mut self, children: &[Index], width: i32, columns: i32, gap: i32) -> Vec<Rect> {
        let cell = ((width - gap * (columns - 1)) / columns).max(0);
        let (mut frames, mut top) = (Vec::new(), 0);
        for row in children.chunks(columns as usize) {
            let heights = row
                .iter()
                .map(|&child| self.measure(child, [cell, UNBOUNDED])[1]);
            let height = heights.max().unwrap_or(0);
            let frame = |column| Rect::at(column * (cell + gap), top, cell, height);
            frames.extend((0..row.len() as i32).map(frame));
            top = add(top, height + gap);
        }
        frames
    }
}

fn add(length: i32, more: i32) -> i32 {
    (length + more).min(UNBOUNDED)
}

/// How far right and how far down some frames reach.
fn extent_of(frames: &[Rect]) -> Extent {
    frames.iter().fold([0, 0], |[x, y], frame| {
        [x.max(frame.right), y.max(frame.bottom)]
    })
}
