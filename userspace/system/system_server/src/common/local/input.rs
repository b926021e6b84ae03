//! What other services ask of the input manager. Android: `InputManagerInternal`, and
//! `PhoneWindowManager.interceptKeyBeforeQueueing`.

use sys::sync::Arc;

/// Callbacks run on the thread that brings the event, with no lock held.
pub trait InputManagerInternal: Send + Sync {
    /// Gives each press of a `KEYCODE_` key to `handler`, and no longer to any window.
    fn intercept_key(&self, key_code: i32, handler: Arc<dyn Fn() + Send + Sync>);

    /// Calls `listener` for each touch and key while the screen is on.
    fn on_user_activity(&self, listener: Arc<dyn Fn() + Send + Sync>);
}
