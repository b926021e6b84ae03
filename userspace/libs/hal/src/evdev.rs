//! Input devices, through Linux's evdev (`linux/input.h`). Android: `EventHub`.

use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;
use sys::abi::{CLOCK_MONOTONIC, O_NONBLOCK, O_RDONLY};
use sys::fd::Fd;
use sys::fs::{self, File};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

/// The events since the last of these belong together.
pub const EV_SYN: u16 = 0;
/// A key or a button: 0 is up, 1 is down and 2 is a repeat.
pub const EV_KEY: u16 = 1;
/// A wheel has turned.
pub const EV_REL: u16 = 2;
/// The pointer's place on one axis.
pub const EV_ABS: u16 = 3;

/// The requests that read, `_IOC(_IOC_READ, 'E', number, size)`, without their number and size.
const EVIOCG: u32 = 0x8000_4500;
const EVIOCSCLOCKID: u32 = 0x4004_45a0;

/// `struct input_event`.
#[derive(Clone, Copy, Debug, Default, FromBytes, Immutable, IntoBytes)]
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
            .filter_map(|name| Self::open(&format!("/dev/input/{name}"), O_RDONLY).ok())
            .collect()
    }

    /// Opens one, with `O_RDONLY` or `O_RDWR`.
    pub fn open(path: &str, access: u32) -> sys::Result<Self> {
        let file = File::open_with(path, access | O_NONBLOCK, 0)?;
        let mut clock = CLOCK_MONOTONIC;
        // SAFETY: the request reads one `int`.
        unsafe { file.ioctl(EVIOCSCLOCKID, &raw mut clock) }?;
        let path = path.into();
        Ok(Self { path, file })
    }

    /// What to wait on for events.
    pub fn fd(&self) -> Fd {
        *self.file
    }

    /// Makes the `EVIOCG` request of this number. What the answer does not fill stays zero.
    fn ask<T: FromBytes>(&self, number: u8) -> Option<T> {
        let mut answer = T::new_zeroed();
        let request = EVIOCG | (size_of::<T>() as u32) << 16 | u32::from(number);
        // SAFETY: the request carries the size of `answer`, and any bytes are a valid `T`.
        unsafe { self.file.ioctl(request, &raw mut answer) }.ok()?;
        Some(answer)
    }

    /// The places of the bits that are set in an answer.
    fn ask_bits(&self, number: u8) -> Vec<u16> {
        let bits = self.ask::<[u8; 96]>(number).unwrap_or([0; 96]);
        let is_set = |bit: &u16| bits[usize::from(bit / 8)] >> (bit % 8) & 1 != 0;
        (0..96 * 8).filter(is_set).collect()
    }

    /// What it calls itself.
    pub fn name(&self) -> String {
        let name = self.ask::<[u8; 80]>(0x06).unwrap_or([0; 80]);
        String::from_utf8_lossy(&name).trim_end_matches('\0').into()
    }

    /// The version of evdev's protocol, with a byte for each of its three parts.
    pub fn driver_version(&self) -> u32 {
        self.ask(0x01).unwrap_or(0)
    }

    /// `struct input_id`: its bus, vendor, product and version.
    pub fn ids(&self) -> [u16; 4] {
        self.ask(0x02).unwrap_or_default()
    }

    /// Its `INPUT_PROP_*` numbers.
    pub fn properties(&self) -> Vec<u16> {
        self.ask_bits(0x09)
    }

    /// The codes that its events of one `EV_` type can have.
    pub fn codes(&self, kind: u16) -> Vec<u16> {
        self.ask_bits(0x20 + (kind & 0x1f) as u8)
    }

    /// `struct input_absinfo` of an absolute axis: value, minimum, maximum, fuzz, flat, resolution.
    pub fn axis(&self, axis: u8) -> Option<[i32; 6]> {
        self.ask(0x40 + (axis & 0x3f))
    }

    /// The values that an absolute axis takes, if the device has it: 0 is X, and 1 is Y.
    pub fn axis_range(&self, axis: u8) -> Option<RangeInclusive<i32>> {
        let [_, least, most, ..] = self.axis(axis)?;
        (least < most).then_some(least..=most)
    }

    /// Has every reader get `event`, as if the device had sent it.
    pub fn write(&self, event: Event) -> sys::Result<()> {
        self.file.write_all(event.as_bytes())
    }

    /// Some of the events that are waiting. It does not wait.
    pub fn read(&self) -> Vec<Event> {
        let mut events = <[Event; 64]>::new_zeroed();
        let length = self.file.read(events.as_mut_bytes()).unwrap_or(0);
        events[..length / size_of::<Event>()].to_vec()
    }
}
