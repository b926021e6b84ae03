//! One view's description. Lengths are in dp, so that a screen looks the same at any density.

use alloc::{string::String, vec::Vec};

use crate::view::wire::{numbered, record};
use crate::view::{Align, Color, EventKind, Insets, Size};

/// Names a view from one description to the next, so that it keeps its scroll position, its
/// focus and the finger that is on it.
pub type ViewId = u64;

numbered! {
    /// What a view is, which decides how it lays out its children and what it draws.
    pub enum Kind {
        /// Children on top of each other, the last in front.
        #[default]
        Stack = 0,
        /// Children from top to bottom.
        Column = 1,
        /// Children from left to right.
        Row = 2,
        /// Children in `count` columns of equal width.
        Grid = 3,
        /// One child, of any height, that scrolls.
        Scroll = 4,
        /// `count` rows of `row_height`. The children are only those in sight, from row `value`.
        List = 5,
        /// Children side by side, each a whole page. `value` is the page to show.
        Pager = 6,
        /// Text.
        Text = 7,
        /// Text that is there to be pressed.
        Button = 8,
        /// The bitmap `image`.
        Image = 9,
        /// `shapes`, on a square canvas of `count` units that is scaled to fit.
        Drawing = 10,
        /// One line of text that the user edits.
        TextField = 11,
        /// On if `value` is not 0.
        Switch = 12,
        /// A `value` from 0 to `count`.
        Slider = 13,
    }
}

impl Kind {
    /// The class that does this job on Android.
    pub const fn class_name(self) -> &'static str {
        match self {
            Self::Stack => "FrameLayout",
            Self::Column | Self::Row => "LinearLayout",
            Self::Grid => "GridLayout",
            Self::Scroll => "ScrollView",
            Self::List => "ListView",
            Self::Pager => "ViewPager",
            Self::Text => "TextView",
            Self::Button => "Button",
            Self::Image | Self::Drawing => "ImageView",
            Self::TextField => "EditText",
            Self::Switch => "Switch",
            Self::Slider => "SeekBar",
        }
    }
}

numbered! {
    /// How heavy the strokes of text are.
    pub enum FontWeight {
        /// For running text.
        #[default]
        Regular = 0,
        /// For titles and buttons.
        Medium = 1,
    }
}

record! {
    /// One outline in a drawing. Android: a `<path>` in a vector drawable.
    pub struct Shape {
        /// SVG path data.
        1 => path: String,
        /// Its colour.
        2 => color: Color,
        /// The width of a round pen, in hundredths of a unit, or 0 to fill the outline.
        3 => stroke: i32,
    }
}

record! {
    /// A view and all that is inside it.
    pub struct Node {
        /// What it is.
        1 => kind: Kind,
        /// Which it is.
        2 => id: ViewId,
        /// The views inside it.
        3 => children: Vec<Node>,
        /// The events that the app wants, as [`EventKind::bit`]s.
        4 => listens: u64,
        /// The text that it shows.
        5 => text: String,
        /// Words for a view that shows none, and the hint of an empty text field.
        6 => description: String,
        /// How wide it wants to be.
        7 => width: Size,
        /// How high it wants to be.
        8 => height: Size,
        /// Its share of the room left over in a row or a column.
        9 => weight: i32,
        /// The space between its edges and its content.
        10 => padding: Insets,
        /// The space between its children.
        11 => gap: i32,
        /// Where its children or its text go, from left to right.
        12 => align_x: Align,
        /// Where its children or its text go, from top to bottom.
        13 => align_y: Align,
        /// How far it is moved to the right after layout.
        14 => offset_x: i32,
        /// How far it is moved down after layout.
        15 => offset_y: i32,
        /// What it is filled with.
        16 => background: Color,
        /// If not transparent, the background fades to this at the bottom.
        17 => background_end: Color,
        /// The colour of a thin line round it.
        18 => outline: Color,
        /// The radius of its corners.
        19 => radius: i32,
        /// The colour of its text, and of its highlight when pressed.
        20 => color: Color,
        /// The size of its text.
        21 => text_size: i32,
        /// The weight of its text.
        22 => font_weight: FontWeight,
        /// Text is cut with an ellipsis after this many lines, unless it is 0.
        23 => max_lines: i32,
        /// Whether it takes its room but is not shown.
        24 => invisible: bool,
        /// Its state: see [`Kind`].
        25 => value: i32,
        /// Its extent: see [`Kind`].
        26 => count: i32,
        /// The height of a list's rows.
        27 => row_height: i32,
        /// The runtime's number for its bitmap.
        28 => image: i32,
        /// What a drawing is made of.
        29 => shapes: Vec<Shape>,
    }
}

impl Node {
    /// Whether the app wants events of this kind from the view.
    pub const fn listens_for(&self, kind: EventKind) -> bool {
        self.listens & kind.bit() != 0
    }
}
