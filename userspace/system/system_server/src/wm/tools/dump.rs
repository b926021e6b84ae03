//! `dumpsys window`.

use crate::input::dispatcher::Focus;
use crate::wm::internal::{AppToken, DisplayInfo};
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Write};

use crate::wm::model::Window;
use crate::wm::service::State;

pub fn dump(
    State {
        model, placement, ..
    }: &State,
    out: &mut String,
) -> fmt::Result {
    let DisplayInfo {
        width,
        height,
        density,
        rotation,
    } = model.display;
    writeln!(
        out,
        "WINDOW MANAGER DISPLAY CONTENTS (dumpsys window displays)"
    )?;
    writeln!(
        out,
        "  cur={width}x{height} {density}dpi mRotation={rotation}"
    )?;
    writeln!(
        out,
        "  mScreenOn={} mKeepScreenOn={}",
        model.screen_on, placement.keep_screen_on
    )?;

    writeln!(out, "\nWINDOW MANAGER TOKENS (dumpsys window tokens)")?;
    for activity in model.activities.iter().rev() {
        let AppToken {
            component,
            task_id,
            visible,
            resumed,
            ..
        } = &activity.token;
        let (name, starting) = (component.to_string(), activity.starting);
        write!(
            out,
            "  AppWindowToken{{{name} t{task_id}}} visible={visible}"
        )?;
        writeln!(out, " resumed={resumed} startingDisplayed={starting}")?;
    }

    writeln!(out, "\nWINDOW MANAGER WINDOWS (dumpsys window windows)")?;
    let name = |id| {
        let Window { uid, title, .. } = &model.windows[&id];
        format!(
            "Window{{{id:x} u{} {title}}}",
            content::user_handle::user_id(*uid)
        )
    };
    let front_first = placement.shown.iter().rev();
    let shown = front_first.map(|&(id, frame)| (id, Some(frame)));
    let is_hidden = |id: &&_| placement.shown.iter().all(|(shown, _)| shown != *id);
    let hidden = model.windows.keys().filter(is_hidden);
    for (number, (id, frame)) in shown.chain(hidden.map(|&id| (id, None))).enumerate() {
        let Window {
            kind,
            flags,
            pid,
            uid,
            drawn,
            ..
        } = &model.windows[&id];
        writeln!(out, "  Window #{number} {}:", name(id))?;
        writeln!(
            out,
            "    ty={kind:?} fl={flags:#x} pid={pid} mOwnerUid={uid}"
        )?;
        write!(
            out,
            "    mHasSurface={} isOnScreen={}",
            drawn.is_some(),
            frame.is_some()
        )?;
        writeln!(
            out,
            "{}",
            frame
                .map(|frame| format!(" mFrame={frame}"))
                .unwrap_or_default()
        )?;
    }
    match placement.targets.focus {
        Focus::Window(id) => writeln!(out, "\n  mCurrentFocus={}", name(id)),
        _ => writeln!(out, "\n  mCurrentFocus=null"),
    }
}
