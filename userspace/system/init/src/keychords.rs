//! Starts a service when all of its `keycodes` are held down. Android: `keychords.cpp`.
//!
//! Like Android 10, this reads the input devices. Unlike it, it does not ask that adb be on.

use crate::service::Service;
use alloc::{collections::BTreeSet, format, vec::Vec};
use sys::abi::{O_NONBLOCK, O_RDONLY};
use sys::fd::Fd;
use sys::fs::{self, File};
use sys::poll::{Epoll, READABLE};

/// `struct input_event`: 16 bytes of time, then a type, a code and a value.
const EVENT_SIZE: usize = 24;
const EV_KEY: u16 = 1;

#[derive(Default)]
pub struct Keychords {
    devices: Vec<File>,
    held: BTreeSet<u16>,
}

impl Keychords {
    /// Opens the input devices, if any service has a chord.
    pub fn open(services: &[Service], epoll: &Epoll) -> Self {
        let mut keychords = Self::default();
        let has_chord = |service: &Service| !service.definition.keycodes.is_empty();
        if !services.iter().any(has_chord) {
            return keychords;
        }
        for name in fs::read_dir("/dev/input").unwrap_or_default() {
            let path = format!("/dev/input/{name}");
            if let Ok(device) = File::open_with(&path, O_RDONLY | O_NONBLOCK, 0)
                && let Ok(()) = epoll.add(*device, READABLE, device.as_raw_fd() as u64)
            {
                keychords.devices.push(device);
            }
        }
        keychords
    }

    /// Takes the events on `fd`, if that is a device, and returns the services that they call for.
    pub fn read(&mut self, fd: Fd, services: &[Service]) -> Vec<usize> {
        let mut bytes = [0; 16 * EVENT_SIZE];
        let length = if self.devices.iter().any(|device| **device == fd) {
            fd.read(&mut bytes).unwrap_or(0)
        } else {
            0
        };
        let mut called = Vec::new();
        for event in bytes[..length].chunks_exact(EVENT_SIZE) {
            let [kind, code, value] =
                [16, 18, 20].map(|at| u16::from_le_bytes([event[at], event[at + 1]]));
            if (kind, value) == (EV_KEY, 0) {
                self.held.remove(&code);
            } else if kind == EV_KEY && self.held.insert(code) {
                called.extend((0..services.len()).filter(|&index| {
                    let chord = &services[index].definition.keycodes;
                    chord.contains(&code) && chord.iter().all(|key| self.held.contains(key))
                }));
            }
        }
        called
    }
}
