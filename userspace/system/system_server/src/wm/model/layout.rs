//! Where each type of window goes. Android: `PhoneWindowManager.layoutWindowLw`.

use crate::wm::internal::DisplayInfo;
use content::{Insets, Rect};
use interfaces::{WindowFrame, WindowType};

/// These lengths are in dp.
const STATUS_BAR: i32 = 24;
const NAVIGATION_BAR: i32 = 48;
const MARGIN: i32 = 24;
const WIDEST_DIALOG: i32 = 336;

fn pixels(display: DisplayInfo, dp: i32) -> i32 {
    (dp * display.density + 80) / 160
}

pub fn screen(display: DisplayInfo) -> Rect {
    Rect::at(0, 0, display.width, display.height)
}

/// The room between the bars.
pub fn app_area(display: DisplayInfo) -> Rect {
    let [top, bottom] = [STATUS_BAR, NAVIGATION_BAR].map(|dp| pixels(display, dp));
    screen(display).inset((0, top, 0, bottom).into())
}

/// All that a window may cover.
fn room(display: DisplayInfo, kind: WindowType) -> Rect {
    let (screen, apps) = (screen(display), app_area(display));
    let margin = pixels(display, MARGIN);
    match kind {
        WindowType::Application => apps,
        WindowType::StatusBar => Rect {
            bottom: apps.top,
            ..screen
        },
        WindowType::NavigationBar => Rect {
            top: apps.bottom,
            ..screen
        },
        WindowType::Panel => Rect {
            bottom: apps.bottom,
            ..screen
        },
        WindowType::VolumeOverlay => apps.inset(Insets::from(margin / 2)),
        WindowType::Dialog | WindowType::SystemAlert | WindowType::Toast => {
            let side = margin.max((apps.width() - pixels(display, WIDEST_DIALOG)) / 2);
            apps.inset((side, margin).into())
        }
    }
}

pub fn limits(display: DisplayInfo, kind: WindowType) -> WindowFrame {
    let room = room(display, kind);
    let Rect { left, top, .. } = room;
    WindowFrame {
        width: room.width(),
        height: room.height(),
        density: display.density,
        left,
        top,
    }
}

/// Where a window goes whose surface has this size.
pub fn frame(display: DisplayInfo, kind: WindowType, (width, height): (i32, i32)) -> Rect {
    let room = room(display, kind);
    let (width, height) = (width.min(room.width()), height.min(room.height()));
    let (spare_x, spare_y) = (room.width() - width, room.height() - height);
    let (x, y) = match kind {
        WindowType::Dialog | WindowType::SystemAlert => (spare_x / 2, spare_y / 2),
        WindowType::Toast => (spare_x / 2, spare_y * 7 / 8),
        WindowType::VolumeOverlay => (spare_x, spare_y / 4),
        _ => return room,
    };
    Rect::at(room.left + x, room.top + y, width, height)
}

/// Higher is in front. Android: `getWindowLayerFromTypeLw`.
pub fn rank(kind: WindowType) -> i32 {
    match kind {
        WindowType::Application => 1,
        WindowType::Dialog => 2,
        WindowType::Toast => 3,
        WindowType::SystemAlert => 4,
        WindowType::StatusBar => 5,
        WindowType::Panel => 6,
        WindowType::VolumeOverlay => 7,
        WindowType::NavigationBar => 8,
    }
}
