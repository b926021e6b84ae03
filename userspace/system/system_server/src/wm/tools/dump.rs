//! `dumpsys window`. Android: `WindowManagerService.doDump`.
//!
//! Scripts and clients search this text, so its lines have Android's words.

use crate::input::dispatcher::{Focus, WindowId};
use crate::wm::internal::{AppToken, DisplayInfo};
use crate::wm::model::{Window, layout};
use crate::wm::service::State;
use alloc::{format, string::String, vec::Vec};
use content::{Rect, user_handle::user_id};
use core::fmt::{self, Write};
use parcel::{Error, Result};

const HELP: &str = "\
Window manager dump options:
  [-a] [-h] [cmd] ...
  cmd may be one of:
    p[olicy], d[isplays], t[okens], w[indows]
    visible, visible-apps, all: those windows
  cmd may also be a part of a window's title, or its number in hexadecimal.
";

type Print = fn(&State, &mut String) -> fmt::Result;

/// Each section's word and title.
const SECTIONS: [(&str, &str, Print); 4] = [
    ("policy", "POLICY STATE", policy),
    ("displays", "DISPLAY CONTENTS", displays),
    ("tokens", "TOKENS", tokens),
    ("windows", "WINDOWS", windows_and_focus),
];

pub fn dump(state: &State, out: &mut String, args: &[String]) -> Result<()> {
    let mut words = args.iter().map(String::as_str);
    let subject = words.find(|word| !["-a", "-c"].contains(word));
    let is_named = |name: &str| subject.is_none_or(|word| word == name || word == &name[..1]);
    for (name, title, print) in SECTIONS.iter().filter(|section| is_named(section.0)) {
        out.extend((!out.is_empty()).then_some('\n'));
        writeln!(out, "WINDOW MANAGER {title} (dumpsys window {name})")?;
        print(state, out)?;
    }
    let refuse = |why| Err(Error::IllegalArgument(why));
    match subject.filter(|_| out.is_empty()) {
        None => Ok(()),
        Some("-h") => Ok(out.write_str(HELP)?),
        // Android's other sections, which must not be taken for parts of titles.
        Some("l" | "lastanr") => refuse("lastanr: see dumpsys activity lastanr".into()),
        Some("a" | "animator") => refuse("animator: Morula has no such section".into()),
        Some("s" | "sessions") => refuse("sessions: Morula has no such section".into()),
        Some("containers") => refuse("containers: see dumpsys window tokens".into()),
        Some(word) if word.starts_with('-') => {
            refuse(format!("Unknown argument: {word}; use -h for help"))
        }
        Some(word) => {
            windows(state, out, |id, window, is_shown| match word {
                "all" => true,
                "visible" => is_shown,
                "visible-apps" => is_shown && window.token.is_some(),
                _ => window.title.contains(word) || format!("{id:x}") == word,
            })?;
            if out.is_empty() {
                refuse(format!("Bad window command, or no windows match: {word}"))
            } else {
                Ok(())
            }
        }
    }
}

fn window_name(state: &State, id: WindowId) -> String {
    let Window { uid, title, .. } = &state.model.windows[&id];
    format!("Window{{{id:x} u{} {title}}}", user_id(*uid))
}

fn token_name(app: &AppToken) -> String {
    let (id, user, name, task) = (
        app.token.id(),
        user_id(app.uid),
        &app.component,
        app.task_id,
    );
    let record = format!("ActivityRecord{{{id:x} u{user} {name} t{task}}}");
    format!("AppWindowToken{{{id:x} token=Token{{{id:x} {record}}}}}")
}

/// There is no lock screen and no screen saver, but scripts ask before they unlock.
fn policy(State { model, .. }: &State, out: &mut String) -> fmt::Result {
    let (is_on, screen) = (model.screen_on, layout::screen(model.display));
    let Rect {
        left,
        top,
        right,
        bottom,
    } = layout::app_area(model.display);
    writeln!(out, "    mAwake={is_on}")?;
    writeln!(out, "    mScreenOnEarly={is_on} mScreenOnFully={is_on}")?;
    writeln!(
        out,
        "    mUnrestrictedScreen=(0,0) {}x{}",
        screen.width(),
        screen.height()
    )?;
    writeln!(out, "    mStable=({left},{top})-({right},{bottom})")?;
    writeln!(out, "    mShowingDream=false mDreamingLockscreen=false")?;
    writeln!(out, "    isStatusBarKeyguard=false")
}

