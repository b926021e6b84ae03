//! The label on a starting window. Android: `PhoneWindowManager.addSplashScreen`.
//!
//! The window itself is a layer of one colour, which costs nothing and shows at once. Its label
//! follows from another thread, so that it never holds the app's start up.

use app_abi::view::theme;
use graphics::{Density, DisplayList, Item, Line, Op, TextStyle, break_lines, with_fonts};
use parcel::Result;
use sys::sync::Arc;
use window::{Surface, ViewHierarchy, WindowMetrics};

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
            let activity = state.model.activity(&token.token);
            if let Some(activity) = activity.filter(|app| app.starting) {
                activity.starting_label = label;
            }
        });
    }

    fn draw_label(&self, label: &str, width: i32, density: i32) -> Result<Arc<SurfaceControl>> {
        let label = Label(label);
        let metrics = label.measure(WindowMetrics {
            width,
            height: width,
            density: Density::new(density),
        });
        let WindowMetrics { width, height, .. } = metrics;
        let control = SurfaceControl::new(&self.client, (width, height))?;
        let mut list = DisplayList::default();
        label.record(metrics, &mut list);
        Surface::new(control.producer.clone(), width, height).show(list)?;
        Ok(control)
    }
}

/// One line of text. It needs no toolkit.
struct Label<'a>(&'a str);

impl Label<'_> {
    fn style(density: Density) -> TextStyle {
        TextStyle {
            size: density.to_pixels(theme::BODY),
            medium: false,
        }
    }

    /// As much of it as fits.
    fn line(&self, room: WindowMetrics) -> Line {
        let style = Self::style(room.density);
        with_fonts(|fonts| break_lines(fonts, style, self.0, room.width, 1)).remove(0)
    }
}

impl ViewHierarchy for Label<'_> {
    fn measure(&self, room: WindowMetrics) -> WindowMetrics {
        WindowMetrics {
            width: self.line(room).width.min(room.width),
            height: Self::style(room.density).line_height().min(room.height),
            ..room
        }
    }

    fn record(&self, metrics: WindowMetrics, list: &mut DisplayList) {
        let background = Op::solid(0, theme::BACKGROUND.0);
        let text = Op::Text {
            line: self.line(metrics).text,
            style: Self::style(metrics.density),
            color: theme::MUTED.0,
        };
        let (bounds, clip) = (metrics.bounds(), metrics.bounds());
        for op in [background, text] {
            list.push(Item { op, bounds, clip });
        }
    }
}
