//! Home's screen, from back to front: wallpaper, workspace and dock, an open folder, and whatever
//! is being dragged. The grid of all apps takes the place of all but the wallpaper.

mod all_apps;
mod drag;
mod folder;
mod icon;
mod wallpaper;
mod workspace;

use sdk::prelude::*;

use crate::launcher::{Launcher, State};
use crate::model::Workspace;

/// A tint for things that lie on the wallpaper.
const GLASS: Color = Color::WHITE.with_alpha(0x2c);

/// What most parts of the screen are made from.
#[derive(Clone, Copy)]
struct Home<'a> {
    launcher: &'a Launcher,
    workspace: &'a Workspace,
    is_wide: bool,
}

pub fn screen(launcher: &Launcher, workspace: &Workspace, size: (i32, i32)) -> View<Launcher> {
    let home = Home {
        launcher,
        workspace,
        is_wide: size.0 > size.1,
    };
    let root = stack().fill();
    let root = match &launcher.state {
        State::AllApps(filter) => root.child(all_apps::sheet(launcher, filter, size.0).key("apps")),
        _ => root
            .child(wallpaper::wallpaper(size))
            .child(home.pages_and_dock()),
    };
    let folder = match launcher.state {
        State::Folder(place) => home.open_folder(place),
        _ => None,
    };
    root.children(folder)
        .children(home.drag_layer())
        .on_drag_move(|launcher, _, at| launcher.drag.iter_mut().for_each(|drag| drag.at = at))
        .on_drag_end(|launcher, _| launcher.drag = None)
}
