//! What the activity manager asks of the display manager. Android: `updateOrientationFromAppTokens`.

/// This does not call the activity manager, which may hold its lock.
pub trait DisplayManagerInternal: Send + Sync {
    /// The topmost opaque activity wants this `SCREEN_ORIENTATION_*`. If that turns the screen, it
    /// has turned on return.
    fn set_requested_orientation(&self, orientation: i32);
}
