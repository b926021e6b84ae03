//! Whole gestures, for the tools. Android: `sendTap`, `sendSwipe` and `sendDragAndDrop` in `Input`.
//!
//! If the tool dies midway, the gesture is cancelled, so that it neither clicks nor drops.

use sys::time::{Duration, Instant, uptime_millis};
use window::{InputEvent, Motion};

use crate::input::InputManagerService;

/// The time between two moves of a finger.
const STEP: Duration = Duration::from_millis(16);
/// Long enough for any view to take it as a long press.
const HOLD: Duration = Duration::from_millis(550);

type Point = (i32, i32);

impl InputManagerService {
    pub(crate) fn touch(&self, action: Motion, at: Point) {
        self.inject(InputEvent::Motion {
            action,
            at,
            time: uptime_millis(),
        });
    }

    /// Touches a point and lets go.
    pub fn tap(&self, at: Point) {
        // Both carry one time, so that no delay between them can make a long press.
        let time = uptime_millis();
        for action in [Motion::Down, Motion::Up] {
            self.inject(InputEvent::Motion { action, at, time });
        }
    }

    /// Draws a finger along a line.
    pub fn swipe(&self, from: Point, to: Point, duration: Duration) {
        self.touch(Motion::Down, from);
        self.glide(from, to, duration);
        self.lift(to);
    }

    /// Holds a finger down until a drag begins, and then takes it to `to`.
    pub fn drag_and_drop(&self, from: Point, to: Point, duration: Duration) {
        self.hold(from);
        self.drop_at(from, to, duration);
    }

    /// Puts a finger down for a long press, and waits for the window's answer to that.
    pub fn hold(&self, at: Point) {
        self.touch(Motion::Down, at);
        sys::thread::sleep(HOLD);
        self.touch(Motion::Move, at);
        self.wait_for_idle(false);
    }

    /// Takes the finger that is held at `from` to `to`, and lifts it.
    pub fn drop_at(&self, from: Point, to: Point, duration: Duration) {
        self.glide(from, to, duration);
        self.wait_for_idle(false);
        self.lift(to);
    }

    fn lift(&self, at: Point) {
        match binder::caller::check() {
            Ok(()) => self.touch(Motion::Up, at),
            Err(_) => self.touch(Motion::Cancel, at),
        }
    }

    /// Each move carries the time at which it was due, so a slow machine makes the same gesture.
    fn glide(&self, from: Point, to: Point, duration: Duration) {
        let start = Instant::now();
        let steps = (duration.as_millis() / STEP.as_millis()).max(1) as i64;
        for step in 1..=steps {
            let due = start + duration * step as u32 / steps as u32;
            if binder::caller::sleep(due.0.saturating_sub(Instant::now().0)).is_err() {
                break;
            }
            let along = |from: i32, to: i32| {
                (i64::from(from) + (i64::from(to) - i64::from(from)) * step / steps) as i32
            };
            let (at, time) = (
                (along(from.0, to.0), along(from.1, to.1)),
                due.0.as_millis() as u64,
            );
            self.inject(InputEvent::Motion {
                action: Motion::Move,
                at,
                time,
            });
        }
    }
}
