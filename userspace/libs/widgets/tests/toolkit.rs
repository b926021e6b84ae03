//! The toolkit as a window uses it: descriptions, touches and keys in; bounds, events and pixels
//! out.

use app_abi::view::{Align, Color, EventKind, Kind, Node, Rect, Size};
use dice::Dice;
use graphics::{Bitmap, Canvas, Density, DisplayList, Fonts, Typeface};
use widgets::{Key, Widgets};
use window::{Motion, WindowMetrics};

const SIDE: i32 = 200;
const ALL: Rect = Rect::at(0, 0, SIDE, SIDE);

/// One pixel to the dp.
fn metrics() -> WindowMetrics {
    WindowMetrics {
        width: SIDE,
        height: SIDE,
        density: Density::new(160),
    }
}

struct Window {
    root: Widgets,
    fonts: Fonts,
    shown: DisplayList,
    pixels: Vec<u32>,
    now: u64,
}

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

impl Window {
    fn new(content: Node) -> Self {
        let regular = include_bytes!("../../../rootfs/system/fonts/Roboto-Regular.ttf");
        let fonts = Fonts::new(Some(Typeface::parse(regular).unwrap()), None);
        let mut window = Self {
            root: Widgets::default(),
            fonts,
            shown: DisplayList::default(),
            pixels: vec![0; (SIDE * SIDE) as usize],
            now: 0,
        };
        window.show(content);
        window
    }

    fn show(&mut self, mut content: Node) -> Rect {
        fn number(node: &mut Node, next: &mut u64) {
            node.id = *next;
            *next += 1;
            node.children
                .iter_mut()
                .for_each(|child| number(child, next));
        }
        number(&mut content, &mut 0);
        self.root.set_content(content);
        self.frame()
    }

    /// Draws only the damage, and gives it.
    fn frame(&mut self) -> Rect {
        let mut list = DisplayList::default();
        self.root.record(metrics(), &mut self.fonts, &mut list);
        let damage = list.damage_since(&self.shown);
        let mut canvas = Canvas::new(&mut self.pixels, SIDE as usize);
        list.replay(&mut canvas, damage, &mut self.fonts);
        self.shown = list;
        damage
    }

    fn touch(&mut self, action: Motion, at: (i32, i32)) {
        self.now += 16;
        self.root.motion(action, at, self.now);
        self.frame();
    }

    fn stroke(&mut self, from: (i32, i32), to: (i32, i32)) {
        self.touch(Motion::Down, from);
        self.touch(Motion::Move, to);
        self.now += 1000 * u64::from(from != to);
        self.touch(Motion::Up, to);
        while let Some(due) = self.root.next_tick(self.now) {
            self.now = due;
            self.root.tick(due);
            self.frame();
        }
    }

    /// The kind, view and value of each.
    fn events(&mut self) -> Vec<(EventKind, u64, i32)> {
        let events = self.root.take_events().into_iter();
        Vec::from_iter(events.map(|event| (event.kind, event.view, event.value)))
    }

    fn bounds_of(&self, text: &str) -> Rect {
        let views = self.root.describe();
        views.iter().find(|view| view.text == text).unwrap().bounds
    }
}

fn group(kind: Kind, children: impl IntoIterator<Item = Node>) -> Node {
    Node {
        kind,
        children: Vec::from_iter(children),
        background: Color::WHITE,
        ..Node::default()
    }
}

fn text(text: &str) -> Node {
    Node {
        kind: Kind::Text,
        text: text.into(),
        text_size: 16,
        color: Color::BLACK,
        ..Node::default()
    }
}

fn block(name: &str, height: i32, listens: &[EventKind]) -> Node {
    let listens = listens.iter().map(|kind| kind.bit()).sum();
    Node {
        width: Size::Fill,
        height: height.into(),
        listens,
        ..text(name)
    }
}

