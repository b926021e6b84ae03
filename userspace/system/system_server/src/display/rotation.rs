//! Which way up the picture goes. Android: `WindowOrientationListener`, and
//! `PhoneWindowManager.rotationForOrientationLw`.
//!
//! A rotation is the picture's quarter turns clockwise, from 0 to 3.

/// Android's `ActivityInfo.SCREEN_ORIENTATION_*`.
mod wish {
    pub const LANDSCAPE: i32 = 0;
    pub const PORTRAIT: i32 = 1;
    pub const SENSOR: i32 = 4;
    pub const NOSENSOR: i32 = 5;
    pub const SENSOR_LANDSCAPE: i32 = 6;
    pub const SENSOR_PORTRAIT: i32 = 7;
    pub const REVERSE_LANDSCAPE: i32 = 8;
    pub const REVERSE_PORTRAIT: i32 = 9;
    pub const FULL_SENSOR: i32 = 10;
    pub const USER_LANDSCAPE: i32 = 11;
    pub const USER_PORTRAIT: i32 = 12;
    pub const FULL_USER: i32 = 13;
    pub const LOCKED: i32 = 14;
}

const UPSIDE_DOWN: i32 = 2;

/// The rotation that gravity asks for. A phone that lies flat, or is held near a diagonal, asks for
/// none, so that the picture does not flap.
pub fn sensed([x, y, z]: [f32; 3]) -> Option<i32> {
    let (across, along) = (x.abs(), y.abs());
    if across.max(along) < 2.0_f32.max(z.abs() / 3.0) {
        None
    } else if across > 1.5 * along {
        Some(if x > 0.0 { 1 } else { 3 })
    } else if along > 1.5 * across {
        Some(if y > 0.0 { 0 } else { UPSIDE_DOWN })
    } else {
        None
    }
}

/// All that has a say.
#[derive(Clone, Copy, Debug)]
pub struct Inputs {
    /// The top activity's `screenOrientation`.
    pub wish: i32,
    /// The last rotation that was [`sensed`].
    pub sensor: i32,
    /// The user's rotation, if they have turned auto-rotate off.
    pub locked: Option<i32>,
    pub current: i32,
    /// Whether the screen is wider than tall at rotation 0.
    pub is_naturally_wide: bool,
}

/// The rotation that the screen should have.
pub fn choose(inputs: Inputs) -> i32 {
    use wish::*;
    let Inputs {
        wish,
        sensor,
        locked,
        current,
        ..
    } = inputs;
    let (portrait, landscape) = if inputs.is_naturally_wide {
        (3, 0)
    } else {
        (0, 1)
    };
    let preferred = match (wish, locked) {
        (SENSOR | FULL_SENSOR | SENSOR_LANDSCAPE | SENSOR_PORTRAIT, _) | (_, None) => sensor,
        (_, Some(users)) => users,
    };
    let either_way = |usual: i32| {
        let fitting = [preferred, current]
            .into_iter()
            .find(|rotation| rotation % 2 == usual % 2);
        fitting.unwrap_or(usual)
    };
    match wish {
        PORTRAIT => portrait,
        LANDSCAPE => landscape,
        REVERSE_PORTRAIT => portrait ^ UPSIDE_DOWN,
        REVERSE_LANDSCAPE => landscape ^ UPSIDE_DOWN,
        SENSOR_PORTRAIT | USER_PORTRAIT => either_way(portrait),
        SENSOR_LANDSCAPE | USER_LANDSCAPE => either_way(landscape),
        NOSENSOR => 0,
        LOCKED => current,
        FULL_SENSOR | FULL_USER => preferred,
        // Gravity alone does not stand a phone's picture on its head.
        _ if preferred == UPSIDE_DOWN && (wish == SENSOR || locked.is_none()) => current,
        _ => preferred,
    }
}

#[cfg(test)]
mod tests {
    use super::{wish::*, *};

    #[test]
    fn gravity_counts_only_when_it_is_clear() {
        let g = 9.81;
        let clear = [
            [0.0, g, 0.0],
            [g, 0.0, 0.0],
            [0.0, -g, 0.0],
            [-7.0, 1.0, 7.0],
        ];
        assert_eq!(clear.map(sensed), [0, 1, 2, 3].map(Some));
        let unclear = [[0.0, 0.0, g], [2.5, 0.0, 9.4], [7.0, 6.5, 0.0], [0.0; 3]];
        assert_eq!(unclear.map(sensed), [None; 4]);
    }

    #[test]
    fn each_wish_weighs_the_sensor_and_the_user_in_its_own_way() {
        // The rotation for each of the sensor's four, coming from rotation 0.
        let table = [
            (-1, None, [0, 1, 0, 3]),
            (-1, Some(2), [2; 4]),
            (PORTRAIT, None, [0; 4]),
            (LANDSCAPE, Some(0), [1; 4]),
            (REVERSE_LANDSCAPE, None, [3; 4]),
            (REVERSE_PORTRAIT, None, [2; 4]),
            (SENSOR, Some(1), [0, 1, 0, 3]),
            (FULL_SENSOR, Some(1), [0, 1, 2, 3]),
            (SENSOR_LANDSCAPE, Some(0), [1, 1, 1, 3]),
            (SENSOR_PORTRAIT, None, [0, 0, 2, 0]),
            (USER_LANDSCAPE, Some(3), [3; 4]),
            (NOSENSOR, Some(1), [0; 4]),
            (LOCKED, None, [0; 4]),
        ];
        for (wish, locked, expected) in table {
            let inputs = |sensor| Inputs {
                wish,
                sensor,
                locked,
                current: 0,
                is_naturally_wide: false,
            };
            assert_eq!(
                [0, 1, 2, 3].map(inputs).map(choose),
                expected,
                "{wish} {locked:?}"
            );
        }
    }

    #[test]
    fn a_wide_screen_is_in_landscape_unturned() {
        let inputs = |wish| Inputs {
            wish,
            sensor: 0,
            locked: None,
            current: 0,
            is_naturally_wide: true,
        };
        assert_eq!([LANDSCAPE, PORTRAIT].map(inputs).map(choose), [0, 3]);
    }
}
