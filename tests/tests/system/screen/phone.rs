//! A person at the phone: a pointer and a keyboard that are QEMU's own devices, and eyes on QEMU's
//! own screen. `ui` only says where things are.

use std::ops::{Deref, DerefMut};
use std::time::{Duration, Instant};

use harness::{Boot, System, json, timeout};

pub const WIDTH: i32 = 480;
pub const HEIGHT: i32 = 800;
/// The theme's colours.
pub const NIGHT: u32 = 0x1d1233;
pub const BACKGROUND: u32 = 0xf8f5fa;
pub const LAB_ICON: u32 = 0xf2708c;

pub type Point = (i32, i32);

/// One of QEMU's screen dumps.
#[derive(PartialEq)]
pub struct Picture(pub Vec<u32>);

impl Picture {
    pub fn at(&self, (x, y): Point) -> u32 {
        self.0[(y * WIDTH + x) as usize]
    }

    /// The pixels of a square round a point.
    pub fn around(&self, (x, y): Point, reach: i32) -> Vec<u32> {
        let row = |y| (x - reach..x + reach).map(move |x| self.at((x, y)));
        (y - reach..y + reach).flat_map(row).collect()
    }

    /// Whether a good part of the square round a point has one colour.
    pub fn has(&self, color: u32, middle: Point) -> bool {
        self.around(middle, 20)
            .iter()
            .filter(|&&pixel| pixel == color)
            .count()
            > 200
    }
}

pub struct Phone(pub System);

impl Deref for Phone {
    type Target = System;

    fn deref(&self) -> &System {
        &self.0
    }
}

impl DerefMut for Phone {
    fn deref_mut(&mut self) -> &mut System {
        &mut self.0
    }
}

impl Phone {
    /// Boots until the bars are up.
    pub fn start(boot: Boot) -> Self {
        let mut phone = Self(
            boot.screen()
                .append("androidboot.hw_timeout_multiplier=10")
                .start(),
        );
        phone.sees("Recents");
        phone.shows("the navigation bar", |screen| {
            screen.at((WIDTH / 2 - 8, HEIGHT - 30)) != NIGHT
        });
        phone
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) {
        self.ok(&format!("ui wait '{text}'"));
    }

    #[track_caller]
    pub fn sees_no(&mut self, text: &str) {
        self.ok(&format!("ui wait --gone '{text}'"));
    }

    #[track_caller]
    pub fn has_focus(&mut self, title: &str) {
        self.eventually("dumpsys window | grep mCurrentFocus", |line| {
            line.contains(title)
        });
    }

    /// The middle of the first view with this text or description.
    #[track_caller]
    pub fn find(&mut self, text: &str) -> Point {
        let quoted = format!("\"{text}\" [");
        let views = self.eventually("ui", |views| views.contains(&quoted));
        let (_, rest) = views.split_once(&quoted).unwrap();
        let mut edges = rest
            .split(['[', ']', ','])
            .filter_map(|edge| edge.parse::<i32>().ok());
        let [left, top, right, bottom] = [(); 4].map(|()| edges.next().unwrap());
        ((left + right) / 2, (top + bottom) / 2)
    }

    /// The middle of the icon above a label.
    #[track_caller]
    pub fn icon_of(&mut self, label: &str) -> Point {
        let (x, y) = self.find(label);
        (x, y - 50)
    }

    pub fn move_to(&mut self, (x, y): Point) {
        let axis = |axis, at: i32, side: i32| {
            let value = (2 * at + 1) * 16384 / side;
            json!({"type": "abs", "data": {"axis": axis, "value": value}})
        };
        self.qmp(
            "input-send-event",
            json!({"events": [axis("x", x, WIDTH), axis("y", y, HEIGHT)]}),
        );
    }

    pub fn button(&mut self, down: bool) {
        let event = json!({"type": "btn", "data": {"button": "left", "down": down}});
        self.qmp("input-send-event", json!({"events": [event]}));
    }

    pub fn press_at(&mut self, at: Point) {
        self.move_to(at);
        self.button(true);
    }

    pub fn tap_at(&mut self, at: Point) {
        self.press_at(at);
        self.button(false);
    }

    #[track_caller]
    pub fn tap(&mut self, text: &str) {
        let at = self.find(text);
        self.tap_at(at);
    }

    pub fn swipe(&mut self, from: Point, to: Point) {
        self.press_at(from);
        self.move_to(((from.0 + to.0) / 2, (from.1 + to.1) / 2));
        self.move_to(to);
        self.button(false);
    }

    /// Holds a view until a drag begins, and drops it on another.
    #[track_caller]
    pub fn drag(&mut self, text: &str, target: &str) {
        let from = self.find(text);
        self.press_at(from);
        self.sees("Dock 1");
        let to = self.find(target);
        self.move_to(to);
        self.button(false);
        self.sees_no("Dock 1");
    }

    /// Presses keys together, by QEMU's names for them, and lets them go.
    pub fn chord(&mut self, keys: &[&str]) {
        let event = |key: &&str, down| {
            let key = json!({"type": "qcode", "data": key});
            json!({"type": "key", "data": {"down": down, "key": key}})
        };
        let downs = keys.iter().map(|key| event(key, true));
        let events: Vec<_> = downs
            .chain(keys.iter().map(|key| event(key, false)))
            .collect();
        self.qmp("input-send-event", json!({ "events": events }));
    }

    pub fn picture(&mut self) -> Picture {
        let path = self.scratch().join("screen.ppm");
        self.qmp("screendump", json!({ "filename": path }));
        let file = std::fs::read(path).unwrap();
        let pixels = file
            .strip_prefix(b"P6\n480 800\n255\n")
            .expect("the screen is 480x800");
        let pixel = |rgb: &[u8]| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]);
        Picture(pixels.chunks(3).map(pixel).collect())
    }

    /// Watches the screen until it looks right. QEMU has no event for a new frame.
    #[track_caller]
    pub fn shows(&mut self, what: &str, is_right: impl Fn(&Picture) -> bool) -> Picture {
        let deadline = Instant::now() + timeout();
        loop {
            let picture = self.picture();
            if is_right(&picture) {
                return picture;
            }
            assert!(Instant::now() < deadline, "the screen never shows {what}");
            std::thread::sleep(Duration::from_millis(30));
        }
    }
}