#[test]
fn weights_share_what_is_left_and_a_grid_wraps() {
    let weighted = |name, weight| Node {
        weight,
        ..block(name, 10, &[])
    };
    let row = [
        Node {
            width: 40.into(),
            ..block("a", 30, &[])
        },
        weighted("b", 1),
        weighted("c", 3),
    ];
    let row = Node {
        gap: 10,
        align_y: Align::Center,
        ..group(Kind::Row, row)
    };
    let grid = Node {
        count: 2,
        ..group(Kind::Grid, ["d", "e", "f"].map(|name| block(name, 20, &[])))
    };
    let window = Window::new(group(Kind::Column, [row, grid]));
    let expected = [
        Rect::at(50, 10, 35, 10),
        Rect::at(95, 10, 105, 10),
        Rect::at(0, 50, 100, 20),
    ];
    assert_eq!(["b", "c", "f"].map(|name| window.bounds_of(name)), expected);
}

#[test]
fn content_is_measured_at_the_density_that_it_is_about_to_be_drawn_at() {
    let mut window = Window::new(block("", 30, &[]));
    let room = WindowMetrics {
        density: Density::new(320),
        ..metrics()
    };
    assert_eq!(window.root.measure(room, &mut window.fonts).height, 60);
}

#[test]
fn a_long_label_ends_in_an_ellipsis() {
    let label = |words: &str| {
        let label = Node {
            max_lines: 1,
            width: 48.into(),
            ..text(words)
        };
        Window::new(group(Kind::Stack, [label])).pixels
    };
    assert!(label(&"W".repeat(10_000)) == label("WW…"));
    assert!(label("WW") != label("WW…"));
}

#[test]
fn characters_that_no_font_has_are_all_the_same_box() {
    let drawn = |words| Window::new(group(Kind::Stack, [text(words)])).pixels;
    assert!(drawn("时") == drawn("钟") && drawn("时") != drawn(" "));
}

#[test]
fn only_what_changed_is_damaged_and_the_result_equals_a_whole_redraw() {
    let screen = |words| group(Kind::Column, [block("still", 100, &[]), text(words)]);
    let mut window = Window::new(screen("before"));
    assert!(window.show(screen("before")).is_empty());
    let damage = window.show(screen("after"));
    assert!(Rect::at(0, 100, 60, 22).covers(damage), "{damage}");
    assert!(window.pixels == Window::new(screen("after")).pixels);
    assert_eq!(window.root.next_tick(0), None);
}

#[test]
fn a_button_shows_that_it_is_pressed_and_a_scroll_takes_its_click_away() {
    let buttons = ["a", "b", "c"].map(|name| block(name, 100, &[EventKind::Click]));
    let mut window = Window::new(group(Kind::Scroll, [group(Kind::Column, buttons)]));
    let at_rest = window.pixels.clone();
    window.touch(Motion::Down, (50, 150));
    assert!(window.pixels != at_rest);
    window.touch(Motion::Up, (52, 151));
    assert!(window.pixels == at_rest);
    assert_eq!(window.events(), [(EventKind::Click, 3, 0)]);

    window.stroke((50, 150), (50, 90));
    assert_eq!((window.events(), window.bounds_of("b").top), (vec![], 40));
    assert_eq!(
        window.root.locate("c").unwrap().bounds,
        Rect::at(0, 100, SIDE, 100)
    );
}

#[test]
fn a_page_turns_only_for_a_long_enough_swipe() {
    let pager = group(Kind::Pager, [text("one"), text("two")]);
    let mut window = Window::new(Node {
        listens: EventKind::Change.bit(),
        ..pager
    });
    window.stroke((150, 50), (120, 50));
    assert_eq!((window.events(), window.bounds_of("one")), (vec![], ALL));
    window.stroke((150, 50), (30, 50));
    assert_eq!(
        (window.events(), window.bounds_of("one").right),
        (vec![(EventKind::Change, 0, 1)], 0)
    );
}

#[test]
fn a_list_asks_for_rows_only_when_it_runs_out() {
    let listens = EventKind::RowsInSight.bit();
    let mut window = Window::new(Node {
        count: 1_000_000,
        row_height: 20,
        listens,
        ..group(Kind::List, [])
    });
    assert_eq!(window.root.take_events()[0].count, 20);
    window.stroke((9, 190), (9, 150));
    assert_eq!(window.events(), []);
    window.stroke((9, 190), (9, 10));
    assert_eq!(window.events(), [(EventKind::RowsInSight, 0, 7)]);
}

