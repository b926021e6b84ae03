//! The devices that QEMU adds with `-device virtio-*-device`: screen, touch, keys and adb's port.

mod gpu;
mod input;
mod port;

use machine::{Board, virtio};
use virtio_drivers::transport::{DeviceType, Transport};

bitflags::bitflags! {
    /// The features that these drivers ask for.
    #[derive(Clone, Copy, Debug)]
    struct Features: u64 {
        const CONSOLE_MULTIPORT = 1 << 1;
        const VERSION_1 = 1 << 32;
    }
}

pub fn init(board: &Board) {
    let mut inputs = 0..;
    // QEMU fills the slots from the last, so this is the order of its command line.
    for slot in board.virtio.iter().rev() {
        let Some(transport) = virtio::probe(slot) else {
            continue;
        };
        let kind = transport.device_type();
        let started = match kind {
            DeviceType::GPU => gpu::start(transport, slot.irq),
            DeviceType::Input => input::start(transport, slot.irq, inputs.next().unwrap_or(0)),
            DeviceType::Console => port::start(transport, slot.irq),
            _ => Err(virtio_drivers::Error::Unsupported),
        };
        if let Err(error) = started {
            log::warn!("virtio: cannot use the {kind:?} device: {error}");
        }
    }
}
