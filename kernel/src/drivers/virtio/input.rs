//! The tablet and the keyboard: `/dev/input/eventN`. Linux: `virtio_input.c` and `evdev.c`.
//!
//! Each open file gets every event. Android's `EventHub` reads these, and init reads key chords.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;

use machine::virtio::{Hal, Transport};
use machine::{Irq, SpinLock};
use virtio_drivers::device::input::{InputEvent, VirtIOInput};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{Events, File, Io, Readiness, UserBuffer};
use crate::interrupt;
use crate::memory::UserAddr;
use crate::time::{Clock, Duration};

/// How many events wait for a reader before it is told that it has lost some.
const CAPACITY: usize = 512;
const EV_SYN: u16 = 0;
const SYN_DROPPED: u16 = 3;
/// How many types of event there are.
const EV_COUNT: u8 = 0x20;

/// `struct input_event`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Event {
    seconds: u64,
    micros: u64,
    kind: u16,
    code: u16,
    value: u32,
}

struct Input {
    device: SpinLock<VirtIOInput<Hal, Transport>>,
    queues: SpinLock<Vec<Weak<SpinLock<Queue>>>>,
    readiness: Readiness,
}

struct Queue {
    events: VecDeque<Event>,
    clock: Clock,
}

struct InputFile {
    input: Arc<Input>,
    queue: Arc<SpinLock<Queue>>,
}

pub fn start(transport: Transport, irq: Irq, index: u32) -> virtio_drivers::Result {
    let input = Arc::new(Input {
        device: SpinLock::new(VirtIOInput::new(transport)?),
        queues: SpinLock::default(),
        readiness: Readiness::new(),
    });
    let (name, opened) = (format!("input/event{index}"), input.clone());
    device::register(&name, DeviceNumber(13, 64 + index), 0o600, move |_| {
        opened.open()
    });
    interrupt::register(irq, "virtio-input", move || input.interrupt());
    Ok(())
}

impl Input {
    fn open(self: &Arc<Self>) -> Result<InputFile> {
        let mut events = VecDeque::new();
        events.try_reserve_exact(CAPACITY)?;
        let clock = Clock::from_id(crate::abi::CLOCK_REALTIME as i32)?;
        let queue = Arc::new(SpinLock::new(Queue { events, clock }));
        let mut queues = self.queues.lock();
        queues.retain(|queue| queue.strong_count() > 0);
        queues.push(Arc::downgrade(&queue));
        Ok(InputFile {
            input: self.clone(),
            queue,
        })
    }

    fn interrupt(&self) {
        let mut device = self.device.lock();
        device.ack_interrupt();
        while let Some(event) = device.pop_pending_event() {
            self.pass_on(event);
        }
        self.readiness.notify(Events::IN);
    }

    fn pass_on(&self, event: InputEvent) {
        for queue in self.queues.lock().iter().filter_map(Weak::upgrade) {
            queue.lock().push(event);
        }
    }
}

impl Queue {
    fn push(
        &mut self,
        InputEvent {
            event_type: kind,
            code,
            value,
        }: InputEvent,
    ) {
        let now: Duration = self.clock.now();
        let event = Event {
            seconds: now.as_secs(),
            micros: now.subsec_micros().into(),
            kind,
            code,
            value,
        };
        if self.events.len() == CAPACITY {
            self.events.clear();
            self.events.push_back(Event {
                kind: EV_SYN,
                code: SYN_DROPPED,
                value: 0,
                ..event
            });
        }
        self.events.push_back(event);
    }
}

impl File for InputFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let room = buffer.len() / size_of::<Event>();
        if room == 0 {
            return Err(Errno::EINVAL);
        }
        self.input
            .readiness
            .retry("evdev_read", Events::IN, io, || {
                let events = &mut self.queue.lock().events;
                let count = room.min(events.len());
                let len = buffer.put(events.make_contiguous()[..count].as_bytes())?;
                events.drain(..count);
                if count > 0 {
                    Ok(len)
                } else {
                    Err(Errno::EAGAIN)
                }
            })
    }

    /// Takes events as if the device had sent them, which is how `sendevent` works. Linux drops
    /// those that the device cannot send, and those that change nothing.
    fn write(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        let count = (buffer.len() / size_of::<Event>()).min(CAPACITY);
        if count == 0 {
            return Err(Errno::EINVAL);
        }
        for _ in 0..count {
            let mut event = Event::new_zeroed();
            buffer.take(event.as_mut_bytes())?;
            self.input.pass_on(InputEvent {
                event_type: event.kind,
                code: event.code,
                value: event.value,
            });
            self.input.readiness.notify(Events::IN);
        }
        Ok(count * size_of::<Event>())
    }

    /// The `EVIOC*` requests of `linux/input.h`, which carry the size of their answer.
    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        let ([number, b'E', ..], size) = (request.to_le_bytes(), request as usize >> 16 & 0x3fff)
        else {
            return Err(Errno::ENOTTY);
        };
        let mut device = self.input.device.lock();
        let (answer, has_any_size) = match number {
            0x01 => (Ok(0x01_0001_u32.as_bytes().into()), false),
            0x02 => (device.ids().map(|ids| ids.as_bytes().into()), false),
            0x06 => (device.name().map(|name| (name + "\0").into_bytes()), true),
            0x09 => (device.prop_bits().map(Vec::from), true),
            0x20 => {
                let mut has = |kind: &u8| device.ev_bits(*kind).is_ok_and(|bits| !bits.is_empty());
                let kinds = (1..EV_COUNT)
                    .filter(&mut has)
                    .fold(1u64, |all, kind| all | 1 << kind);
                (Ok(kinds.as_bytes().into()), true)
            }
            0x21..0x40 => (device.ev_bits(number - 0x20).map(Vec::from), true),
            0x40..0x80 => {
                let axis = device.abs_info(number - 0x40);
                (
                    axis.map(|axis| {
                        [0, axis.min, axis.max, axis.fuzz, axis.flat, axis.res]
                            .as_bytes()
                            .into()
                    }),
                    false,
                )
            }
            0xa0 => {
                drop(device);
                let clock = Clock::from_id(argument.cast().read()?)?;
                self.queue.lock().clock = clock;
                return Ok(0);
            }
            _ => return Err(Errno::EINVAL),
        };
        drop(device);
        let answer: Vec<u8> = answer.map_err(|_| Errno::EINVAL)?;
        let len = answer.len().min(size);
        argument.write_bytes(&answer[..len])?;
        Ok(if has_any_size { len } else { 0 })
    }

    fn poll(&self) -> Events {
        Events::IN.when(!self.queue.lock().events.is_empty())
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.input.readiness)
    }
}