#[test]
fn a_long_press_becomes_a_drag_that_drops_on_another_view() {
    use EventKind::{Click, Drop, LongClick};
    let views = [
        block("a", 100, &[Click, LongClick]),
        block("b", 100, &[Drop]),
    ];
    let mut window = Window::new(group(Kind::Column, views));
    window.touch(Motion::Down, (9, 9));
    window.now = window.root.next_tick(window.now).unwrap();
    window.touch(Motion::Move, (9, 150));
    window.touch(Motion::Up, (9, 150));
    assert_eq!(window.events(), [(LongClick, 1, 0), (Drop, 2, 0)]);
}

#[test]
fn a_text_field_is_edited_by_characters_not_bytes() {
    let field = Node {
        kind: Kind::TextField,
        ..block("é时", 30, &[EventKind::Change])
    };
    let mut window = Window::new(group(Kind::Column, [field]));
    for key in [
        Key::Left,
        Key::Character('x'),
        Key::Home,
        Key::Delete,
        Key::End,
        Key::Backspace,
    ] {
        assert!(window.root.key(key));
    }
    let events = window.root.take_events();
    let texts = Vec::from_iter(events.into_iter().map(|event| event.text));
    assert_eq!(texts, ["éx时", "x时", "x"]);
}

#[test]
fn a_broken_or_huge_picture_is_refused() {
    let broken = Bitmap::decode(b"\x89PNG\r\n\x1a\nbroken");
    assert!(broken.unwrap_err().starts_with("bad PNG"));
    let huge = Bitmap::new(i32::MAX, i32::MAX, vec![]);
    assert!(huge.unwrap_err().contains("2048"));
}

/// Makes descriptions with all sorts of numbers in them.
struct Random(Dice);

impl Random {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *self.0.pick(choices)
    }

    fn number(&mut self) -> i32 {
        let usual = self.pick(&[0, 0, 0, 0, 1, 2, 3, 8, 17, 40, 90]);
        let odd = self.pick(&[-1, -30, 5000, i32::MAX, i32::MIN]);
        if self.0.one_in(3) { odd } else { usual }
    }

    fn node(&mut self, depth: u32) -> Node {
        use Kind::*;
        let kinds = [
            Stack, Column, Row, Grid, Scroll, List, Pager, Text, TextField, Switch, Slider,
        ];
        let sizes = [
            Size::Wrap,
            Size::Fill,
            self.number().into(),
            self.number().into(),
        ];
        let colors = [0, 0, 0xff12_3456, 0x80ff_8000].map(Color);
        Node {
            kind: self.pick(&kinds),
            children: (0..self.pick(&[0, 1, 3]).min(3 * depth))
                .map(|_| self.node(depth - 1))
                .collect(),
            listens: self.pick(&[0, 1, 0x3ff, u64::MAX]),
            text: self.pick(&["", "x", "two words\nand 时 more"]).into(),
            width: self.pick(&sizes),
            height: self.pick(&sizes),
            padding: (self.number(), 0, 0, self.number()).into(),
            align_x: self.pick(&[Align::Start, Align::Center, Align::End]),
            background: self.pick(&colors),
            background_end: self.pick(&colors),
            color: self.pick(&colors),
            weight: self.number(),
            gap: self.number(),
            offset_x: self.number(),
            radius: self.number(),
            text_size: self.number(),
            value: self.number(),
            count: self.number(),
            row_height: self.number(),
            ..Node::default()
        }
    }
}

#[test]
fn no_description_or_gesture_panics_or_leaves_stale_pixels() {
    let (mut random, mut window) = (Random(Dice(7)), Window::new(text("")));
    for round in 0..300 {
        window.show(random.node(3));
        let mut point = || {
            (
                random.pick(&[0, 9, 60, 150]),
                random.pick(&[-5, 9, 60, 199]),
            )
        };
        window.stroke(point(), point());
        window.root.key(Key::Backspace);
        window.root.locate("x");
        window.frame();
        let mut whole = vec![0; window.pixels.len()];
        let mut canvas = Canvas::new(&mut whole, SIDE as usize);
        window.shown.replay(&mut canvas, ALL, &mut window.fonts);
        assert!(whole == window.pixels, "round {round}");
    }
}
