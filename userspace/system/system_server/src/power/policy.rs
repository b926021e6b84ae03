//! When an unused screen dims and goes off. Android: `updateUserActivitySummaryLocked`.
//!
//! ```text
//! last touch                          time-out
//!     ├─────────── Bright ──────┼─ Dim ─┼── Off
//! ```

use core::time::Duration;
use interfaces::i_power_manager::*;

/// Android: `config_maximumScreenDimDuration`. It is also at most a fifth of the time-out.
const LONGEST_DIM: Duration = Duration::from_secs(7);

/// What the screen does, from the least to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Screen {
    Off,
    Dim,
    #[default]
    Bright,
}

/// The name of a wake lock's level, and the least that it lets the screen be.
pub fn level(flags: i32) -> Option<(&'static str, Screen)> {
    if flags & !(WAKE_LOCK_LEVEL_MASK | ACQUIRE_CAUSES_WAKEUP | ON_AFTER_RELEASE) != 0 {
        return None;
    }
    Some(match flags & WAKE_LOCK_LEVEL_MASK {
        PARTIAL_WAKE_LOCK => ("PARTIAL_WAKE_LOCK", Screen::Off),
        SCREEN_DIM_WAKE_LOCK => ("SCREEN_DIM_WAKE_LOCK", Screen::Dim),
        SCREEN_BRIGHT_WAKE_LOCK => ("SCREEN_BRIGHT_WAKE_LOCK", Screen::Bright),
        FULL_WAKE_LOCK => ("FULL_WAKE_LOCK", Screen::Bright),
        _ => return None,
    })
}

/// What a screen that is on and `held` at least so should be after `idle` without a touch, and how
/// long it is until that may change.
pub fn after(idle: Duration, timeout: Duration, held: Screen) -> (Screen, Option<Duration>) {
    let dim_from = timeout - LONGEST_DIM.min(timeout / 5);
    let (screen, until) = if idle < dim_from {
        (Screen::Bright, dim_from)
    } else if idle < timeout {
        (Screen::Dim, timeout)
    } else {
        (Screen::Off, idle)
    };
    (screen.max(held), (screen > held).then(|| until - idle))
}

#[test]
fn the_screen_dims_and_goes_off_unless_it_is_held() {
    use Screen::*;
    let at = |idle, timeout, held| {
        let (screen, wait) = after(
            Duration::from_secs(idle),
            Duration::from_secs(timeout),
            held,
        );
        (screen, wait.map(|wait| wait.as_secs()))
    };
    assert_eq!(at(0, 60, Off), (Bright, Some(53)));
    assert_eq!(at(53, 60, Off), (Dim, Some(7)));
    assert_eq!(at(60, 60, Off), (Off, None));
    assert_eq!(at(1, 10, Off), (Bright, Some(7)));
    assert_eq!(at(0, 60, Dim), (Bright, Some(53)));
    // Nothing is left to wait for, so an idle system sets no timer.
    assert_eq!(at(99, 60, Dim), (Dim, None));
    assert_eq!(at(0, 60, Bright), (Bright, None));
}
