//! What shows during a drag. Android: `DragLayer`, `DragView` and `DropTargetBar`.

use sdk::prelude::*;

use super::icon::ICON;
use super::{GLASS, Home};
use crate::launcher::{Launcher, Target};
use crate::model::arrangement::{Item, Origin};

/// How near to a side a finger has to come to turn the page.
const EDGE: i32 = 14;

impl Home<'_> {
    /// Lets the dragged item be dropped on `view`, which lights up under it.
    pub fn takes_drops(self, view: View<Launcher>, target: Target) -> View<Launcher> {
        let Some(drag) = &self.launcher.drag else {
            return view;
        };
        let light = if target == Target::Remove {
            theme::ERROR
        } else {
            GLASS
        };
        view.when(drag.over == Some(target), |view| view.background(light))
            .on_drag_enter(move |launcher, _| launcher.drag_over(target))
            .on_drop(|launcher, cx, _| launcher.drop_dragged(cx))
    }

    pub fn drag_layer(self) -> Option<View<Launcher>> {
        let drag = self.launcher.drag.as_ref()?;
        let (page, last) = (self.launcher.page, self.workspace.arrangement.pages() - 1);
        let edge = |page| self.takes_drops(stack().fill().width(EDGE), Target::Page(page));
        let edges = row()
            .fill()
            .child(edge(page.saturating_sub(1)))
            .child(spacer());

        let label = text("Remove")
            .text_size(theme::LABEL)
            .medium()
            .color(Color::WHITE);
        let remove = row()
            .height(34)
            .padding((12, 0, 16, 0))
            .gap(6)
            .round()
            .background(GLASS);
        let remove = remove
            .child(icon(icons::CLOSE).size(16).color(Color::WHITE))
            .child(label);
        let can_remove = drag.from != Origin::AllApps && drag.item != Item::Widget;
        let bar = stack()
            .fill_width()
            .padding(2)
            .align(Align::Center, Align::Start);
        let bar = bar.children(can_remove.then(|| self.takes_drops(remove, Target::Remove)));

        let side = ICON + 10;
        let lifted = self
            .picture(&drag.item, side)
            .offset(drag.at.x - side / 2, drag.at.y - side / 2);
        let layer = stack()
            .fill()
            .key("drag")
            .child(edges.child(edge(last.min(page + 1))));
        Some(layer.child(bar).child(lifted))
    }
}
