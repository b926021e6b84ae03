//! The grid of all apps, and its filter. Android: `AllAppsContainerView`.

use sdk::prelude::*;

use super::icon::{ICON, labelled, opens};
use crate::launcher::{Launcher, State, start_activity_safely};
use crate::model::AppInfo;
use crate::model::arrangement::Origin;

const CELL_WIDTH: i32 = 88;
const ROW_HEIGHT: i32 = 96;
const CORNER: i32 = 24;

/// The places in `apps` of those whose label has each of the filter's words, in any case.
fn matching(apps: &[AppInfo], filter: &str) -> Vec<usize> {
    let filter = filter.to_lowercase();
    let matches = |app: &AppInfo| {
        filter
            .split_whitespace()
            .all(|word| app.label.to_lowercase().contains(word))
    };
    (0..apps.len()).filter(|&at| matches(&apps[at])).collect()
}

/// Moves up to a row of the most used apps to the front. The rest stay in order of label.
fn lead_with_most_used(found: &mut [usize], launcher: &Launcher, columns: usize) {
    let package = |at: usize| &launcher.all_apps[at].component.package;
    let is_listed = |name: &&String| found.iter().any(|&at| package(at) == *name);
    let leaders = Vec::from_iter(launcher.most_used.iter().filter(is_listed).take(columns));
    let rank = |at| leaders.iter().position(|name| *name == package(at));
    found.sort_by_key(|&at| rank(at).unwrap_or(columns));
}

pub fn sheet(launcher: &Launcher, filter: &str, width: i32) -> View<Launcher> {
    let columns = ((width - 24) / CELL_WIDTH).max(1) as usize;
    let mut found = matching(&launcher.all_apps, filter);
    lead_with_most_used(&mut found, launcher, columns);
    let first = found
        .first()
        .map(|&at| launcher.all_apps[at].component.clone());
    let field = text_field(filter, "Search apps")
        .padding((46, 0, 18, 0))
        .on_text(|launcher: &mut Launcher, _, text| launcher.state = State::AllApps(text))
        .on_submit(move |_, cx| {
            first
                .iter()
                .for_each(|app| start_activity_safely(cx, app, None))
        });
    let glass = icon(icons::SEARCH)
        .size(20)
        .color(theme::MUTED)
        .offset(16, 12);
    let search = stack()
        .fill_width()
        .padding((4, 16, 4, 8))
        .child(field)
        .child(glass);

    let apps = match (found.is_empty(), filter.trim()) {
        (true, "") => empty_view(icons::APPS, "No apps"),
        (true, words) => empty_view(icons::SEARCH, format!("No apps found matching \"{words}\"")),
        // Another filter is another list, which starts at its top.
        (false, _) => list(
            found.len().div_ceil(columns),
            ROW_HEIGHT,
            move |launcher: &Launcher, row| {
                let apps = found.iter().skip(row * columns).take(columns);
                grid(columns).children(apps.map(|&at| cell(&launcher.all_apps[at])))
            },
        )
        .key(filter),
    };
    // A square part below the round corners lets a frame that only scrolls skip what is behind.
    let corners = stack()
        .fill()
        .height(2 * CORNER)
        .radius(CORNER)
        .background(theme::BACKGROUND);
    let square = stack()
        .fill()
        .padding((0, CORNER, 0, 0))
        .child(stack().fill().background(theme::BACKGROUND));
    let content = column().fill().padding((12, 0)).child(search).child(apps);
    stack()
        .fill()
        .background(theme::NIGHT)
        .padding((0, 4, 0, 0))
        .children([corners, square, content])
}

fn cell(app: &AppInfo) -> View<Launcher> {
    let view = labelled(app.icon.view(ICON), &app.label, theme::TEXT).height(ROW_HEIGHT);
    opens(view, app, Origin::AllApps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_ignores_case_spaces_and_the_order_of_words() {
        let apps = ["Big Clock", "Ökonom", "时钟"].map(|label| AppInfo {
            component: ComponentName::new("a", ".B"),
            label: label.into(),
            icon: Default::default(),
        });
        let found = |filter| matching(&apps, filter);
        assert_eq!(
            [" ", "LOCK  big ", "öko", "钟", "x"].map(found),
            [&[0, 1, 2][..], &[0], &[1], &[2], &[]]
        );
    }
}
