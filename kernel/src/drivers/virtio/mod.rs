//! The devices that QEMU adds with `-device virtio-*-device`: disk, screen, input and adb's port.

pub mod block;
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
    let mut disk = None;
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
            // Of several, Linux calls the last one `vda`, and only that one is driven.
            DeviceType::Block => match disk.replace((transport, slot.irq)) {
                Some(_) => Err(virtio_drivers::Error::AlreadyUsed),
                None => Ok(()),
            },
            _ => Err(virtio_drivers::Error::Unsupported),
        };
        if let Err(error) = started {
            log::warn!("virtio: cannot use the {kind:?} device: {error}");
        }
    }
    if let Some(Err(error)) = disk.map(|(transport, irq)| block::start(transport, irq)) {
        log::warn!("virtio: cannot use the Block device: {error}");
    }
}
