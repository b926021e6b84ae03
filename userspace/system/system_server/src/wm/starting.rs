//! The label on a starting window. Android: `PhoneWindowManager.addSplashScreen`.
//!
//! The window itself is a layer of one colour, which costs nothing and shows at once. Its label
//! follows from another thread, so that it never holds the app's start up.

use app_abi::view::{FontWeight, Kind, Node, theme};
use parcel::Result;
use sys::sync::Arc;
use widgets::ViewRoot;

use crate::wm::WindowManagerService;
use crate::wm::model::{self, SurfaceControl};

impl WindowManagerService {
    pub(crate) fn label_starting_window(&self) {
        let state = self.state.lock();
        let mut activities = state.model.activities.iter();
        let Some(activity) = activities.rfind(|app| app.starting && app.starting_label.is_none())
        else {
            return;
        };
        let (token, display) = (activity.token.clone(), state.model.display);
        drop(state);
        let width = model::app_area(display).width() * 3 / 4;
        let label = self.draw_label(&token.label, width, display.density).ok();
        self.update(|state| {
            if let Some(activity) = state
                .model
                .activity(&token.token)
                .filter(|app| app.starting)
            {
                activity.starting_label = label;
            }
        });
    }

    fn draw_label(&self, label: &str, width: i32, density: i32) -> Result<Arc<SurfaceControl>> {
        let mut views = ViewRoot::new(width, width, density);
        let text = Node {
            kind: Kind::Text,
            text: label.into(),
            text_size: theme::BODY,
            font_weight: FontWeight::Regular,
            max_lines: 1,
            color: theme::MUTED,
            background: theme::BACKGROUND,
            ..Node::default()
        };
        views.set_content(text, |_| None);
        let (width, height) = window::with_fonts(|fonts| views.measure(fonts, width, width));
        views.resize(width, height, density);
        let control = SurfaceControl::new(&self.client, (width, height))?;
        let damage = window::with_fonts(|fonts| views.perform_traversals(fonts));
        window::Surface::new(control.producer.clone(), width, height).post(
            damage,
            true,
            |canvas, area| {
                window::with_fonts(|fonts| views.draw(canvas, area, fonts));
            },
        )?;
        Ok(control)
    }
}
