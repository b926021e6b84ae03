//! The pages, their indicator and the dock. Android: `Workspace`, `CellLayout` and `Hotseat`.

use sdk::prelude::*;

use super::icon::{ICON, labelled, opens};
use super::{GLASS, Home};
use crate::launcher::{Launcher, State, Target, start_activity_safely};
use crate::model::arrangement::{CELLS, COLUMNS, DOCK_SLOTS, Item, Origin, Place, WIDGET_ROWS};
use crate::widget;

const DOCK: i32 = 84;
const NINE_DOTS: &str =
    "M6 6h.01M12 6h.01M18 6h.01M6 12h.01M12 12h.01M18 12h.01M6 18h.01M12 18h.01M18 18h.01";

impl Home<'_> {
    pub fn pages_and_dock(self) -> View<Launcher> {
        let count = self.workspace.arrangement.pages();
        let pages = pager(self.launcher.page).children((0..count).map(|page| self.page(page)));
        let pages = pages.on_value(|launcher, _, page| launcher.page = page as usize);
        let dots = row().children((0..count).map(|page| self.dot(page)));
        let middle = column()
            .fill()
            .align(Align::Center, Align::Start)
            .child(pages)
            .child(dots);
        let whole = if self.is_wide { row() } else { column() };
        whole.fill().child(middle).child(self.dock())
    }

    fn page(self, page: usize) -> View<Launcher> {
        let arrangement = &self.workspace.arrangement;
        let mut rows = column().fill().padding((12, 8, 12, 0));
        let mut first = 0;
        while first < CELLS {
            let corner = Place::Cell(page, first);
            let is_widget = arrangement.get(corner) == Some(&Item::Widget);
            let height = if is_widget && !self.is_lifted(corner) {
                WIDGET_ROWS
            } else {
                1
            };
            let cells = (first..first + COLUMNS).map(|cell| self.cell(Place::Cell(page, cell)));
            let line = row().fill_width().weight(height as i32);
            rows = rows.child(if height > 1 {
                line.child(self.widget(corner))
            } else {
                line.children(cells)
            });
            first += height * COLUMNS;
        }
        let is_empty = (0..CELLS).all(|cell| arrangement.get(Place::Cell(page, cell)).is_none());
        if is_empty && self.launcher.drag.is_none() {
            let hint = text("Hold an app, and drag it here").text_size(theme::LABEL);
            return stack()
                .fill()
                .center()
                .child(hint.color(Color::WHITE.with_alpha(0xb0)));
        }
        rows
    }

    fn is_lifted(self, place: Place) -> bool {
        self.launcher
            .drag
            .as_ref()
            .is_some_and(|drag| drag.from == Origin::Place(place))
    }

    fn cell(self, place: Place) -> View<Launcher> {
        let item = self
            .workspace
            .arrangement
            .get(place)
            .filter(|_| !self.is_lifted(place));
        let cell = match item {
            Some(item) => self.item(item, place),
            None if self.launcher.drag.is_none() => stack().fill(),
            None => {
                let mark = stack()
                    .size(4)
                    .round()
                    .background(Color::WHITE.with_alpha(0x70));
                stack()
                    .fill()
                    .center()
                    .description(name_of(place))
                    .child(mark)
            }
        };
        self.takes_drops(cell.radius(theme::RADIUS), Target::Place(place))
    }

    fn item(self, item: &Item, place: Place) -> View<Launcher> {
        let label = self.label(item);
        let view = match place {
            Place::Dock(_) => {
                let slot = stack()
                    .fill()
                    .center()
                    .color(Color::WHITE)
                    .description(label);
                slot.child(self.picture(item, ICON))
            }
            Place::Cell(..) if self.is_wide => {
                let label = caption(label).color(Color::WHITE).max_lines(1);
                let cell = row().fill().padding((8, 0)).gap(8).color(Color::WHITE);
                cell.child(self.picture(item, 42)).child(label)
            }
            Place::Cell(..) => labelled(self.picture(item, ICON), &label, Color::WHITE),
        };
        match (item, self.app_of(item)) {
            (Item::Shortcut(_), Some(app)) => opens(view, app, Origin::Place(place)),
            _ => liftable(view, item.clone(), place)
                .on_click(move |launcher, _| launcher.state = State::Folder(place)),
        }
    }

    fn widget(self, place: Place) -> View<Launcher> {
        let views = self
            .launcher
            .widget
            .views
            .as_ref()
            .map(|views| views.apply().fill());
        let frame = stack()
            .fill()
            .radius(24)
            .color(Color::WHITE)
            .children(views);
        // In front of the other app's views, so that it has the finger and they never do.
        let glass = stack()
            .fill()
            .radius(24)
            .color(Color::WHITE)
            .description("Clock widget");
        let glass = liftable(glass, Item::Widget, place).on_click_at(|launcher, cx, bounds| {
            let mut apps = launcher.all_apps.iter().map(|app| &app.component);
            if let Some(clock) = apps.find(|app| app.package == widget::PROVIDER) {
                start_activity_safely(cx, clock, Some(bounds));
            }
        });
        frame.child(glass)
    }

    fn dot(self, page: usize) -> View<Launcher> {
        let is_shown = page == self.launcher.page;
        let (width, alpha) = if is_shown { (16, 0xff) } else { (6, 0x70) };
        let dot = stack().width(width).height(6).round();
        let target = stack()
            .padding((4, 7))
            .round()
            .description(format!("Page {}", page + 1));
        let target = target.child(dot.background(Color::WHITE.with_alpha(alpha)));
        self.takes_drops(target, Target::Page(page))
            .on_click(move |launcher, _| launcher.page = page)
    }

    /// Its empty slots show only during a drag.
    fn dock(self) -> View<Launcher> {
        let is_used = |&place: &Place| {
            self.launcher.drag.is_some() || self.workspace.arrangement.get(place).is_some()
        };
        let side = if self.is_wide { ICON + 6 } else { ICON + 16 };
        let slot = |content| stack().size(side).child(content);
        let slots = |range: core::ops::Range<usize>| {
            range
                .map(Place::Dock)
                .filter(is_used)
                .map(move |place| slot(self.cell(place)).key(place))
        };
        let apps = drawing(24)
            .stroke_path(NINE_DOTS, theme::PRIMARY, 3.4)
            .size(ICON)
            .padding(12);
        let apps = stack()
            .fill()
            .center()
            .child(apps.round().background(Color::WHITE));
        let apps = apps
            .description("Apps")
            .color(Color::WHITE)
            .round()
            .on_click(Launcher::show_all_apps);
        let tray = if self.is_wide {
            column().padding(4)
        } else {
            row().padding((4, 0))
        };
        let tray = tray
            .round()
            .background(GLASS)
            .children(slots(0..DOCK_SLOTS / 2))
            .child(slot(apps).key("apps"))
            .children(slots(DOCK_SLOTS / 2..DOCK_SLOTS));
        let dock = stack().fill().center().child(tray);
        if self.is_wide {
            dock.width(DOCK)
        } else {
            dock.height(DOCK).padding((0, 0, 0, 8))
        }
    }
}

fn liftable(view: View<Launcher>, item: Item, place: Place) -> View<Launcher> {
    view.on_long_click(move |launcher, _| launcher.begin_drag(item.clone(), Origin::Place(place)))
}

/// What `ui drag` knows an empty place by.
fn name_of(place: Place) -> String {
    match place {
        Place::Cell(_, cell) => format!("Row {} column {}", cell / COLUMNS + 1, cell % COLUMNS + 1),
        Place::Dock(slot) => format!("Dock {}", slot + 1),
    }
}
