//! The keys that no app may have. Android: `PhoneWindowManager.interceptKeyBeforeDispatching`.

use crate::am::activity_manager;
use crate::wm::internal::RECENTS;
use crate::wm::{TAG, WindowManagerService};
use content::{ComponentName, Intent, user_handle::USER_ALL};
use window::keycode;

pub fn intercept(service: &'static WindowManagerService) {
    let keys: [(i32, fn()); 2] = [
        (keycode::HOME, || activity_manager().start_home()),
        (keycode::APP_SWITCH, toggle_recent_apps),
    ];
    for (code, action) in keys {
        let on_press = move || {
            let screen_on = service.state.lock().model.screen_on;
            if screen_on {
                action();
            }
        };
        service.input.intercept_key(code, on_press);
    }
}

fn toggle_recent_apps() {
    let close = Intent::new(Intent::ACTION_CLOSE_SYSTEM_DIALOGS);
    activity_manager().broadcast(&close, None, USER_ALL);
    let mut intent = Intent::default();
    intent.component = Some(ComponentName::new(RECENTS.0, RECENTS.1));
    intent.flags = Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
    if !activity_manager()
        .start_activity(&intent)
        .is_ok_and(|code| code >= 0)
    {
        log::warn!(target: TAG, "Cannot show the recent apps: {} is missing", RECENTS.1);
    }
}
