//! The model, driven as the activity manager and the apps would.
