//! The keys that no app may have. Android: `PhoneWindowManager.interceptKeyBeforeDispatching`.

use content::user_handle::USER_ALL;
use content::{ComponentName, Intent};
use gui::keycode;
use interfaces::WindowType;
use server_base::local::{self, InputManagerInternal};
use sys::sync::Arc;

use crate::{TAG, WindowManagerService};

/// Android: `config_recentsComponentName`.
const RECENTS: (&str, &str) = ("org.morula.systemui", "org.morula.systemui.RecentsActivity");
const ACTION_CLOSE_SYSTEM_DIALOGS: &str = "android.intent.action.CLOSE_SYSTEM_DIALOGS";

pub fn intercept(service: &Arc<WindowManagerService>) {
    let keys: [(i32, fn()); 2] = [
        (keycode::HOME, || local::ACTIVITY.get().start_home()),
        (keycode::APP_SWITCH, toggle_recent_apps),
    ];
    for (code, action) in keys {
        let own = service.clone();
        service
            .input
            .intercept_key(code, Arc::new(move || own.switch_away(action)));
    }
}

impl WindowManagerService {
    fn switch_away(&self, action: fn()) {
        let state = self.state.lock();
        let mut shown = state
            .placement
            .shown
            .iter()
            .map(|(id, _)| &state.model.windows[id]);
        let panel_is_open = shown.any(|window| window.kind == WindowType::Panel);
        let screen_on = state.model.screen_on;
        drop(state);
        if panel_is_open {
            let intent = Intent::new(ACTION_CLOSE_SYSTEM_DIALOGS);
            local::ACTIVITY.get().broadcast(&intent, None, USER_ALL);
        }
        if screen_on {
            action();
        }
    }
}

fn toggle_recent_apps() {
    let mut intent = Intent::default();
    intent.component = Some(ComponentName::new(RECENTS.0, RECENTS.1));
    intent.flags = Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
    if !local::ACTIVITY
        .get()
        .start_activity(&intent)
        .is_ok_and(|code| code >= 0)
    {
        log::warn!(target: TAG, "Cannot show the recent apps: {} is missing", RECENTS.1);
    }
}