fn displays(state: &State, out: &mut String) -> fmt::Result {
    let DisplayInfo {
        width,
        height,
        density,
        rotation,
    } = state.model.display;
    let ((panel_width, panel_height), apps) =
        (state.settings.panel, layout::app_area(state.model.display));
    let physical_density = state.settings.physical_density();
    writeln!(out, "  Display: mDisplayId=0")?;
    write!(
        out,
        "    init={panel_width}x{panel_height} {physical_density}dpi"
    )?;
    if state.settings.forced_size.is_some() || state.settings.forced_density.is_some() {
        let (width, height) = state.settings.forced_size.unwrap_or(state.settings.panel);
        write!(out, " base={width}x{height} {density}dpi")?;
    }
    // Android counts the status bar as the apps', and not the navigation bar.
    writeln!(
        out,
        " cur={width}x{height} app={}x{}",
        apps.width(),
        apps.bottom
    )?;
    writeln!(
        out,
        "    mRotation={rotation} mKeepScreenOn={}",
        state.placement.keep_screen_on
    )
}

fn tokens(State { model, .. }: &State, out: &mut String) -> fmt::Result {
    writeln!(out, "  All tokens:")?;
    for activity in model.activities.iter().rev() {
        let (app, starting) = (&activity.token, activity.starting);
        writeln!(out, "  {}", token_name(app))?;
        let (visible, resumed) = (app.visible, app.resumed);
        writeln!(
            out,
            "    visible={visible} resumed={resumed} startingDisplayed={starting}"
        )?;
    }
    Ok(())
}

/// The windows that are `wanted`, the front one first, and then those that do not show.
fn windows(
    state: &State,
    out: &mut String,
    wanted: impl Fn(WindowId, &Window, bool) -> bool,
) -> fmt::Result {
    let (all, shown) = (&state.model.windows, &state.placement.shown);
    let mut listed = Vec::from_iter(shown.iter().rev().map(|&(id, frame)| (id, Some(frame))));
    let hidden = all
        .keys()
        .filter(|id| shown.iter().all(|(other, _)| other != *id));
    listed.extend(hidden.map(|&id| (id, None)));
    listed.retain(|&(id, frame)| wanted(id, &all[&id], frame.is_some()));
    for (number, (id, frame)) in listed.into_iter().enumerate() {
        let Window {
            kind,
            flags,
            pid,
            uid,
            drawn,
            ..
        } = &all[&id];
        let (has_surface, is_shown) = (drawn.is_some(), frame.is_some());
        writeln!(out, "  Window #{number} {}:", window_name(state, id))?;
        writeln!(out, "    mDisplayId=0 mOwnerUid={uid} pid={pid}")?;
        writeln!(out, "    mAttrs={{ty={kind:?} fl={flags:#x}}}")?;
        writeln!(
            out,
            "    mHasSurface={has_surface} isReadyForDisplay()={is_shown}"
        )?;
        if let Some(frame) = frame {
            writeln!(out, "    mFrame={frame}")?;
        }
        writeln!(out, "    isOnScreen={is_shown}\n    isVisible={is_shown}")?;
    }
    Ok(())
}

fn windows_and_focus(state: &State, out: &mut String) -> fmt::Result {
    windows(state, out, |_, _, _| true)?;
    let focus = match state.placement.targets.focus {
        Focus::Window(id) => window_name(state, id),
        _ => "null".into(),
    };
    let mut apps = state
        .model
        .activities
        .iter()
        .map(|activity| &activity.token);
    let app = apps
        .rfind(|app| app.resumed)
        .map_or("null".into(), token_name);
    writeln!(out, "\n  mCurrentFocus={focus}\n  mFocusedApp={app}")?;
    writeln!(out, "  mRotation={}", state.model.display.rotation)
}
