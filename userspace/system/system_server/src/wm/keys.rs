//! The keys that no app may have. Android: `PhoneWindowManager.interceptKeyBeforeDispatching`.

use crate::common::local::{self, InputManagerInternal};
use content::user_handle::USER_ALL;
use content::{ComponentName, Intent};
use sys::sync::Arc;
use window::keycode;

use crate::wm::{TAG, WindowManagerService};

/// Android: `config_recentsComponentName`.
const RECENTS: (&str, &str) = ("org.morula.systemui", "org.morula.systemui.RecentsActivity");

pub fn intercept(service: &Arc<WindowManagerService>) {
    let keys: [(i32, fn()); 2] = [
        (keycode::HOME, || local::ACTIVITY.get().start_home()),
        (keycode::APP_SWITCH, toggle_recent_apps),
    ];
    for (code, action) in keys {
        let own = service.clone();
        let on_press = move || {
            let screen_on = own.state.lock().model.screen_on;
            screen_on.then(action);
        };
        service.input.intercept_key(code, Arc::new(on_press));
    }
}

fn toggle_recent_apps() {
    let close = Intent::new(Intent::ACTION_CLOSE_SYSTEM_DIALOGS);
    local::ACTIVITY.get().broadcast(&close, None, USER_ALL);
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
