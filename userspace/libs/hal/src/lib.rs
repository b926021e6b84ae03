//! Safe access to what the screen is made of. Android: the gralloc and fb HALs, and `EventHub`'s
//! use of evdev.
//!
//! All of the screen's `unsafe` is here: mapped pixels, and the devices' ioctls.
#![no_std]

extern crate alloc;

pub mod evdev;
mod framebuffer;
mod gralloc;
mod projection;

pub use framebuffer::Framebuffer;
pub use gralloc::{GraphicBuffer, MAX_SIDE, MappedBuffer};
pub use projection::Projection;
