//! A place that any thread may hold and only the main thread may look into.

use core::cell::RefCell;
use core::mem::ManuallyDrop;

use crate::table;

/// Keeps a value that need not be `Send`, such as an activity. Android: `checkThread`.
pub struct MainThread<T>(ManuallyDrop<RefCell<Option<T>>>);

// SAFETY: the value is put in, used and dropped by the main thread alone.
unsafe impl<T> Send for MainThread<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for MainThread<T> {}

impl<T> Default for MainThread<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> MainThread<T> {
    /// An empty place.
    pub const fn new() -> Self {
        Self(ManuallyDrop::new(RefCell::new(None)))
    }

    /// Lends the place to `use_it`.
    ///
    /// # Panics
    /// On another thread, or if it is lent already.
    pub fn with<R>(&self, use_it: impl FnOnce(&mut Option<T>) -> R) -> R {
        assert!(
            (table().is_main_thread)(),
            "only the main thread may do this"
        );
        use_it(&mut self.0.borrow_mut())
    }
}

impl<T> Drop for MainThread<T> {
    /// Another thread leaks the value.
    fn drop(&mut self) {
        if self.0.get_mut().is_some() && (table().is_main_thread)() {
            self.0.take();
        }
    }
}
