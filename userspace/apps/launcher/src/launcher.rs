//! The Home activity. Android: `Launcher`.

use sdk::content::Rect;
use sdk::prelude::*;

use crate::model::{AppInfo, Callbacks, LauncherModel};

#[derive(Default)]
pub struct Launcher {
    workspace: Vec<AppInfo>,
    all_apps: Vec<AppInfo>,
    shows_all_apps: bool,
}

impl Activity for Launcher {
    #[inline(never)]
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        cx.step("Launcher.onCreate");
        LauncherModel::get().start_loader(cx);
        Self::default()
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let apps = if self.shows_all_apps {
            &self.all_apps
        } else {
            &self.workspace
        };
        let open = tonal_button("Apps").on_click(|this: &mut Self, _| this.shows_all_apps = true);
        column()
            .fill()
            .gradient(theme::NIGHT, theme::PRIMARY)
            .padding(16)
            .align(Align::Center, Align::Start)
            .child(scroll(grid(4).children(apps.iter().map(shortcut))).weight(1))
            .children((!self.shows_all_apps).then_some(open))
    }

    fn on_new_intent(&mut self, _: &Context<Self>, _: &Intent) {
        self.shows_all_apps = false;
    }

    /// There is nothing behind Home.
    fn on_back_pressed(&mut self, _: &Context<Self>) {
        self.shows_all_apps = false;
    }
}

impl Callbacks for Launcher {
    fn bind_workspace(&mut self, _: &Context<Self>, items: Vec<AppInfo>) {
        self.workspace = items;
    }

    #[inline(never)]
    fn bind_all_applications(&mut self, cx: &Context<Self>, apps: Vec<AppInfo>) {
        cx.step("Launcher.bindAllApplications");
        self.all_apps = apps;
    }

    fn bind_apps_added(&mut self, _: &Context<Self>, apps: Vec<AppInfo>) {
        self.all_apps.extend(apps);
    }
}

fn shortcut(app: &AppInfo) -> View<Launcher> {
    let component = app.component.clone();
    column()
        .fill_width()
        .center()
        .gap(6)
        .padding((2, 10))
        .child(app.icon.view(52))
        .child(caption(&app.label).color(Color::WHITE).max_lines(1))
        .on_click_at(move |_, cx, bounds| start_activity_safely(cx, &component, bounds))
}

/// The app may have gone since its icon was drawn.
#[inline(never)]
fn start_activity_safely(cx: &Context<Launcher>, component: &ComponentName, bounds: Rect) {
    cx.step("Launcher.startActivitySafely");
    let mut intent = Intent::make_main_activity(component.clone())
        .with_flags(Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED);
    intent.source_bounds = Some(bounds);
    if let Err(error) = cx.start_activity(&intent) {
        log::error!("Unable to launch {component}: {error}");
        cx.toast("App isn't installed.");
    }
}
