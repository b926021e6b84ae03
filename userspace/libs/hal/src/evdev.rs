//! Input devices, through Linux's evdev (`linux/input.h`). Android: `EventHub`.

use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;
use sys::abi::{CLOCK_MONOTONIC, O_NONBLOCK, O_RDONLY};
use sys::fd::Fd;
use sys::fs::{self, File};
use zerocopy::{FromBytes, FromZeros, IntoBytes};

/// The events since the last of these belong together.
pub const EV_SYN: u16 = 0;
/// A key or a button: 0 is up, 1 is down and 2 is a repeat.
pub const EV_KEY: u16 = 1;
/// A wheel has turned.
pub const EV_REL: u16 = 2;
/// The pointer's place on one axis.
pub const EV_ABS: u16 = 3;

const EVIOCGABS: u32 = 0x8018_4540;
const EVIOCSCLOCKID: u32 = 0x4004_45a0;

/// `struct input_event`.
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes)]
#[repr(C)]
pub struct Event {
    /// When it happened, since the boot.
    pub seconds: u64,
    /// The rest of that time.
    pub microseconds: u64,
    /// One of the `EV_` types.
    pub kind: u16,
    /// Which key or axis.
    pub code: u16,
    /// Its new state.
    pub value: i32,
}

/// One of `/dev/input/event*`.
pub struct Device {
    /// Its path.
    pub path: String,
    file: File,
}

impl Device {
    /// Every device that this process may read.
    pub fn open_all() -> Vec<Self> {
        let mut names = fs::read_dir("/dev/input").unwrap_or_default();
        names.sort();
        let events = names.iter().filter(|name| name.starts_with("event"));
        events
            .filter_map(|name| Self::open(format!("/dev/input/{name}")))
            .collect()
    }

    fn open(path: String) -> Option<Self> {
        let file = File::open_with(&path, O_RDONLY | O_NONBLOCK, 0).ok()?;
        let mut clock = CLOCK_MONOTONIC;
        // SAFETY: the request reads one `int`.
        unsafe { file.ioctl(EVIOCSCLOCKID, &raw mut clock) }.ok()?;
        Some(Self { path, file })
    }

    /// What to wait on for events.
    pub fn fd(&self) -> Fd {
        *self.file
    }

    /// The values that an absolute axis takes, if the device has it: 0 is X, and 1 is Y.
    pub fn axis_range(&self, axis: u8) -> Option<RangeInclusive<i32>> {
        let mut info = [0_i32; 6];
        // SAFETY: the request fills a `struct input_absinfo`, which is six `int`s.
        unsafe {
            self.file
                .ioctl(EVIOCGABS + u32::from(axis & 0x3f), &raw mut info)
        }
        .ok()?;
        (info[1] < info[2]).then_some(info[1]..=info[2])
    }

    /// Some of the events that are waiting. It does not wait.
    pub fn read(&self) -> Vec<Event> {
        let mut events = <[Event; 64]>::new_zeroed();
        let length = self.file.read(events.as_mut_bytes()).unwrap_or(0);
        events[..length / size_of::<Event>()].to_vec()
    }
}
