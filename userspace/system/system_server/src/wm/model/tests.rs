//! The model, driven as the activity manager and the apps would.

use crate::input::dispatcher::Focus;
use content::ComponentName;
use content::Rect;

use super::transition::DURATION;
use super::*;

const DISPLAY: DisplayInfo = DisplayInfo {
    width: 480,
    height: 800,
    density: 200,
    rotation: 0,
};
const APPS: Rect = Rect::at(0, 30, 480, 710);
const PATIENCE: u64 = 5000;

fn token(name: &str, task_id: i32) -> AppToken {
    AppToken {
        token: Binder::token(),
        component: ComponentName::new(name, ".Main").into(),
        task_id,
        uid: 10_000,
        pid: Some(task_id),
        visible: true,
        translucent: false,
        resumed: true,
        screen_orientation: -1,
        label: name.into(),
        source_bounds: None,
        no_animation: false,
        is_home: name == "home",
    }
}

fn hidden(token: &AppToken) -> AppToken {
    AppToken {
        visible: false,
        resumed: false,
        ..token.clone()
    }
}

impl Model {
    /// Adds a window that has drawn.
    fn show(&mut self, title: &str, kind: WindowType, token: Option<&AppToken>) -> WindowId {
        let surface = SurfaceControl {
            owner: Binder::token().into_interface(),
            producer: Binder::token().into_interface(),
            size: if kind == WindowType::Application {
                (480, 710)
            } else {
                (200, 100)
            },
        };
        let window = Window {
            client: Binder::token().into_interface(),
            pid: 0,
            uid: 0,
            kind,
            title: title.into(),
            token: token.map(|token| token.token.clone()),
            flags: 0,
            drawn: Some((Arc::new(surface), 0)),
            pending: None,
            has_channel: true,
            generation: 0,
            _death: None,
        };
        let id = self.windows.keys().last().map_or(1, |last| last + 1);
        self.windows.insert(id, window);
        id
    }

    fn list(&mut self, tokens: &[&AppToken]) {
        let tokens = Vec::from_iter(tokens.iter().copied().cloned());
        for orphan in self.set_app_tokens(&tokens) {
            self.windows.remove(&orphan);
        }
    }
}

fn at_home() -> (Model, AppToken) {
    let (mut model, home) = (Model::new(DISPLAY, PATIENCE), token("home", 1));
    model.list(&[&home]);
    model.show("home", WindowType::Application, Some(&home));
    assert_eq!(model.place(0).drawn, std::slice::from_ref(&home.token));
    (model, home)
}

fn names(placement: &Placement) -> Vec<&str> {
    placement.layers[1..]
        .iter()
        .map(|layer| layer.name.as_str())
        .collect()
}

#[test]
fn the_old_picture_stays_and_takes_no_input_until_the_next_activity_draws() {
    let (mut model, home) = at_home();
    let app = AppToken {
        no_animation: true,
        ..token("app", 2)
    };
    model.list(&[&hidden(&home), &app]);
    model.windows.clear();
    let waiting = model.place(10);
    assert_eq!(names(&waiting), ["home"]);
    assert_eq!(
        (waiting.targets.windows.len(), waiting.targets.focus),
        (0, Focus::Awaited(Some(2)))
    );

    let window = model.show("app", WindowType::Application, Some(&app));
    let shown = model.place(20);
    assert_eq!(
        (names(&shown), shown.targets.focus),
        (vec!["app"], Focus::Window(window))
    );
    assert_eq!(
        (shown.drawn.len(), shown.again_at, shown.targets.in_flux),
        (1, None, false)
    );
    assert_eq!(model.place(30).drawn, []);
}

#[test]
fn an_activity_that_never_draws_is_given_up_on() {
    let (mut model, home) = at_home();
    model.list(&[
        &hidden(&home),
        &AppToken {
            no_animation: true,
            ..token("app", 2)
        },
    ]);
    assert_eq!(model.place(10).again_at, Some(10 + PATIENCE));
    assert!(names(&model.place(10 + PATIENCE)).is_empty());
}

#[test]
fn a_cold_start_grows_a_starting_window_from_the_icon_and_shrinks_back_into_it() {
    let (mut model, home) = at_home();
    let icon = Rect::at(10, 500, 100, 100);
    let mut app = AppToken {
        pid: None,
        source_bounds: Some(icon),
        ..token("app", 2)
    };
    model.list(&[&hidden(&home), &app]);
    let first = model.place(0);
    assert_eq!(
        (names(&first), first.layers[2].frame),
        (vec!["home", "Splash Screen app"], icon)
    );
    let halfway = model.place(DURATION / 2).layers[2].frame;
    assert!(
        halfway.covers(icon) && APPS.covers(halfway) && halfway != APPS,
        "{halfway}"
    );
    assert_eq!(names(&model.place(DURATION)), ["Splash Screen app"]);

    app.pid = Some(2);
    model.list(&[&hidden(&home), &app]);
    model.show("app", WindowType::Application, Some(&app));
    assert_eq!(names(&model.place(1000)), ["app"]);

    // Back: the activity is gone before its picture is.
    model.list(&[&home]);
    let closing = model.place(2000);
    assert_eq!(
        (
            names(&closing),
            closing.left.as_ref().map(|&(task, _)| task)
        ),
        (vec!["home", "app"], Some(2))
    );
    assert_eq!(model.place(2000 + DURATION - 1).layers[2].frame, icon);
    assert_eq!(names(&model.place(2000 + DURATION)), ["home"]);
}

#[test]
fn types_decide_the_order_and_an_alert_takes_the_focus_but_not_the_bars() {
    let (mut model, home) = at_home();
    let bar = model.show("bar", WindowType::NavigationBar, None);
    let alert = model.show("alert", WindowType::SystemAlert, None);
    model.show("old toast", WindowType::Toast, None);
    model.show("toast", WindowType::Toast, None);
    model.show("dialog", WindowType::Dialog, Some(&home));
    let placement = model.place(1);
    let layers = names(&placement)
        .into_iter()
        .filter(|name| !name.starts_with("Dim"));
    assert_eq!(
        Vec::from_iter(layers),
        ["home", "dialog", "toast", "alert", "bar"]
    );
    assert_eq!(placement.targets.focus, Focus::Window(alert));
    let touched = [(1, 40), (1, 790)].map(|at| placement.targets.window_at(at).unwrap().id);
    assert_eq!(touched, [alert, bar]);
    assert!(!names(&model.place(placement.again_at.unwrap())).contains(&"toast"));
}
