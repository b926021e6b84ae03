//! A descriptor's listener that runs the looper, as an app's modal dialog does from a touch.

use core::cell::Cell;
use sys::looper::Looper;
use sys::poll::{EventFd, READABLE};

use crate::Outcome;

/// The bell is never answered, so each loop calls the listener again.
pub fn run_loops(depth: u32) -> Outcome {
    let (looper, bell, entered) = (Looper::prepare()?, EventFd::new()?, Cell::new(0));
    let same = looper.clone();
    let _watch = looper.add_fd(*bell, READABLE, move |_| {
        let level = entered.get() + 1;
        entered.set(level);
        if level < depth {
            same.run();
        } else {
            same.handler().quit();
        }
        sys::println!("left {level}");
    })?;
    bell.notify();
    looper.run();
    Ok(())
}
