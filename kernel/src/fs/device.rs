//! The devices. Linux: `chrdevs` and `major_names`, and the list that devtmpfs is made from.
//!
//! Drivers register at boot, under Linux's own names and numbers. Nothing is plugged in later.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use machine::SpinLock;

use super::File;
use crate::errno::{Errno, Result};

/// A device's major and minor number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DeviceNumber(pub u32, pub u32);

impl DeviceNumber {
    /// From a `dev_t`, in which the minor number's bits lie on both sides of the major's.
    pub fn decode(dev: u32) -> Self {
        Self((dev >> 8) & 0xfff, (dev & 0xff) | ((dev >> 12) & 0xf_ff00))
    }

    pub fn encode(self) -> u32 {
        (self.1 & 0xff) | (self.0 << 8) | ((self.1 & !0xff) << 12)
    }
}

/// Opens a device, given the `O_*` flags.
type Open = dyn Fn(u32) -> Result<Box<dyn File>> + Send + Sync;

#[derive(Clone)]
pub struct Device {
    /// Its path below `/dev`.
    pub name: String,
    pub number: DeviceNumber,
    pub is_block: bool,
    pub permissions: u32,
    open: Arc<Open>,
}

static DEVICES: SpinLock<Vec<Device>> = SpinLock::new(Vec::new());

/// Adds `/dev/NAME`. `open` gets the `O_*` flags, and runs in the process that opens it.
pub fn register<F: File>(
    name: &str,
    number: DeviceNumber,
    permissions: u32,
    open: impl Fn(u32) -> Result<F> + Send + Sync + 'static,
) {
    DEVICES
        .lock()
        .push(Device::new(name, number, permissions, open));
}

/// The same for a disk. Disks are numbered apart from the other devices.
pub fn register_block<F: File>(
    name: &str,
    number: DeviceNumber,
    permissions: u32,
    open: impl Fn(u32) -> Result<F> + Send + Sync + 'static,
) {
    DEVICES.lock().push(Device {
        is_block: true,
        ..Device::new(name, number, permissions, open)
    });
}

impl Device {
    fn new<F: File>(
        name: &str,
        number: DeviceNumber,
        permissions: u32,
        open: impl Fn(u32) -> Result<F> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            number,
            is_block: false,
            permissions,
            open: Arc::new(move |flags| Ok(Box::new(open(flags)?))),
        }
    }
}

pub(super) fn all() -> Vec<Device> {
    DEVICES.lock().clone()
}

pub(super) fn open(number: DeviceNumber, is_block: bool, flags: u32) -> Result<Box<dyn File>> {
    if !is_block && let Some(terminal) = crate::drivers::tty::pty::open_by_number(number, flags) {
        return Ok(Box::new(terminal?));
    }
    let devices = DEVICES.lock();
    let is_it = |device: &&Device| device.number == number && device.is_block == is_block;
    let device = devices.iter().find(is_it);
    let open = device.ok_or(Errno::ENXIO)?.open.clone();
    drop(devices);
    open(flags)
}
