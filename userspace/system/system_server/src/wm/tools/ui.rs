//! The `ui` command, which makes the serial console enough to use the screen.
//! Android has none; the nearest is a UI Automator script.

use crate::common::scaled_timeout;
use alloc::{format, string::String, vec::Vec};
use sys::options::Options;
use sys::time::Duration;

use super::query::Report;
use super::{Outcome, print};
use crate::wm::WindowManagerService;

const USAGE: &str = "\
usage: ui                         print the views on the screen
       ui tap TEXT                tap the view that shows TEXT, or is described by it
       ui hold TEXT               press it for long
       ui drag TEXT TARGET        drag it onto another, which may appear once it is held
       ui wait [-t SECONDS] [--gone] TEXT
                                  wait until a view shows TEXT, or until none does";

/// How long a window has to answer.
const ANSWER: Duration = Duration::from_secs(5);
/// How long `tap` gives a view to appear.
const APPEAR: Duration = Duration::from_secs(2);
const WAIT: Duration = Duration::from_secs(30);
const DRAG: Duration = Duration::from_millis(200);

pub fn run(service: &WindowManagerService, words: &[&str]) -> Outcome {
    let input = &service.input;
    match words {
        [] => return Ok(print::outline(&reports(service)?)),
        ["help" | "-h" | "--help"] => return Ok(format!("{USAGE}\n")),
        ["tap", text @ ..] if !text.is_empty() => input.tap(locate(service, &text.join(" "))?),
        ["hold", text @ ..] if !text.is_empty() => {
            let at = locate(service, &text.join(" "))?;
            input.drag_and_drop(at, at, Duration::ZERO);
        }
        ["drag", text, target] => {
            let from = locate(service, text)?;
            input.hold(from);
            let to = locate(service, target);
            input.drop_at(from, *to.as_ref().unwrap_or(&from), DRAG);
            to?;
        }
        ["wait", words @ ..] => return wait(service, words),
        _ => return Err(format!("cannot understand {:?}\n{USAGE}", words.join(" "))),
    }
    input.wait_for_idle(false);
    Ok(String::new())
}

pub fn hierarchy(service: &WindowManagerService) -> Outcome {
    let reports = reports(service)?;
    Ok(print::xml(
        &reports,
        service.state.lock().model.display.rotation,
    ))
}

fn come_to_rest(service: &WindowManagerService) -> Result<(), String> {
    service.input.wait_for_idle(true);
    let is_on = service.state.lock().model.screen_on;
    is_on
        .then_some(())
        .ok_or_else(|| "the screen is off: `input keyevent WAKEUP` wakes it".into())
}

fn is_settled(report: &Report) -> bool {
    report.views.is_some() || report.unresponsive
}

fn is_complete(all: &[Report]) -> bool {
    !all.is_empty()
        && all
            .iter()
            .all(|report| is_settled(report) && !report.in_flux)
}

fn reports(service: &WindowManagerService) -> Result<Vec<Report>, String> {
    come_to_rest(service)?;
    let all_in = |all: Vec<Report>, late| (late || is_complete(&all)).then_some(all);
    let reports = service.query(None, scaled_timeout(ANSWER), all_in);
    reports
        .filter(|all| !all.is_empty())
        .ok_or_else(|| "no window is on the screen".into())
}

/// The middle of the frontmost view that shows `text` and that a finger could reach.
fn locate(service: &WindowManagerService, text: &str) -> Result<(i32, i32), String> {
    come_to_rest(service)?;
    let frontmost = |all: Vec<Report>, _| {
        let mut reachable = all.iter().filter(|report| report.reachable);
        let has_it = |report: &Report| report.views.as_ref().is_some_and(|views| !views.is_empty());
        let report = reachable.find(|report| !is_settled(report) || has_it(report))?;
        Some(report.views.as_ref()?.first()?.bounds.center())
    };
    let found = service.query(Some(text), scaled_timeout(APPEAR), frontmost);
    found.ok_or_else(|| format!("no view shows {text:?}; `ui` lists those that there are"))
}

fn wait(service: &WindowManagerService, mut words: &[&str]) -> Outcome {
    let options: Options = Options::take_leading(&mut words, "gone* t:*");
    let mut limit = scaled_timeout(WAIT);
    for seconds in options.values("t") {
        let seconds: u16 = seconds
            .parse()
            .map_err(|_| format!("{seconds:?} is no time"))?;
        limit = Duration::from_secs(seconds.into());
    }
    if words.is_empty() {
        return Err(format!("wait needs a text\n{USAGE}"));
    }
    let (text, gone) = (words.join(" "), options.has("gone"));
    service.input.wait_for_idle(true);
    let judge = |all: Vec<Report>, _| {
        let mut views = all.iter().flat_map(|report| report.views.iter().flatten());
        let shows = views.any(|view| view.text == text || view.description == text);
        (if gone {
            !shows && is_complete(&all)
        } else {
            shows
        })
        .then(String::new)
    };
    let outcome = if gone {
        "is still there"
    } else {
        "did not appear"
    };
    let late = || format!("{text:?} {outcome} after {} s", limit.as_secs());
    service.query(None, limit, judge).ok_or_else(late)
}
