//! An open folder. Android: `Folder`.

use sdk::prelude::*;

use super::Home;
use super::icon::{ICON, labelled, opens};
use crate::launcher::{Launcher, State};
use crate::model::AppInfo;
use crate::model::arrangement::{Item, Origin, Place};

const CELL: i32 = 84;

impl Home<'_> {
    pub fn open_folder(self, place: Place) -> Option<View<Launcher>> {
        let Item::Folder(title, apps) = self.workspace.arrangement.get(place)? else {
            return None;
        };
        let cell = |app: &AppInfo| {
            let view = labelled(app.icon.view(ICON), &app.label, theme::TEXT).height(CELL + 4);
            opens(view, app, Origin::Folder(place))
        };
        let columns = apps.len().clamp(2, 4);
        let cells = apps
            .iter()
            .filter_map(|app| self.workspace.apps.get(app))
            .map(cell);
        let name = text_field(title, "Folder name")
            .height(38)
            .text_size(theme::LABEL)
            .medium()
            .on_text(move |launcher: &mut Launcher, cx, title| {
                launcher.rename_folder(cx, place, &title)
            });
        let card = card()
            .width(columns as i32 * CELL + 24)
            .radius(24)
            .padding(12)
            .gap(4);
        let apps = scroll(grid(columns).children(cells)).height(Size::Wrap);
        let card = card.on_touch_down(|_, _, _| ()).child(name).child(apps);
        let scrim = stack()
            .fill()
            .center()
            .padding((0, 12))
            .background(SCRIM)
            .key("folder");
        let scrim = scrim
            .description("Close folder")
            .color(theme::NIGHT)
            .child(card);
        Some(scrim.on_click(|launcher, _| launcher.state = State::Normal))
    }
}
