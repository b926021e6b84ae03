//! Clocks. Android: `System.c`.

use vm::{Outcome, Thread, natives, natives::Natives};

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/System;" {
        "currentTimeMillis" => current_time_millis,
        "nanoTime" => |_: &mut Thread| Ok(sys::time::uptime().as_nanos() as i64),
    }
};

fn current_time_millis(_: &mut Thread) -> Outcome<i64> {
    Ok(sys::time::since_epoch().as_millis() as i64)
}
