//! The devices, each offered as Linux offers it, so that userspace needs no driver of its own.

pub mod disk;
mod framebuffer;
mod kmsg;
mod memory;
mod ramfb;
pub mod tty;
mod virtio;

use machine::Board;
use spin::Once;

static COMMAND_LINE: Once<&str> = Once::new();

/// Finds the devices and registers them for `/dev`.
pub fn init(board: &Board) {
    COMMAND_LINE.call_once(|| board.command_line);
    memory::init();
    kmsg::init();
    tty::init(board);
    virtio::init(board);
    if let Some(fw_cfg) = board.fw_cfg.filter(|_| !framebuffer::exists())
        && let Err(error) = ramfb::start(fw_cfg)
    {
        log::warn!("Cannot use ramfb: {error}");
    }
}

/// What the boot loader said, from which init takes the `androidboot.*` properties.
pub fn command_line() -> &'static str {
    COMMAND_LINE.get().copied().unwrap_or_default()
}
