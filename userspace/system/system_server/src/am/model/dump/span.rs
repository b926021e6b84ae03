//! A stretch of time as dumps show it. Android: `TimeUtils.formatDuration`.

use core::fmt;
use core::time::Duration;

/// Displays as `+1m0s12ms`, or with a minus if it leads into the past.
pub(crate) struct Span(i128);

impl Span {
    pub fn between(from: Duration, to: Duration) -> Self {
        Self(to.as_millis() as i128 - from.as_millis() as i128)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0 == 0 {
            return f.write_str("0");
        }
        f.write_str(if self.0 < 0 { "-" } else { "+" })?;
        let (total, mut larger) = (self.0.unsigned_abs(), u128::MAX);
        for (size, unit) in [
            (86_400_000, "d"),
            (3_600_000, "h"),
            (60_000, "m"),
            (1_000, "s"),
            (1, "ms"),
        ] {
            if total >= size {
                write!(f, "{}{unit}", total % larger / size)?;
            }
            larger = size;
        }
        Ok(())
    }
}

#[test]
fn units_are_left_out_only_at_the_front() {
    let shown = [0, 7, -1_018, 60_012].map(|millis| alloc::format!("{}", Span(millis)));
    assert_eq!(shown, ["0", "+7ms", "-1s18ms", "+1m0s12ms"]);
}
