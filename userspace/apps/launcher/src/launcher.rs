//! The Home activity: what the user is doing. Android: `Launcher` and `DragController`.

use sdk::content::Rect;
use sdk::prelude::*;

use crate::model::arrangement::{Arrangement, Item, NoRoom, Origin, Place};
use crate::model::{AppInfo, Callbacks, LauncherModel, Workspace};
use crate::views;
use crate::widget::WidgetHost;

/// What lies over the workspace. Android: `LauncherState`.
#[derive(Default, PartialEq)]
pub enum State {
    #[default]
    Normal,
    /// With the text that filters them.
    AllApps(String),
    Folder(Place),
}

/// What a dragged item can be let go on.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Place(Place),
    /// A page's first free cell.
    Page(usize),
    Remove,
}

pub struct Drag {
    pub item: Item,
    pub from: Origin,
    pub at: Point,
    pub over: Option<Target>,
}

#[derive(Default)]
pub struct Launcher {
    pub all_apps: Vec<AppInfo>,
    /// The packages that have been opened, the most used first.
    pub most_used: Vec<String>,
    pub state: State,
    pub page: usize,
    pub drag: Option<Drag>,
    pub widget: WidgetHost,
    /// Home was in front, not only resumed for the intent, when the Home key was pressed.
    is_started: bool,
}

impl Activity for Launcher {
    /// Step 28. AOSP: `Launcher.onCreate`.
    #[inline(never)]
    fn on_create(cx: &Context<Self>, saved: Option<&Bundle>) -> Self {
        cx.step("Launcher.onCreate");
        LauncherModel::get().start_loader(cx);
        let page = saved.and_then(|saved| saved.get_int("page")).unwrap_or(0);
        Self {
            page: page as usize,
            ..Self::default()
        }
    }

    fn view(&self, cx: &Context<Self>) -> View<Self> {
        views::screen(self, &LauncherModel::get().workspace(), cx.window_size())
    }

    fn on_resume(&mut self, cx: &Context<Self>) {
        self.is_started = true;
        self.widget.connect(cx);
    }

    fn on_pause(&mut self, _: &Context<Self>) {
        self.drag = None;
    }

    fn on_stop(&mut self, _: &Context<Self>) {
        self.is_started = false;
    }

    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        state.put("page", self.page as i32);
    }

    /// The Home key closes what is open. Pressed on the bare workspace, it goes to the first page.
    fn on_new_intent(&mut self, _: &Context<Self>, _: &Intent) {
        if self.is_started && self.state == State::Normal {
            self.page = 0;
        }
        self.state = State::Normal;
    }

    /// There is nothing behind Home.
    fn on_back_pressed(&mut self, _: &Context<Self>) {
        self.state = State::Normal;
    }
}

impl Callbacks for Launcher {
    /// AOSP: `LoaderTask.bindWorkspace` (7), `Launcher.bindItems`.
    #[inline(never)]
    fn bind_workspace(&mut self, _: &Context<Self>) {
        let workspace = LauncherModel::get().workspace();
        self.page = self.page.min(workspace.arrangement.pages() - 1);
        let is_gone = |app: &ComponentName| !workspace.apps.contains_key(app);
        self.drag.take_if(|drag| {
            drag.from != Origin::AllApps && drag.item.components().iter().any(is_gone)
        });
    }

    /// Step 33. AOSP: `Launcher.bindAllApplications`, `AllAppsContainerView.setApps` (7).
    #[inline(never)]
    fn bind_all_applications(&mut self, cx: &Context<Self>, apps: Vec<AppInfo>) {
        cx.step("Launcher.bindAllApplications");
        self.all_apps = apps;
    }

    fn bind_apps_added(&mut self, _: &Context<Self>, apps: Vec<AppInfo>) {
        self.all_apps.extend(apps);
    }
}

impl Launcher {
    /// Opens the grid. Without PACKAGE_USAGE_STATS it is in order of label alone.
    ///
    /// AOSP: `Launcher.showAllApps` (2.3), `Launcher.showAppsView` (7).
    #[inline(never)]
    pub fn show_all_apps(&mut self, cx: &Context<Self>) {
        let usage = sdk::UsageStatsManager::new(cx).and_then(|manager| manager.query_usage_stats());
        let usage = usage.unwrap_or_default().into_iter();
        self.most_used = usage.map(|stats| stats.package_name).collect();
        self.state = State::AllApps(String::new());
    }

    /// An app from the grid may be one whose icon the workspace has not loaded.
    fn share_icons(&self, item: &Item) {
        let apps = self
            .all_apps
            .iter()
            .filter(|app| item.components().contains(&app.component));
        let apps = apps.map(|app| (app.component.clone(), app.clone()));
        LauncherModel::get().workspace().apps.extend(apps);
    }

    pub fn begin_drag(&mut self, item: Item, from: Origin) {
        self.share_icons(&item);
        self.state = State::Normal;
        self.drag = Some(Drag {
            item,
            from,
            at: Point::default(),
            over: None,
        });
    }

    pub fn drag_over(&mut self, target: Target) {
        if let Some(drag) = &mut self.drag {
            drag.over = Some(target);
        }
        if let Target::Page(page) = target {
            self.page = page;
        }
    }

    /// Drops on what the finger last came onto, which is not always what is there now: coming
    /// to an edge turns the page, and that edge then leads further.
    pub fn drop_dragged(&mut self, cx: &Context<Self>) {
        let Some(Drag {
            item,
            from,
            over: Some(target),
            ..
        }) = self.drag.take()
        else {
            return;
        };
        self.share_icons(&item);
        let mut workspace = LauncherModel::get().workspace();
        let before = workspace.arrangement.clone();
        let to = match target {
            Target::Place(place) => Ok(Some(place)),
            Target::Page(page) => workspace
                .arrangement
                .free_cell(page)
                .map(Some)
                .ok_or(NoRoom),
            Target::Remove => Ok(None),
        };
        match to.and_then(|to| workspace.arrangement.drop_item(&item, from, to)) {
            Ok(()) => save_or_undo(cx, &mut workspace, before),
            Err(NoRoom) => cx.toast("No room there."),
        }
        self.page = self.page.min(workspace.arrangement.pages() - 1);
    }

    pub fn rename_folder(&mut self, cx: &Context<Self>, place: Place, title: &str) {
        let mut workspace = LauncherModel::get().workspace();
        let before = workspace.arrangement.clone();
        workspace.arrangement.rename_folder(place, title);
        save_or_undo(cx, &mut workspace, before);
    }
}

/// What the user sees is what the next start will show.
fn save_or_undo(cx: &Context<Launcher>, workspace: &mut Workspace, before: Arrangement) {
    if let Err(error) = workspace.save() {
        workspace.arrangement = before;
        cx.toast(format!("Couldn't save: {error}"));
    }
}

/// The app may have gone since its icon was drawn.
///
/// Step 34. AOSP: `Launcher.startActivitySafely`, `Launcher.onClick` (7),
/// `AllApps2D.onItemClick` (2.3), `ItemClickHandler.startAppShortcutOrInfoActivity`. An icon's
/// listener calls this at once, in the grid and on the workspace.
#[inline(never)]
pub fn start_activity_safely(cx: &Context<Launcher>, app: &ComponentName, bounds: Option<Rect>) {
    cx.step("Launcher.startActivitySafely");
    let mut intent = Intent::make_main_activity(app.clone())
        .with_flags(Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED);
    intent.source_bounds = bounds;
    if let Err(error) = cx.start_activity(&intent) {
        log::error!("Unable to launch {app}: {error}");
        cx.toast("App isn't installed.");
    }
}
