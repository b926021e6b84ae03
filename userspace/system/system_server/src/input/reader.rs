//! Turns a device's raw events into touches and keys. Android: `InputReader`'s mappers.
//!
//! QEMU's tablet is a mouse with absolute axes. Here its left button is a finger.

use core::{mem, ops::RangeInclusive};
use hal::Projection;
use hal::evdev::{EV_ABS, EV_KEY, EV_REL, EV_SYN, Event};
use window::{InputEvent, Motion, keycode};

use crate::input::keymap::{Key, map_key};

const BTN_LEFT: u16 = 0x110;
const BTN_TOUCH: u16 = 0x14a;
/// What some versions of QEMU make of the wheel.
const BTN_GEAR_DOWN: u16 = 0x150;
const BTN_GEAR_UP: u16 = 0x151;
const REL_WHEEL: u16 = 8;
const SHIFTS: [u16; 2] = [42, 54];

/// The state of one device.
#[derive(Default)]
pub struct Mapper {
    /// What X and Y run over.
    ranges: [Option<RangeInclusive<i32>>; 2],
    position: [i32; 2],
    pressed: bool,
    /// Where the finger was at the last report, if it was down.
    finger: Option<(i32, i32)>,
    notches: i32,
    shifts: [bool; 2],
}

impl Mapper {
    pub fn new(ranges: [Option<RangeInclusive<i32>>; 2]) -> Self {
        Self {
            ranges,
            ..Self::default()
        }
    }

    /// AOSP: `InputReader.loopOnce`, `InputMapper.process`. It runs for each event that a device
    /// has sent.
    #[inline(never)]
    pub fn process(&mut self, event: Event, projection: Projection) -> Option<InputEvent> {
        let Event {
            kind, code, value, ..
        } = event;
        match (kind, code) {
            (EV_ABS, 0 | 1) => self.position[usize::from(code)] = value,
            (EV_REL, REL_WHEEL) => self.notches = self.notches.saturating_sub(value),
            (EV_KEY, BTN_GEAR_DOWN) => self.notches += i32::from(value == 1),
            (EV_KEY, BTN_GEAR_UP) => self.notches -= i32::from(value == 1),
            (EV_KEY, BTN_LEFT | BTN_TOUCH) => self.pressed = value != 0,
            (EV_KEY, _) if SHIFTS.contains(&code) => {
                self.shifts[usize::from(code == SHIFTS[1])] = value != 0;
            }
            (EV_KEY, _) => return self.key(code, value),
            (EV_SYN, 0) => {
                return self.report(projection, event.seconds * 1000 + event.microseconds / 1000);
            }
            _ => {}
        }
        None
    }

    fn key(&self, number: u16, state: i32) -> Option<InputEvent> {
        use keycode::{APP_SWITCH, BACK, HOME, POWER};
        let Key { code, character } = map_key(number, self.shifts.contains(&true))?;
        let repeats = !matches!(code, BACK | HOME | APP_SWITCH | POWER);
        (state == 1 || state == 2 && repeats).then_some(InputEvent::Key { code, character })
    }

    fn report(&mut self, projection: Projection, time: u64) -> Option<InputEvent> {
        let on_panel = |axis: usize, pixels: i32| {
            let (min, max) = self.ranges[axis].clone()?.into_inner();
            let along = i64::from(self.position[axis].clamp(min, max)) - i64::from(min);
            Some((along * i64::from(pixels) / (i64::from(max) - i64::from(min) + 1)) as i32)
        };
        let (width, height) = projection.panel;
        let at = projection.to_logical(on_panel(0, width)?, on_panel(1, height)?);
        let before = mem::replace(&mut self.finger, self.pressed.then_some(at));
        let action = match (before, self.finger) {
            (None, Some(_)) => Motion::Down,
            (Some(_), None) => Motion::Up,
            _ if before != self.finger => Motion::Move,
            _ if self.notches != 0 => Motion::Scroll(mem::take(&mut self.notches)),
            _ => return None,
        };
        Some(InputEvent::Motion { action, at, time })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cook(raw: &[(u16, u16, i32)]) -> Vec<InputEvent> {
        let mut mapper = Mapper::new([Some(0..=32767), Some(0..=32767)]);
        let event = |&(kind, code, value)| Event {
            kind,
            code,
            value,
            ..Event::default()
        };
        let screen = Projection::identity((480, 800));
        raw.iter()
            .filter_map(|raw| mapper.process(event(raw), screen))
            .collect()
    }

    #[test]
    fn the_left_button_is_a_finger_and_hovering_is_nothing() {
        const SYN: (u16, u16, i32) = (EV_SYN, 0, 0);
        let button = |state| (EV_KEY, BTN_LEFT, state);
        let raw = [
            (EV_ABS, 0, 16384),
            SYN,
            button(1),
            SYN,
            (EV_ABS, 1, 32767),
            SYN,
            button(0),
            SYN,
        ];
        let motion = |action, at| InputEvent::Motion {
            action,
            at,
            time: 0,
        };
        let (from, to) = ((240, 0), (240, 799));
        let expected = [(Motion::Down, from), (Motion::Move, to), (Motion::Up, to)];
        assert_eq!(cook(&raw), expected.map(|(action, at)| motion(action, at)));
    }

    #[test]
    fn shift_changes_what_is_typed_and_back_does_not_repeat() {
        let raw = [(42, 1), (30, 1), (42, 0), (30, 2), (30, 0), (1, 1), (1, 2)];
        let keys = [(29, Some('A')), (29, Some('a')), (keycode::BACK, None)];
        let expected = keys.map(|(code, character)| InputEvent::Key { code, character });
        assert_eq!(
            cook(&raw.map(|(code, state)| (EV_KEY, code, state))),
            expected
        );
    }
}
