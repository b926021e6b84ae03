//! The levels of `on_trim_memory`. Android: `ComponentCallbacks2`.

pub use interfaces::MemoryState;
pub use interfaces::i_activity_manager::{
    TRIM_MEMORY_BACKGROUND, TRIM_MEMORY_COMPLETE, TRIM_MEMORY_MODERATE,
    TRIM_MEMORY_RUNNING_CRITICAL, TRIM_MEMORY_RUNNING_LOW, TRIM_MEMORY_RUNNING_MODERATE,
    TRIM_MEMORY_UI_HIDDEN,
};

/// How important this process is, and how far it has been asked to trim.
pub fn my_memory_state() -> crate::Result<MemoryState> {
    super::process::activity_manager().get_my_memory_state()
}
