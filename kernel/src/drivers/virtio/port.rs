//! A byte stream to the host, on which adb speaks: `/dev/vport0p1`. Linux: `virtio_console.c`.
//!
//! QEMU joins the port to a TCP socket, and reports on a control queue when a client comes or goes.
//! A phone has USB in its place.
//!
//! Differs from Linux: a read returns 0 once for each client that leaves, even if the next is
//! already there, and otherwise waits. Bytes of the old client may still follow that.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use machine::virtio::{Queue, Transport};
use machine::{Irq, PAGE_SIZE, SpinLock};
use virtio_drivers::Error;
use virtio_drivers::transport::Transport as _;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::Features;
use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{Events, File, Io, Readiness, UserBuffer, partial};
use crate::interrupt;

/// Port 0 is kept for a console, so the first `virtserialport` is this one.
const PORT: u32 = 1;

// Control events, from section 5.3.6.2 of the virtio specification.
const DEVICE_READY: u16 = 0;
const DEVICE_ADD: u16 = 1;
const PORT_READY: u16 = 3;
const PORT_OPEN: u16 = 6;
/// Room for a control message, with a port's name after it.
const CONTROL_SIZE: usize = 128;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Control {
    port: u32,
    event: u16,
    value: u16,
}

struct Port {
    state: SpinLock<State>,
    readiness: Readiness,
}

struct State {
    transport: Transport,
    control_in: Queue,
    control_out: Queue,
    input: Queue,
    output: Queue,
    /// The buffer being read, and how far.
    current: Option<(Vec<u8>, usize)>,
    is_connected: bool,
    /// A client has left, and no read has said so yet.
    has_ended: bool,
}

pub fn start(mut transport: Transport, irq: Irq) -> virtio_drivers::Result {
    let features = transport.begin_init(Features::all());
    if !features.contains(Features::CONSOLE_MULTIPORT) {
        return Err(Error::Unsupported);
    }
    let mut state = State {
        control_in: Queue::new(&mut transport, 2)?,
        control_out: Queue::new(&mut transport, 3)?,
        input: Queue::new(&mut transport, 4)?,
        output: Queue::new(&mut transport, 5)?,
        transport,
        current: None,
        is_connected: false,
        has_ended: false,
    };
    state.transport.finish_init();
    for _ in 0..state.input.room() {
        state
            .control_in
            .submit(&mut state.transport, vec![], vec![0; CONTROL_SIZE])?;
        state
            .input
            .submit(&mut state.transport, vec![], vec![0; PAGE_SIZE])?;
    }
    state.tell(DEVICE_READY)?;

    let port = Arc::new(Port {
        state: SpinLock::new(state),
        readiness: Readiness::new(),
    });
    let opened = port.clone();
    device::register("vport0p1", DeviceNumber(248, PORT), 0o600, move |_| {
        Ok(opened.clone())
    });
    interrupt::register(irq, "virtio-serial", move || {
        let mut state = port.state.lock();
        state.transport.ack_interrupt();
        state.catch_up();
        port.readiness.notify(Events::all());
    });
    Ok(())
}

impl State {
    fn tell(&mut self, event: u16) -> virtio_drivers::Result {
        let message = Control {
            port: PORT,
            event,
            value: 1,
        };
        self.control_out
            .submit(&mut self.transport, message.as_bytes().into(), vec![])
    }

    /// Takes in all that the device has done, but for the bytes that it has received.
    fn catch_up(&mut self) {
        while self.output.finished().is_some() || self.control_out.finished().is_some() {}
        while let Some(message) = self.control_in.finished() {
            // None of these queues can be full, as each message answers one that has left it.
            _ = self
                .control_in
                .submit(&mut self.transport, vec![], vec![0; CONTROL_SIZE]);
            match Control::read_from_prefix(&message) {
                Ok((
                    Control {
                        port: PORT,
                        event: DEVICE_ADD,
                        ..
                    },
                    _,
                )) => {
                    _ = self.tell(PORT_READY).and(self.tell(PORT_OPEN));
                }
                Ok((
                    Control {
                        port: PORT,
                        event: PORT_OPEN,
                        value,
                    },
                    _,
                )) => {
                    self.is_connected = value != 0;
                    self.has_ended |= value == 0;
                }
                _ => {}
            }
        }
    }

    fn receive(&mut self, buffer: &mut UserBuffer) -> Result<()> {
        while !buffer.is_empty() {
            if self.current.is_none() {
                self.current = self.input.finished().map(|bytes| (bytes, 0));
            }
            // The next client's bytes must not be read before the last one's end.
            self.catch_up();
            let current = self.current.as_mut().filter(|_| !self.has_ended);
            let (bytes, at) = current.ok_or(Errno::EAGAIN)?;
            *at += buffer.put(&bytes[*at..])?;
            if let Some((mut bytes, _)) = self.current.take_if(|(bytes, at)| *at == bytes.len()) {
                bytes.resize(PAGE_SIZE, 0);
                self.input
                    .submit(&mut self.transport, vec![], bytes)
                    .map_err(|_| Errno::EIO)?;
            }
        }
        Ok(())
    }

    fn send(&mut self, buffer: &mut UserBuffer) -> Result<()> {
        while !buffer.is_empty() {
            self.catch_up();
            if self.has_ended || !self.is_connected {
                return Err(Errno::EPIPE);
            } else if self.output.room() == 0 {
                return Err(Errno::EAGAIN);
            }
            let mut bytes = vec![0; buffer.len().min(PAGE_SIZE)];
            buffer.take(&mut bytes)?;
            self.output
                .submit(&mut self.transport, bytes, vec![])
                .map_err(|_| Errno::EIO)?;
        }
        Ok(())
    }
}

impl File for Arc<Port> {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let room = buffer.len();
        self.readiness.retry("port_read", Events::IN, io, || {
            let mut state = self.state.lock();
            let outcome = state.receive(buffer);
            match partial(room - buffer.len(), outcome) {
                Err(Errno::EAGAIN) if core::mem::take(&mut state.has_ended) => Ok(0),
                result => result,
            }
        })
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let wanted = buffer.len();
        let outcome = self.readiness.retry("port_write", Events::OUT, io, || {
            self.state.lock().send(buffer)
        });
        partial(wanted - buffer.len(), outcome)
    }

    fn poll(&self) -> Events {
        let state = self.state.lock();
        Events::IN.when(state.has_ended || state.current.is_some() || state.input.has_finished())
            | Events::OUT.when(state.is_connected && state.output.room() > 0)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.readiness)
    }
}
