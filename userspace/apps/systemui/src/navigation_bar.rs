//! Back, Home and Recents. Android: `NavigationBarView`.
//!
//! As on Android, each button only presses a key, and the system decides what that does.

use sdk::interfaces::IInputManager;
use sdk::prelude::*;

use crate::application::{SystemUi, report};

/// Each button's name, key code and drawing.
const BUTTONS: [(&str, i32, &str); 3] = [
    ("Back", 4, "M17 5.5v13l-11.5-6.5z"),
    ("Home", 3, "M5 12a7 7 0 0 0 14 0a7 7 0 0 0-14 0"),
    ("Recents", 187, "M6 6h12v12h-12z"),
];

pub fn view(_: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let button = |(name, key_code, path): (&str, i32, &str)| {
        let symbol = drawing(24).stroke_path(path, theme::TONAL, 1.9).size(22);
        let button = stack()
            .width(88)
            .height(40)
            .round()
            .center()
            .color(Color::WHITE);
        button
            .description(name)
            .child(symbol)
            .on_click(move |_, cx| {
                let input = cx.system_service::<dyn IInputManager>("input");
                report(input.and_then(|input| input.press_key(key_code)));
            })
    };
    row()
        .fill()
        .background(theme::NIGHT)
        .center()
        .gap(12)
        .children(BUTTONS.map(button))
}
