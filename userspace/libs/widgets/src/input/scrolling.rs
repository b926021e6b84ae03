//! Scrolling, flings and page turns. Android: `OverScroller`, `ViewPager`, and the recycling
//! in `ListView`, which here means that the app describes only the rows in sight.

use app_abi::view::{EventKind, Kind};
use core::ops::Range;

use super::{FRAME, Gesture};
use crate::Widgets;
use crate::tree::{Index, View};

/// A gliding view covers half of what is left in this many milliseconds.
const HALF_LIFE: i64 = 48;
/// How far one notch of a mouse wheel scrolls, in dp.
const NOTCH: i32 = 64;
/// A list asks for this many more rows at each end, so that most frames need nothing of the app.
const SPARE_ROWS: i32 = 4;

impl Widgets {
    /// Turns the mouse wheel over a point: by positive `notches` to see what is further down.
    pub(super) fn wheel(&mut self, x: i32, y: i32, notches: i32) {
        let scrolls_down = |view: &View| view.scroll_range > 0 && view.node.kind != Kind::Pager;
        if let Some(index) = self.tree.hit(x, y, scrolls_down) {
            let distance = self.density.to_pixels(notches.saturating_mul(NOTCH));
            let state = self.tree.state(index);
            let from = state.glide_to.unwrap_or(state.scroll);
            self.glide_to(index, from + distance);
        }
    }

    pub(crate) fn scroll_to(&mut self, index: Index, position: i32) {
        let range = self.tree.views[index].scroll_range;
        let state = self.tree.state(index);
        state.scroll = position.clamp(0, range);
        state.glide_to = None;
    }

    fn glide_to(&mut self, index: Index, position: i32) {
        let position = position.clamp(0, self.tree.views[index].scroll_range);
        let state = self.tree.state(index);
        state.glide_to = (position != state.scroll).then_some(position);
    }

    /// The finger that scrolled a view from position `from` has let go.
    pub(super) fn fling(&mut self, index: Index, from: i32, velocity: (i32, i32)) {
        let scroll = self.tree.state(index).scroll;
        let view = &self.tree.views[index];
        if view.node.kind != Kind::Pager {
            return self.glide_to(index, scroll - velocity.1 / 4);
        }
        let (shown, width) = (view.node.value, page_width(view));
        let thrown = scroll - velocity.0 / 8 - from;
        let is_far = thrown.abs() > width / 3;
        let turn = if is_far { thrown.signum() } else { 0 };
        let page = (shown + turn).clamp(0, view.scroll_range / width);
        self.glide_to(index, page * width);
        if page != shown {
            self.emit_change(index, page);
        }
    }

    pub(super) fn glide(&mut self, now: u64) {
        let last_step = self.last_step.take();
        let elapsed = last_step.map_or(FRAME, |last| now.saturating_sub(last)) as i64;
        for state in self.tree.states.values_mut() {
            let Some(target) = state.glide_to else {
                continue;
            };
            let left = i64::from(target - state.scroll);
            state.scroll += (left * elapsed / (elapsed + HALF_LIFE) + left.signum()) as i32;
            if state.scroll == target {
                state.glide_to = None;
            } else {
                self.last_step = Some(now);
            }
        }
    }

    /// After layout: keeps scroll positions in range, and sends pagers to the app's page.
    pub(crate) fn settle_scrolling(&mut self) {
        let held = self.gesture.as_ref().and_then(Gesture::scrolled);
        for index in 0..self.tree.views.len() {
            let view = &self.tree.views[index];
            if view.node.kind == Kind::Pager && held != Some(view.node.id) {
                let position = view.node.value * page_width(view);
                if self.tree.states.contains_key(&view.node.id) {
                    self.glide_to(index, position);
                } else {
                    self.scroll_to(index, position);
                }
            } else if let Some(state) = self.tree.states.get_mut(&view.node.id) {
                state.scroll = state.scroll.min(view.scroll_range);
                state.glide_to = state.glide_to.map(|target| target.min(view.scroll_range));
            }
        }
    }

    /// Asks the app for the rows that scrolling has brought into sight.
    pub(crate) fn report_rows_in_sight(&mut self) {
        for index in 0..self.tree.views.len() {
            let view = &self.tree.views[index];
            if view.node.kind != Kind::List {
                continue;
            }
            let row_height = view.node.row_height;
            let count = view.bounds.intersect(self.window).height().max(0) / row_height + 2;
            let above = view.node.padding.top - (self.window.top - view.bounds.top).max(0);
            let spare = SPARE_ROWS.min(2 * count);
            let state = self.tree.state(index);
            let first = (state.scroll - above).max(0) / row_height;
            let is_described = |rows: &Range<i32>| rows.start <= first && first + count <= rows.end;
            if !state.rows.as_ref().is_some_and(is_described) {
                let (value, count) = ((first - spare).max(0), count + 2 * spare);
                state.rows = Some(value..value + count);
                if let Some(event) = self.emit(index, EventKind::RowsInSight) {
                    event.value = value;
                    event.count = count;
                }
            }
        }
    }
}

fn page_width(pager: &View) -> i32 {
    pager.frame.inset(pager.node.padding).width().max(1)
}
