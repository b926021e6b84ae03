//! An app or a folder, as it stands in a cell. Android: `BubbleTextView` and `FolderIcon`.

use sdk::prelude::*;

use super::Home;
use crate::launcher::{Launcher, start_activity_safely};
use crate::model::AppInfo;
use crate::model::arrangement::{Item, Origin};

/// The side of an icon.
pub const ICON: i32 = 52;

/// A picture with its label under it.
pub fn labelled(picture: View<Launcher>, label: &str, color: Color) -> View<Launcher> {
    let label = caption(label).color(color).max_lines(1);
    let cell = column().fill().center().gap(6).padding((3, 0));
    cell.radius(theme::RADIUS)
        .color(color)
        .child(picture)
        .child(label)
}

/// Makes a tap on `view` open the app, and a long press pick it up.
pub fn opens(view: View<Launcher>, app: &AppInfo, from: Origin) -> View<Launcher> {
    let (tapped, held) = (app.component.clone(), app.component.clone());
    view.on_click_at(move |_, cx, bounds| start_activity_safely(cx, &tapped, Some(bounds)))
        .on_long_click(move |launcher, _| launcher.begin_drag(Item::Shortcut(held.clone()), from))
}

impl Home<'_> {
    pub fn picture(self, item: &Item, side: i32) -> View<Launcher> {
        let apps = item
            .components()
            .iter()
            .filter_map(|app| self.workspace.apps.get(app));
        match item {
            Item::Shortcut(_) => stack()
                .size(side)
                .children(apps.map(|app| app.icon.view(side))),
            Item::Widget => badge(icons::CLOCK).size(side),
            Item::Folder(..) => {
                let (small, margin) = (side * 17 / 52, side * 8 / 52);
                let previews = grid(2).gap(side - 2 * (small + margin));
                let previews = previews.children(apps.take(4).map(|app| app.icon.view(small)));
                let disc = stack().size(side).round().padding(margin).center();
                disc.background(theme::TONAL).child(previews)
            }
        }
    }

    pub fn label(self, item: &Item) -> String {
        match item {
            Item::Folder(title, _) => title.clone(),
            _ => self
                .app_of(item)
                .map(|app| app.label.clone())
                .unwrap_or_default(),
        }
    }

    pub fn app_of(&self, item: &Item) -> Option<&AppInfo> {
        self.workspace.apps.get(item.components().first()?)
    }
}
