//! Dialogues with the driver, and random ones that must leak nothing.
