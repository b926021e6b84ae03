//! Line drawings for [`icon`](super::icon): each is SVG path data on a grid of 24 units, drawn
//! with a pen of 2.

/// A line drawing on a grid of 24 units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Icon(pub &'static str);

macro_rules! icons {
    ($($name:ident = $($path:literal)+;)*) => {$(
        #[doc = concat!("`", $($path,)+ "`")]
        pub const $name: Icon = Icon(concat!($($path),+));
    )*};
}

icons! {
    ADD = "M12 5v14M5 12h14";
    ALARM = "M4.5 13a7.5 7.5 0 0 0 15 0a7.5 7.5 0 0 0-15 0M12 9v4l2.5 2M3 6l3-3M21 6l-3-3";
    APPS = "M4 4h6v6h-6zM14 4h6v6h-6zM4 14h6v6h-6zM14 14h6v6h-6z";
    BACK = "M19 12h-14M11 6l-6 6l6 6";
    BATTERY = "M7 6h10v15h-10zM10.5 3h3M10.5 17h3M10.5 13.5h3";
    BELL = "M4.5 17h15l-1.5-2.5v-4.5a6 6 0 0 0-12 0v4.5zM10.5 20.5h3";
    BOLT = "M13 3l-8 11h6.5l-.5 7l8-11h-6.5z";
    BRIGHTNESS = "M8.5 12a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0M12 3v1.5M12 19.5v1.5M3 12h1.5"
        "M19.5 12h1.5M5.6 5.6l1.1 1.1M17.3 17.3l1.1 1.1M5.6 18.4l1.1-1.1M17.3 6.7l1.1-1.1";
    CHART = "M5 20v-7M12 20v-16M19 20v-11";
    CHECK = "M5 12.5l4.5 4.5l9.5-10";
    CLOCK = "M3 12a9 9 0 0 0 18 0a9 9 0 0 0-18 0M12 7v5l3 2";
    CLOSE = "M6 6l12 12M18 6l-12 12";
    DELETE = "M4 7h16M9.5 4h5M6 7l1 13h10l1-13M10.5 11v5M13.5 11v5";
    DOWN = "M6 9l6 6l6-6";
    FORWARD = "M9 6l6 6l-6 6";
    HOME = "M4 11l8-7l8 7v9h-5.5v-5.5h-5v5.5h-5.5z";
    INFO = "M3 12a9 9 0 0 0 18 0a9 9 0 0 0-18 0M12 11.5v5M12 7.7v.1";
    LOCATION = "M12 21c-4-4-7-7.5-7-11a7 7 0 0 1 14 0c0 3.5-3 7-7 11z"
        "M10 10a2 2 0 0 0 4 0a2 2 0 0 0-4 0";
    PERSON = "M8 8a4 4 0 0 0 8 0a4 4 0 0 0-8 0M4.5 20.5c0-6.5 15-6.5 15 0";
    PHONE = "M5 4h3.5l1.5 4.5l-2 1.5q2 4 6 6l1.5-2l4.5 1.5v3.5q0 1-1 1"
        "c-8 0-15-7-15-15q0-1 1-1z";
    POWER = "M12 3v8M7 6.5a8 8 0 1 0 10 0";
    ROTATE = "M20 12a8 8 0 1 1-2.6-5.9l2.1 2.1M20 4v4.5h-4.5";
    SEARCH = "M4 10.5a6.5 6.5 0 0 0 13 0a6.5 6.5 0 0 0-13 0M15.5 15.5l5 5";
    SETTINGS = "M4 7h8M18 7h2M12 7a2.5 2.5 0 0 0 5 0a2.5 2.5 0 0 0-5 0"
        "M4 17h2M12 17h8M7 17a2.5 2.5 0 0 0 5 0a2.5 2.5 0 0 0-5 0";
    SHIELD = "M12 3l7.5 3v5.5q0 6.5-7.5 9.5q-7.5-3-7.5-9.5v-5.5z";
    SIGNAL = "M4.5 19v-2M9.5 19v-6M14.5 19v-10M19.5 19v-14";
    STORAGE = "M4 5h16v5h-16zM4 14h16v5h-16zM7.5 7.5h.1M7.5 16.5h.1";
    UP = "M6 15l6-6l6 6";
    VOLUME = "M3.5 9.5h3.5l4.5-4v13l-4.5-4h-3.5zM15 9q2.2 3 0 6M18 6q4.8 6 0 12";
    WARNING = "M12 4l9 16h-18zM12 10.5v3.5M12 17v.1";
}
